import { join } from 'node:path';
import {
  accuracy,
  auc,
  categorical,
  coerce,
  evaluate,
  Multiclass,
  RandomForestClassifier,
  readCsv,
  StratifiedCV,
  Textual,
} from 'mlts';
import { expect, test } from 'vitest';

// The references are the scores of scikit-learn 1.2.1's forest of 100 trees on one-hot columns with
// median fill, under shuffled, stratified 6-fold validation. `noise` is how far other folds move them.
const CASES = [
  { name: 'telco', target: 'Churn', dropped: ['customerID'], reference: 0.818, noise: 0.005 },
  {
    name: 'titanic',
    target: 'Survived',
    dropped: ['PassengerId', 'Name', 'Ticket', 'Cabin'],
    reference: 0.859,
    noise: 0.02,
  },
  { name: 'adult', target: 'income', missing: '?', reference: 0.903, noise: 0.005 },
  { name: 'mammography', target: 'calcification', reference: 0.938, noise: 0.005 },
  { name: 'glass', target: 'Type', measure: accuracy, reference: 0.79, noise: 0.02 },
];

test.each(CASES)(
  'a default forest scores as the reference does on $name',
  { timeout: 300_000 },
  async (known) => {
    const { name, target, dropped = [], missing, measure = auc } = known;
    const data = await readCsv(join(process.env.MLTS_DATA, `${name}.csv`), { missing });
    const X = coerce(data.drop([target, ...dropped]), [Textual, Multiclass]);
    const y = categorical(data.column(target), { ordered: true });
    const resampling = new StratifiedCV({ nFolds: 6, rng: 1 });
    const result = await evaluate(new RandomForestClassifier(), X, y, { resampling, measure });
    expect(result.measurement[0]).toBeGreaterThanOrEqual(known.reference - known.noise);
  },
);
