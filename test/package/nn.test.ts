import { resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Project } from './project.js';

const PEERS = ['core', 'layers', 'backend-wasm', 'backend-cpu'].map((x) => `@tensorflow/tfjs-${x}`);
const SAVED = resolve('test/golden/format-1/mlts.NeuralNetworkClassifier.mlts');
const project = new Project();

const use = () => JSON.parse(project.run('node', ['networks.js', SAVED]));

function add(packages) {
  const flags = ['--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts'];
  project.run('npm', ['install', ...flags, ...packages.map((name) => `${name}@4.22.0`)]);
}

/** The files that a bundle for a browser takes in. */
function bundledFiles() {
  const options = { bundle: true, format: 'esm', write: false, metafile: true };
  const { metafile } = buildSync({
    ...options,
    entryPoints: ['networks.js'],
    absWorkingDir: project.folder,
  });
  return Object.keys(metafile.inputs).join('\n');
}

beforeAll(() => project.install(project.pack()));
afterAll(() => project.remove());

// Each test installs more into the same project.
it('finds the networks without TensorFlow.js, bundles, and says what to install', () => {
  const message = expect.stringMatching(
    new RegExp(`^MISSING_PACKAGE: .* not installed. Run: npm install ${PEERS.join(' ')}$`),
  );
  expect(use()).toEqual({
    isFound: true,
    loadMachine: message,
    load: message,
    fits: [message, message],
    forced: message,
    warnings: [],
  });
  expect(bundledFiles()).not.toContain('@tensorflow');
});

it('runs quietly on WebAssembly once that is installed', () => {
  add(PEERS);
  const expected = {
    loadMachine: 5,
    load: 'ImageClassifier',
    fits: ['wasm', 'wasm'],
    warnings: [],
  };
  expect(use()).toMatchObject(expected);
  expect(bundledFiles()).toContain('tfjs-backend-wasm');
});

it('warns once of a tfjs-node that has no binary, and falls back', () => {
  add(['@tensorflow/tfjs-node']);
  expect(use()).toMatchObject({
    fits: ['wasm', 'wasm'],
    forced: expect.stringMatching(/^MISSING_PACKAGE: .*could not be loaded.*tfjs_binding/),
    warnings: [expect.stringMatching(/tfjs-node is installed but does not work.*tfjs_binding/)],
  });
});

it('falls back from a tfjs-node that loads but cannot compute', () => {
  // Stands in for the real package on Node 23, which registers and selects its back end as this does.
  project.write(
    'node_modules/@tensorflow/tfjs-node/dist/index.js',
    `const tf = require('@tensorflow/tfjs-core');
    const write = () => { throw new TypeError('isNullOrUndefined is not a function'); };
    tf.registerBackend('tensorflow', () => Object.assign(new tf.KernelBackend(), { write }), 3);
    tf.setBackend('tensorflow');`,
  );
  expect(use()).toMatchObject({
    fits: ['wasm', 'wasm'],
    warnings: [expect.stringMatching(/isNullOrUndefined.*Node 22/)],
  });
});
