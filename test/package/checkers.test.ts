import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { Project } from './project.js';

const NEWEST_NODE = '26.10.0';

// Not devDependencies: `node` would take the place of the real one in every npm script.
const tools = new Project();
const tool = (name) => join(tools.folder, 'node_modules/.bin', name);

beforeAll(() =>
  tools.add([`node@${NEWEST_NODE}`, 'publint@0.3.25', '@arethetypeswrong/cli@0.18.5']),
);
afterAll(() => tools.remove());

it('uses threads on the newest Node, with no warning', () => {
  const project = Project.withMlts();
  onTestFinished(() => project.remove());
  expect(project.run(tool('node'), ['--version']).trim()).toBe(`v${NEWEST_NODE}`);
  const output = project.run(tool('node'), ['--test', '--test-reporter=tap', 'node.spec.js']);
  expect(output).toContain('# pass 1');
  expect(output).not.toMatch(/Threads cannot start|Warning/);
});

it('passes publint', () => {
  expect(tools.run(tool('publint'), ['run', tools.pack(), '--strict'])).toContain('All good!');
});

it('has the right types for ES modules', () => {
  const output = tools.run(tool('attw'), [tools.pack(), '--profile', 'esm-only']);
  // It also succeeds on a package with no types at all.
  expect(output).toMatch(/node16 \(from ESM\).*🟢/u);
});
