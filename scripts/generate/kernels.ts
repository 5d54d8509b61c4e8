import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

const TARGET = 'src/numerics/generated/kernel-binary.ts';
/** These have a module of their own, which only the pages that use it fetch. */
const OWN_MODULES = [
  { name: 'Tree', sources: ['kernels/trees.ts'], purpose: 'grow trees' },
  { name: 'Csv', sources: ['kernels/csv.ts'], purpose: 'cut CSV text into cells' },
  {
    name: 'Prediction',
    sources: ['kernels/leaves.ts', 'kernels/walk.ts', 'kernels/sigmoid.ts'],
    purpose: 'predict with trees',
  },
].map((module) => ({
  ...module,
  target: `src/numerics/generated/${module.name.toLowerCase()}-kernel-binary.ts`,
}));
const FLAGS = ['-O3', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--use', 'abort='];
// With no zeros to write, a thread that joins a memory leaves it as it is.
const SHARED_FLAGS = [
  '--enable',
  'threads',
  '--importMemory',
  '--sharedMemory',
  '--zeroFilledMemory',
  '--initialMemory',
  '16',
  '--maximumMemory',
  '65536',
];
const EXPORTED_FUNCTION = /^export function (\w+)\(([^)]*)\): (\w+)/gm;

const read = (path: string) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');

async function compile(paths: string[], flags: string[] = []) {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main(
    [...paths, ...FLAGS, ...flags, '--outFile', 'kernels.wasm'],
    {
      writeFile(_name, contents) {
        binary = contents;
      },
    },
  );
  if (error) {
    throw new Error(`The kernels do not compile.\n${stderr.toString()}`, { cause: error });
  }
  return Buffer.from(binary).toString('base64');
}

function signatures(paths: string[]) {
  const source = paths.map(read).join('\n');
  return Array.from(source.matchAll(EXPORTED_FUNCTION), ([, name, parameters, result]) => {
    const typed = parameters.replaceAll(/: \w+/g, ': number').replaceAll(/\s+/g, ' ');
    return `${name}(${typed}): ${result === 'void' ? 'void' : 'number'};`;
  }).join('\n');
}

async function ownModuleText(header: string, { name, sources, purpose }) {
  const paths = [...sources, 'kernels/memory.ts'];
  return `${header}

    /** The functions that ${purpose}. */
    export interface ${name}Kernels {${signatures(paths)}}

    /** The WebAssembly module, in base64. */
    export const ${name.toUpperCase()}_KERNEL_BINARY: string = '${await compile(paths)}';`;
}

/** The compiled kernels, by path. Unless `always`, nothing if their sources have not changed. */
export async function kernelFiles(always: boolean) {
  const files = readdirSync('kernels', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `kernels/${name.replaceAll('\\', '/')}`)
    .sort();
  // What the files in subfolders export is only for other kernels.
  const isOwn = (path: string) => OWN_MODULES.some(({ sources }) => sources.includes(path));
  const paths = files.filter((path) => path.split('/').length === 2 && !isOwn(path));
  const { version } = JSON.parse(read('node_modules/assemblyscript/package.json'));
  const inputs = JSON.stringify([version, FLAGS, SHARED_FLAGS, files, files.map(read)]);
  const hash = createHash('sha256').update(inputs).digest('hex');
  const isCurrent = (target: string) => existsSync(target) && read(target).includes(hash);
  if (!always && [TARGET, ...OWN_MODULES.map(({ target }) => target)].every(isCurrent)) {
    return {};
  }
  const header = `// Generated from kernels/ by \`npm run generate\`. Do not edit.
    // Sources and compiler: ${hash}`;
  const text = `${header}

    /** The functions that kernels/ exports. Arrays are passed by address. */
    export interface Kernels {${signatures(paths)}}

    /** The WebAssembly module, in base64. */
    export const KERNEL_BINARY: string = '${await compile(paths)}';

    /** The same, on an imported memory that threads share. */
    export const SHARED_KERNEL_BINARY: string = '${await compile(paths, SHARED_FLAGS)}';`;
  const texts = { [TARGET]: text };
  for (const module of OWN_MODULES) {
    texts[module.target] = await ownModuleText(header, module);
  }
  return texts;
}
