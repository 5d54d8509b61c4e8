// Writes api-report.txt from the built declarations. With --check, fails instead if it differs.
import { readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';
import { COMMANDS } from '../../src/cli/commands.js';
import { describe } from './describe.js';

const REPORT = 'api-report.txt';
const HEADER = `The public surface of mlts, written by npm run api. Released lines may be added to, not broken.
Lines with → give the types of a model's results. Defaults are in docs/model-reference.md.`;

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entryPoints = Object.entries<{ types?: string; default?: string }>(manifest.exports)
  .filter(([, paths]) => paths.default)
  .map(([path, { types }]) => ({ name: `mlts${path.slice(1)}`, file: types! }));
const program = ts.createProgram(
  entryPoints.map(({ file }) => file),
  { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023 },
);
const checker = program.getTypeChecker();

function resolved(symbol: ts.Symbol) {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

function isOurs({ declarations = [] }: ts.Symbol) {
  return declarations.some((declaration) => {
    const isTopLevel = ts.isSourceFile(declaration.parent ?? declaration);
    const { fileName } = declaration.getSourceFile();
    return isTopLevel && !ts.isSourceFile(declaration) && !fileName.includes('node_modules');
  });
}

/** Adds the types that a declaration names: users meet them too, though they cannot import them. */
function addReferenced(node: ts.Node, found: Set<ts.Symbol>) {
  const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  if (symbol && isOurs(resolved(symbol)) && symbol.name !== 'BundledModels') {
    found.add(resolved(symbol));
  }
  node.forEachChild((child) => addReferenced(child, found));
}

function section(title: string, texts: string[]) {
  return [`# ${title}`, ...texts].join('\n\n');
}

function byName(a: ts.Symbol, b: ts.Symbol) {
  return a.name.localeCompare(b.name, 'en');
}

async function describeCommand([name, entry]) {
  const { operands = [], flags } = await entry.load();
  const lines = Object.keys(flags).map((flag) =>
    `    --${flag} ${flags[flag].value ?? ''}`.trimEnd(),
  );
  return [['mlts', name, ...operands].join(' '), ...lines].join('\n');
}

const commands = section(
  'Commands',
  await Promise.all(Object.entries(COMMANDS).map(describeCommand)),
);
const exported = new Set<ts.Symbol>();
const sections = entryPoints.map(({ name, file }) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
  const texts = checker
    .getExportsOfModule(module)
    .sort(byName)
    .map((symbol) => {
      const target = resolved(symbol);
      const renaming = target.name === symbol.name ? '' : `${symbol.name} is `;
      exported.add(target);
      return renaming + describe(checker, target);
    });
  return section(name, texts);
});

const reachable = new Set(exported);
for (const symbol of reachable) {
  symbol.declarations?.forEach((declaration) => addReferenced(declaration, reachable));
}
const hidden = [...reachable].filter((symbol) => !exported.has(symbol)).sort(byName);
const referenced = section(
  'Referenced types',
  hidden.map((symbol) => describe(checker, symbol)),
);
const report = `${[HEADER, ...sections, commands, referenced].join('\n\n')}\n`;

if (!process.argv.includes('--check')) {
  writeFileSync(REPORT, report);
} else if (readFileSync(REPORT, 'utf8') !== report) {
  console.error(`The public API changed. Run npm run api, and check that ${REPORT} breaks nobody.`);
  process.exitCode = 1;
}
