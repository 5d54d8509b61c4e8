import { join } from 'node:path';
import * as mlts from 'mlts';
import { expect, test } from 'vitest';

// The references are the AUC of scikit-learn 1.2.1's logistic regression with C = 1, on standardised
// one-hot columns with median fill, under shuffled, stratified 6-fold validation. `noise` is how far
// other folds move them.
const CASES = [
  { name: 'telco', target: 'Churn', dropped: ['customerID'], reference: 0.845, noise: 0.005 },
  {
    name: 'titanic',
    target: 'Survived',
    dropped: ['PassengerId', 'Name', 'Ticket', 'Cabin'],
    reference: 0.851,
    noise: 0.02,
  },
  { name: 'adult', target: 'income', missing: '?', reference: 0.907, noise: 0.005 },
  { name: 'mammography', target: 'calcification', reference: 0.919, noise: 0.005 },
];

async function encoded({ name, target, dropped = [], missing }) {
  const data = await mlts.readCsv(join(process.env.MLTS_DATA, `${name}.csv`), { missing });
  const raw = mlts.coerce(data.drop([target, ...dropped]), [mlts.Textual, mlts.Multiclass]);
  const encoder = mlts.pipeline(new mlts.FillImputer(), new mlts.ContinuousEncoder());
  const X = (await mlts.machine(encoder, raw).fit()).transform(raw);
  return { X, y: mlts.categorical(data.column(target), { ordered: true }) };
}

test.each(CASES)(
  'logistic regression scores as the reference does on $name',
  { timeout: 120_000 },
  async (known) => {
    const { X, y } = await encoded(known);
    const model = mlts.pipeline(new mlts.Standardizer(), new mlts.LogisticClassifier());
    const resampling = new mlts.StratifiedCV({ nFolds: 6, rng: 1 });
    const result = await mlts.evaluate(model, X, y, { resampling, measure: mlts.auc });
    expect(Math.abs(result.measurement[0] - known.reference)).toBeLessThan(known.noise);
  },
);

test.each(CASES)(
  'the default tolerance is near the optimum on unstandardised $name',
  { timeout: 120_000 },
  async (known) => {
    const { X, y } = await encoded(known);
    const [found, wanted] = await Promise.all(
      [{}, { tolerance: 1e-13 }].map(async (options) => {
        const mach = await mlts.machine(new mlts.LogisticClassifier(options), X, y).fit();
        return Object.values(Object.values(mach.fittedParams().coefficients)[0]);
      }),
    );
    expect(Math.max(...found.map((value, j) => Math.abs(value - wanted[j])))).toBeLessThan(1e-6);
  },
);
