import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMachine } from 'mlts';
import { expect, it } from 'vitest';
import { difference } from '../../src/testing/compare.js';
import { BUNDLED, GOLDEN, outputsOf, parseCase } from './golden.js';

const files = readdirSync(GOLDEN, { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.mlts'));

it('has a file for every model', () => {
  const lacking = BUNDLED.filter(({ stem }) => !files.some((f) => f.endsWith(`/${stem}.mlts`)));
  const names = lacking.map(({ name }) => name);
  expect(names, `Run npm run golden -- ${names.join(' ')}`).toEqual([]);
});

it.each(files)('opens %s', async (file) => {
  const path = join(GOLDEN, file);
  const { inputs, outputs } = await parseCase(readFileSync(path.replace(/mlts$/, 'json'), 'utf8'));
  const mach = await loadMachine(path);
  expect(file).toContain(`.${String(mach.model).split(' ')[0]}.mlts`);
  expect(difference(outputsOf(mach, inputs), outputs, 1e-9)).toBeUndefined();
});
