import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { Project } from './project.js';

const project = Project.withMlts();
afterAll(() => project.remove());

function bundle(format, outfile, ...flags) {
  const common = ['server.js', '--bundle', '--platform=node', '--log-level=warning'];
  const args = [...common, `--format=${format}`, `--outfile=${outfile}`, ...flags];
  expect(project.runTool('esbuild', args)).toBe('');
}

function expectSameResults({ serial, auto, threads }) {
  for (const { accuracy, before, after } of Object.values(serial.results.models)) {
    expect(accuracy).toBeGreaterThan(0.9);
    expect(after).toEqual(before);
  }
  expect(auto).toEqual(serial);
  expect(threads.results).toEqual(serial.results);
  expect(serial.warnings).toEqual([]);
}

it.each([
  ['esm', 'bundle.mjs'],
  ['cjs', 'bundle.cjs'],
])('runs serially in a server bundled as %s, with no node_modules', (format, file) => {
  const deployed = new Project();
  onTestFinished(() => deployed.remove());
  bundle(format, join(deployed.folder, file));
  const answers = JSON.parse(deployed.run('node', [file]));
  expectSameResults(answers);
  expect([...new Set(answers.threads.warnings)]).toEqual([
    expect.stringMatching(/^Threads cannot start, so the work runs serially: .*--external:mlts/),
  ]);
});

it('keeps its threads when it is left out of the bundle', () => {
  bundle('esm', 'bundle.mjs', '--external:mlts');
  const answers = JSON.parse(project.run('node', ['bundle.mjs']));
  expectSameResults(answers);
  expect(answers.threads.warnings).toEqual([]);
});
