import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { auc } from 'mlts';
import { expect, onTestFinished, test } from 'vitest';
import { expectError } from '../helpers/expect.js';
import { studyChurn } from '../types/churn.js';

// The search of 40 candidates runs in examples.test.ts.
const N_CANDIDATES = 4;

test('a churn study runs from the file to predictions for plain JSON', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-churn-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(process.env.MLTS_DATA, 'telco.csv');
  const study = await studyChurn(file, join(folder, 'churn.mlts'), N_CANDIDATES);

  expect(study.matches).toContain('GradientBoostingClassifier');
  expect(study.matches).not.toContain('LogisticClassifier');
  expect(study.evaluation.get(auc)).toBeGreaterThan(0.83);
  expect(String(study.evaluation)).toMatch(/measure +operation +value +1.96·SE/);

  const { history, bestHistoryEntry } = study.mach.report();
  expect([...history].map(({ error }) => error)).toEqual(Array(N_CANDIDATES).fill(null));
  expect(bestHistoryEntry.measurement[1]).toBeGreaterThan(0.83);
  expect(study.bestDepth).toBe(bestHistoryEntry.params['model.booster.maxDepth']);

  const rows = JSON.parse(JSON.stringify(study.X.toRows()));
  expect(study.risksOf(rows)).toEqual(study.mach.predict(study.X).pdf('Yes'));
  expectError(study.mistakes, 'INVALID_OPTION', /maxDeph/);
});
