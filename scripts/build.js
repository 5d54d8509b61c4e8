// Builds the JavaScript twice. dist/src has one file for each of src/, so that bundlers can drop what
// a page does not use. dist/node has a few large files, as Node takes half a second to load hundreds
// of small ones. `tsc` adds the declarations.
import { readFileSync, rmSync } from 'node:fs';
import { isAbsolute, posix, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { brotliCompressSync } from 'node:zlib';
import { build } from 'esbuild';
import { rolldown } from 'rolldown';

const COMMON = { format: 'esm', target: 'node20', logLevel: 'error' };
/** Bundled, as importing any CommonJS file costs Node a start of its lexer. */
const INLINED = /seedrandom.lib.alea\.js$/;
const LAZY_IMPORT = /\(await import\("([^"]+)"\)\)\.(\w+)/g;

/** Every file under dist/node that package.json names, with the module that it is made from. */
function nodeEntryPoints() {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const [name, paths] of Object.entries(manifest.exports)) {
    if (paths.default && !paths.node) {
      throw new Error(`The export ${name} needs a "node" path under dist/node, as "." has.`);
    }
  }
  const named = JSON.stringify(manifest).matchAll(/dist\/node\/([\w/-]+)\.js/g);
  return Object.fromEntries([...named].map(([, path]) => [path, `./dist/src/${path}.js`]));
}

/** The modules that `import 'mlts'` loads. */
async function eagerFiles() {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ['dist/src/index.js'],
    bundle: true,
    platform: 'node',
    packages: 'external',
    external: ['*/loaders.js'],
    write: false,
    metafile: true,
  });
  const eager = new Set(['dist/src/index.js', 'dist/src/registry/generated/loaders.js']);
  for (const file of eager) {
    const imports = metafile.inputs[file]?.imports ?? [];
    const needed = imports.filter(({ kind, external }) => kind === 'import-statement' && !external);
    needed.forEach(({ path }) => eager.add(path));
  }
  return eager;
}

/** A lazy import of what is loaded anyway would only cut the bundle into a chunk for each model. */
function importEagerly(eager) {
  const handler = (text) => {
    const imports = [];
    const body = text.replaceAll(LAZY_IMPORT, (lazy, path, name) => {
      if (!eager.has(posix.join('dist/src/registry/generated', path))) {
        return lazy;
      }
      const alias = `eager${imports.length}`;
      imports.push(`import { ${name} as ${alias} } from '${path}';`);
      return alias;
    });
    return [...imports, body].join('\n');
  };
  return {
    name: 'import-eagerly',
    transform: { filter: { id: /generated.loaders\.js$/ }, handler },
  };
}

/** The registry is a fifth of the library, and only a search needs it. Compressed, it costs nothing. */
function compressEntries() {
  const handler = async (path) => {
    const { storedEntries } = await import(pathToFileURL(path));
    const packed = brotliCompressSync(JSON.stringify(storedEntries())).toString('base64');
    return `import { brotliDecompressSync } from 'node:zlib';
      export function storedEntries() {
        return JSON.parse(brotliDecompressSync(Buffer.from('${packed}', 'base64')).toString());
      }`;
  };
  return { name: 'compress-entries', load: { filter: { id: /generated.entries\.js$/ }, handler } };
}

/** One wider character would make Node hold the whole file in two bytes for each. */
function asciiOnly() {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const generateBundle = (_, files) => {
    for (const file of Object.values(files)) {
      file.code = file.code.replaceAll(/[\u0080-\uffff]/g, escape);
    }
  };
  return { name: 'ascii-only', generateBundle };
}

/** Turns the licence at the head of a bundled file into a comment that bundlers keep. */
function withLicence(id) {
  const handler = (text) => text.replace(/^(?:\/\/.*\n|\n)+/, (head) => `/*!\n${head}*/\n`);
  return { name: 'with-licence', transform: { filter: { id }, handler } };
}

/** Not with esbuild: it turns top-level `const` into `var`, which V8 does not fold into hot loops. */
async function bundleForNode() {
  const eager = await eagerFiles();
  const isEager = (id) => INLINED.test(id) || eager.has(relative('.', id).replaceAll('\\', '/'));
  const bundle = await rolldown({
    input: nodeEntryPoints(),
    platform: 'node',
    // What is lazy for the sake of browsers is meant to join the one large file here.
    checks: { ineffectiveDynamicImport: false },
    external: (id) => !/^[.#]/.test(id) && !isAbsolute(id) && !INLINED.test(id),
    plugins: [importEagerly(eager), compressEntries(), withLicence(INLINED), asciiOnly()],
  });
  await bundle.write({
    dir: 'dist/node',
    format: 'esm',
    comments: { jsdoc: false },
    codeSplitting: { groups: [{ name: 'library', test: isEager }] },
  });
  await bundle.close();
}

rmSync(process.argv.includes('--clean') ? 'dist' : 'dist/node', { recursive: true, force: true });
await build({ ...COMMON, entryPoints: ['src/**/*.ts'], outdir: 'dist/src' });
await bundleForNode();
