import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

/** What an example prints for its data set. It must end well, and warn of nothing. */
function runExample(name, ...options) {
  const file = join(process.env.MLTS_DATA, `${name}.csv`);
  const args = ['--import', 'tsx', `examples/${name}/main.ts`, file, ...options];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  console.log(stdout);
  return stdout;
}

function numberAfter(label, text) {
  return Number(new RegExp(`${label} ([\\d.]+)`).exec(text)?.[1]);
}

test.each([
  { size: 'small', seed: 2, n: 3 },
  { size: 'small', seed: 3, n: 3 },
  { size: 'small', seed: 4, n: 3 },
  { size: 'full', seed: 1, n: 40 },
])('telco, $size search, seed $seed', ({ seed, n }) => {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-telco-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const out = join(folder, 'churn.mlts');
  const text = runExample('telco', `--seed=${seed}`, `--n=${n}`, `--out=${out}`);
  expect(text).toMatch(/Strongest: Contract.*\nDropped: \w+/);
  expect(numberAfter('Searched', text)).toBe(n);
  expect(text).toMatch(/same answer for (211\d) of \1 customers/);
  expect(numberAfter('Nested AUC:', text)).toBeGreaterThanOrEqual(0.82);
  expect(numberAfter('Holdout AUC:', text)).toBeGreaterThanOrEqual(0.82);
});

test('titanic', () => {
  const text = runExample('titanic');
  const rows = [...text.matchAll(/^(\w+) +([\d.]+) +([\d.]+) ± /gm)].map((match) => ({
    name: match[1],
    inSample: Number(match[2]),
    outOfSample: Number(match[3]),
  }));
  expect(rows).toHaveLength(7);
  const tree = rows.find(({ name }) => name === 'tree');
  expect(tree.inSample - tree.outOfSample).toBeGreaterThan(0.2);
  // scikit-learn's logistic regression has an AUC of 0.85 on the plain columns: a Gini of 0.70.
  expect(rows[0].outOfSample).toBeGreaterThan(0.7);
  expect(text).toContain(`Tuned ${rows[0].name}`);
  // Two standard errors of a Gini on 223 passengers are about 0.1.
  expect(numberAfter('Holdout Gini:', text)).toBeGreaterThan(0.6);
});
