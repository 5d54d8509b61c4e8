import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { Project } from './project.js';

/** What mlts says when it falls back, which would let a test of threads pass without any. */
const FALLBACK = 'Threads cannot start';

describe('the packed package', () => {
  const project = new Project();

  beforeAll(() => project.install(project.pack(), ['vitest', 'jest', 'typescript']));
  afterAll(() => project.remove());

  it('uses threads under node:test', () => {
    const output = project.run('node', ['--test', '--test-reporter=tap', 'node.spec.js']);
    expect(output).toContain('# pass 1');
    expect(output).not.toContain(FALLBACK);
  });

  it('uses threads under Vitest, and lets it close', () => {
    const output = project.run('npx', ['vitest', 'run', 'vitest.spec.js']);
    expect(output).toContain('1 passed');
    expect(output).not.toContain(FALLBACK);
    expect(output).not.toMatch(/close timed out|prevents/);
  });

  it('uses threads under Jest, and leaves no open handle', () => {
    const jest = ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js'];
    const output = project.run('node', [...jest, '--detectOpenHandles', 'jest.spec.js']);
    expect(output).toContain('1 passed');
    expect(output).not.toContain(FALLBACK);
    expect(output).not.toMatch(/open handle|did not exit|torn down/);
  });

  it("passes the type tests on its declaration files, and lets a user's library emit its own", () => {
    project.write('types.ts', readFileSync('test/types/core.ts', 'utf8'));
    const own = "import * as m from 'mlts';\nexport const p = m.pipeline(new m.Standardizer());";
    project.write('own.ts', own);
    const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--declaration'];
    expect(project.run('npx', ['tsc', ...flags, 'types.ts', 'own.ts'])).toBe('');
  });

  it('resolves the paths that declarations emitted against the first release name', () => {
    const lines = [
      "export type { PipelineTypes } from 'mlts/internal-types/composition/pipeline.js';",
      "export type { MembersOf } from 'mlts/internal-types/composition/members.js';",
      "export type { FittedTrees } from 'mlts/internal-types/models/trees/fitted.js';",
    ];
    project.write('earlier.ts', lines.join('\n'));
    const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--noEmit'];
    expect(project.run('npx', ['tsc', ...flags, 'earlier.ts'])).toBe('');
  });
});

it('installs from a git URL', () => {
  const project = new Project();
  onTestFinished(() => project.remove());
  project.install(`git+${pathToFileURL(process.cwd())}`);
  expect(project.run('node', ['--test', '--test-reporter=tap', 'node.spec.js'])).toContain(
    '# pass 1',
  );
});
