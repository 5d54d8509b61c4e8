import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

function project(name: string, include: string[], exclude: string[], testTimeout: number) {
  return { extends: true as const, test: { name, include, exclude, testTimeout } };
}

/** A project whose tests share one packed and installed copy of the package. */
function packedProject(name: string) {
  const { test } = project(name, [`test/${name}/*.test.ts`], [], 600_000);
  return { extends: true as const, test: { ...test, globalSetup: 'test/package/pack.ts' } };
}

export default defineConfig({
  resolve: {
    alias: [
      { find: /^mlts$/, replacement: source('index.ts') },
      { find: /^mlts\/(\w+)$/, replacement: source('$1/index.ts') },
      { find: '#files', replacement: source('support/files/node.ts') },
      { find: '#forest-library', replacement: source('models/providers/forest-library/node.ts') },
      { find: '#shared-kernels', replacement: source('numerics/wasm/shared-kernels/node.ts') },
      { find: '#threads', replacement: source('execution/threads/node.ts') },
    ],
  },
  test: {
    globalSetup: 'test/build-workers.ts',
    setupFiles: 'test/setup.ts',
    // Test files share one module graph: loading the library anew for each would dominate the run.
    isolate: false,
    maxWorkers: '100%',
    experimental: { fsModuleCache: true, fsModuleCachePath: '.cache/vitest' },
    hookTimeout: 600_000,
    projects: [
      project(
        'unit',
        ['test/**/*.test.ts'],
        ['test/real/**', 'test/package/**', 'test/browser/**', 'test/cluster/**'],
        120_000,
      ),
      project('real', ['test/real/**/*.test.ts'], [], 900_000),
      packedProject('browser'),
      project('cluster', ['test/cluster/*.test.ts'], [], 180_000),
      packedProject('package'),
    ],
  },
});
