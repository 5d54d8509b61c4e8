import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';

/** The scores in the table that the example prints, by approach. */
function findingsIn(output: string) {
  const rows = output.matchAll(/^(\S.*?)((?: +(?:\d\.\d{3}|-)){4})$/gm);
  return Object.fromEntries(
    Array.from(rows, ([, name, cells]) => {
      const [recall, precision, balancedAccuracy, auc] = cells.trim().split(/ +/).map(Number);
      return [name, { recall, precision, balancedAccuracy, auc }];
    }),
  );
}

test('the example shows what balancing and threshold tuning do on mammography', () => {
  const file = join(process.env.MLTS_DATA, 'mammography.csv');
  const command = ['--import', 'tsx', 'examples/imbalance/main.ts', file];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/1 +260 +2\.3 +█/);
  const found = findingsIn(stdout);
  const plain = found.logistic;

  // scikit-learn 1.2.1's logistic regression has an AUC of 0.919 under the same kind of folds.
  expect(Math.abs(plain.auc - 0.919)).toBeLessThan(0.01);
  expect(plain.recall).toBeLessThan(0.5);

  // Balancing trades precision for recall, and hardly changes the ranking.
  for (const balanced of [found['logistic, undersampled'], found['logistic, SMOTE']]) {
    expect(balanced.recall).toBeGreaterThan(0.8);
    expect(balanced.precision).toBeLessThan(plain.precision / 3);
    expect(balanced.balancedAccuracy).toBeGreaterThan(plain.balancedAccuracy + 0.15);
    expect(Math.abs(balanced.auc - plain.auc)).toBeLessThan(0.01);
  }
  for (const mild of [found['logistic, SMOTE to 10%, ENN'], found['logistic, threshold for F1']]) {
    expect(mild.recall).toBeGreaterThan(plain.recall + 0.1);
    expect(mild.precision).toBeGreaterThan(0.5);
  }

  // A tuned threshold gains as much with no resampling.
  expect(found['logistic, threshold for balanced accuracy'].balancedAccuracy).toBeGreaterThan(
    found['logistic, SMOTE'].balancedAccuracy - 0.01,
  );

  const bagged = found['trees, balanced bagging'];
  expect(bagged.auc).toBeGreaterThan(0.93);
  expect(bagged.recall).toBeGreaterThan(found.tree.recall + 0.2);
});
