import { expect, it } from 'vitest';
import { findLayerProblems } from '../../scripts/layers.js';

const problems = (files) => findLayerProblems(new Map(Object.entries(files)));

it('allows imports from earlier layers', () => {
  expect(problems({ 'src/core/a.ts': "import { b } from '../data/b.js';" })).toEqual([]);
});

it("allows Node's own modules in the folders that only Node runs", () => {
  const text = "import 'node:fs';";
  expect(problems({ 'src/cli/a.ts': text, 'src/cluster/a.ts': text })).toEqual([]);
});

it.each([
  [{ 'src/data/a.ts': "import type { B } from '../core/b.js';" }, 'later layer'],
  [{ 'src/data/a.ts': "await import('../core/b.js');" }, 'later layer'],
  [{ 'src/data/a.ts': "import './b.js';", 'src/data/b.ts': "import './a.js';" }, 'Cycle'],
  [{ 'src/data/a.ts': "import 'node:fs';" }, 'conditional import'],
  [{ 'src/support/files/node.ts': "import 'node:fs/promises';" }, 'go through'],
  [{ 'src/models/svm/a.ts': "import '../linear/b.js';" }, 'models/shared'],
  [{ 'src/models/shared/a.ts': "import '../linear/b.js';" }, 'models/shared'],
  [{ 'src/persistence/a.ts': "import '../registry/b.js';" }, 'later layer'],
  [{ 'src/misc/a.ts': '' }, 'in no layer'],
])('refuses %j', (files, message) => {
  expect(problems(files)).toEqual([expect.stringContaining(message)]);
});
