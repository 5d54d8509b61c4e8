// Builds the JavaScript twice. dist/src has one file for each of src/, so that bundlers can drop what
// a page does not use. dist/node has a few large files, as Node takes half a second to load hundreds
// of small ones. `tsc` adds the declarations.
import { readFileSync, rmSync } from 'node:fs';
import { posix } from 'node:path';
import { build } from 'esbuild';

const COMMON = { format: 'esm', target: 'node20', logLevel: 'error' };
const BUNDLED = { ...COMMON, bundle: true, platform: 'node', packages: 'external' };
const SOURCE = { conditions: ['mlts-source'] };
const LAZY_IMPORT = /\(await import\('([^']+)'\)\)\.(\w+)/g;

/** The source of every file under dist/node that package.json names. */
function nodeEntryPoints() {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const [name, paths] of Object.entries(manifest.exports)) {
    if (paths.default && !paths.node) {
      throw new Error(`The export ${name} needs a "node" path under dist/node, as "." has.`);
    }
  }
  const named = JSON.stringify(manifest).matchAll(/dist\/node\/([\w/-]+)\.js/g);
  return [...new Set([...named].map(([, path]) => `src/${path}.ts`))];
}

/** The source files that `import 'mlts'` loads. */
async function eagerFiles() {
  const options = { ...BUNDLED, ...SOURCE, entryPoints: ['src/index.ts'], write: false };
  const { metafile } = await build({ ...options, metafile: true, external: ['*/loaders.js'] });
  return new Set(Object.keys(metafile.inputs));
}

/** A lazy import of what is loaded anyway would only cut the bundle into a chunk for each model. */
function importEagerly(eager) {
  const rewrite = (text) => {
    const imports = [];
    const body = text.replaceAll(LAZY_IMPORT, (lazy, path, name) => {
      if (!eager.has(posix.join('registry', path).replace(/js$/, 'ts'))) {
        return lazy;
      }
      const alias = `eager${imports.length}`;
      imports.push(`import { ${name} as ${alias} } from '${path}';`);
      return alias;
    });
    return [...imports, body].join('\n');
  };
  const load = ({ path }) => ({ contents: rewrite(readFileSync(path, 'utf8')), loader: 'ts' });
  return {
    name: 'import-eagerly',
    setup: (bundler) => bundler.onLoad({ filter: /registry.loaders\.ts$/ }, load),
  };
}

rmSync(process.argv.includes('--clean') ? 'dist' : 'dist/node', { recursive: true, force: true });
await build({ ...COMMON, entryPoints: ['src/**/*.ts', 'registry/**/*.ts'], outdir: 'dist' });
await build({
  ...BUNDLED,
  ...SOURCE,
  entryPoints: nodeEntryPoints(),
  outbase: 'src',
  outdir: 'dist/node',
  splitting: true,
  // Less to parse at start-up. Names stay, for the sake of stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  plugins: [importEagerly(await eagerFiles())],
});
