import {
  categorical,
  GradientBoostingClassifier,
  GradientBoostingCountRegressor,
  GradientBoostingGaussianRegressor,
  GradientBoostingRegressor,
  sparseTable,
} from 'mlts';
import { describe, expect, test } from 'vitest';
import { expectClose, fixture } from '../../helpers/expect.js';
import { fit, numbers } from '../trees/data.js';

const known = fixture('boosting');
const { X, targets, weights } = known;
const SHOWN = 60;

test.each(Object.keys(known.xgboost))('the trees are those of XGBoost: %s', async (name) => {
  const run = known.xgboost[name];
  const options = { nRounds: 8, maxDepth: 3, learningRate: 0.3, ...run.options };
  const isNumber = run.target === 'number';
  const model = new (isNumber ? GradientBoostingRegressor : GradientBoostingClassifier)(options);
  const features = run.missing ? known.holed : X;
  const y = isNumber ? targets.number : categorical(targets[run.target]);
  const mach = await fit(model, features, y, run.weighted ? { weights } : {});
  const yhat = mach.predict(features);
  const found = numbers(run.target === 'two' ? yhat.pdf(1) : yhat);
  expectClose(found.slice(0, run.predictions.flat().length), run.predictions, 1e-5);
  expectClose(mach.trainingLosses(), run.losses, 1e-5);
  const byName = mach.featureImportances().sort((a, b) => a.feature.localeCompare(b.feature));
  expectClose(
    byName.map(({ importance }) => importance),
    run.importances,
    1e-4,
  );
});

test.each([{ loss: 'absolute' }, { loss: 'huber' }, { loss: 'quantile', quantile: 0.8 }] as const)(
  'the loss $loss follows scikit-learn',
  async (options) => {
    const weighting = options.loss === 'huber' ? {} : { weights };
    const base = new GradientBoostingRegressor({
      ...options,
      maxDepth: 2,
      lambda: 0,
      minChildWeight: 0,
    });
    const one = await fit(base.with({ nRounds: 1, learningRate: 1 }), X, targets.number, weighting);
    expectClose(numbers(one.predict(X)).slice(0, SHOWN), known[options.loss].stump);
    // Later trees may differ, as slopes of few values make many splits tie.
    const many = await fit(base.with({ nRounds: 60 }), X, targets.number, weighting);
    expect(Math.abs(many.trainingLosses()[59] / known[options.loss].loss - 1)).toBeLessThan(0.03);
  },
);

test('Poisson rates are those of scikit-learn', async () => {
  const options = { nRounds: 8, maxDepth: 2, learningRate: 0.3, minChildWeight: 0 };
  const mach = await fit(
    new GradientBoostingCountRegressor(options),
    X,
    Int32Array.from(targets.count),
  );
  expectClose(numbers(mach.predictMean(X)).slice(0, SHOWN), known.poisson, 1e-6);
});

describe('other shapes', () => {
  const { wide, sparse, gaussian } = fixture('boosting-shapes');
  const options = { nRounds: 8, maxDepth: 3, learningRate: 0.3 };

  test('with more columns than rows, the trees are those of XGBoost', async () => {
    const features = wide.digits.map((row) => Array.from(row, Number));
    const model = new GradientBoostingRegressor({ ...options, minChildWeight: 5 });
    const mach = await fit(model, features, wide.y, { weights: wide.weights });
    expectClose(mach.predict(features), wide.predictions, 1e-5);
  });

  test('on a sparse table, they are those that XGBoost grows on its dense copy', async () => {
    const { rowStarts, columns, nColumns, y } = sparse;
    const values = sparse.values.map((value) => value ?? NaN);
    const features = sparseTable({ rowStarts, columns, values, nColumns });
    const weighting = { weights: sparse.weights };
    const regressor = await fit(new GradientBoostingRegressor(options), features, y, weighting);
    expectClose(regressor.predict(features), sparse.numbers, 1e-5);
    const signs = categorical(y.map((value) => Number(value > 0)));
    const classifier = await fit(
      new GradientBoostingClassifier(options),
      features,
      signs,
      weighting,
    );
    expectClose(classifier.predict(features).pdf(1), sparse.probabilities, 1e-5);
  });

  test('the Gaussian booster equals XGBoost with its likelihood as a custom objective', async () => {
    const model = new GradientBoostingGaussianRegressor(options);
    const mach = await fit(model, gaussian.X, gaussian.y, { weights: gaussian.weights });
    const yhat = mach.predict(gaussian.X);
    const found = gaussian.y.map((_, row) => yhat.at(row));
    expectClose(
      found.map(({ mean }) => mean),
      gaussian.means,
      1e-5,
    );
    expectClose(
      found.map(({ std }) => std),
      gaussian.stds,
      1e-5,
    );
    expectClose(mach.trainingLosses(), gaussian.losses, 1e-6);
  });
});
