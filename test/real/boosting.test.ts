import { join } from 'node:path';
import {
  auc,
  categorical,
  coerce,
  CV,
  evaluate,
  GradientBoostingClassifier,
  GradientBoostingRegressor,
  Multiclass,
  readCsv,
  rms,
  StratifiedCV,
  Textual,
} from 'mlts';
import { expect, test } from 'vitest';

// The references are the scores of XGBoost 1.7.4 (100 rounds, rate 0.1) on one-hot columns with median
// fill, under shuffled 6-fold validation. `noise` is how far other folds move them.
// One set of folds can move mammography's 260 positives further than that, so several are averaged.
const REPEATS = 4;
const TELCO = { name: 'telco', target: 'Churn', dropped: ['customerID'], noise: 0.005 };
const CASES = [
  { ...TELCO, maxDepth: 6, reference: 0.839 },
  { ...TELCO, maxDepth: 3, reference: 0.847 },
  {
    name: 'titanic',
    target: 'Survived',
    dropped: ['PassengerId', 'Name', 'Ticket', 'Cabin'],
    maxDepth: 6,
    reference: 0.864,
    noise: 0.02,
  },
  { name: 'adult', target: 'income', dropped: [], maxDepth: 6, reference: 0.929, noise: 0.005 },
  {
    name: 'mammography',
    target: 'calcification',
    dropped: [],
    maxDepth: 6,
    reference: 0.954,
    noise: 0.005,
  },
];

async function read(name, target, dropped = []) {
  const data = await readCsv(
    join(process.env.MLTS_DATA, `${name}.csv`),
    name === 'adult' ? { missing: '?' } : {},
  );
  return {
    X: coerce(data.drop([target, ...dropped]), [Textual, Multiclass]),
    y: data.column(target),
  };
}

test.each(CASES)(
  'boosting at depth $maxDepth scores as the reference does on $name',
  { timeout: 120_000 },
  async ({ name, target, dropped, maxDepth, reference, noise }) => {
    const { X, y } = await read(name, target, dropped);
    const resampling = new StratifiedCV({ nFolds: 6, rng: 1 });
    const model = new GradientBoostingClassifier({ maxDepth });
    const result = await evaluate(model, X, categorical(y, { ordered: true }), {
      resampling,
      measure: auc,
      repeats: REPEATS,
    });
    expect(result.measurement[0]).toBeGreaterThanOrEqual(reference - noise);
  },
);

test('boosting errs within 1% of the reference on diamonds', { timeout: 120_000 }, async () => {
  const { X, y } = await read('diamonds', 'price');
  const resampling = new CV({ nFolds: 6, rng: 1 });
  const result = await evaluate(new GradientBoostingRegressor(), X, y, {
    resampling,
    measure: rms,
  });
  expect(result.measurement[0]).toBeLessThanOrEqual(556 * 1.01);
});
