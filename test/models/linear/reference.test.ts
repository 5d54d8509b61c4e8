import * as mlts from 'mlts';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../../helpers/expect.js';
import { counts, dense, dirty, fit, flat, sparse, three, truth, two, weights, y } from './data.js';

const both = mlts.table({ y, dirty });
// The fixture's name, the model, its options, the target and the tolerance.
const WEIGHTED = [
  ['ols', 'LinearRegressor', {}, y, 1e-10],
  ['olsThroughZero', 'LinearRegressor', { fitIntercept: false }, y, 1e-10],
  ['ridge', 'RidgeRegressor', { lambda: 3 }, y, 1e-10],
  ['twoTargets', 'MultitargetLinearRegressor', {}, both, 1e-10],
  ['twoTargetsRidge', 'MultitargetRidgeRegressor', { lambda: 3 }, both, 1e-10],
  ['ridgeTwo', 'RidgeClassifier', { lambda: 3 }, two, 1e-10],
  ['ridgeThree', 'RidgeClassifier', { lambda: 3 }, three, 1e-10],
  ['lasso', 'LassoRegressor', { lambda: 0.1 }, y, 1e-8],
  ['net', 'ElasticNetRegressor', { lambda: 0.1, l1Ratio: 0.3 }, y, 1e-8],
  ['logit', 'LogisticClassifier', { lambda: 0 }, two, 1e-6],
  ['logisticTwo', 'LogisticClassifier', {}, two, 1e-6],
  ['logisticThree', 'LogisticClassifier', { lambda: 2 }, three, 1e-6],
  ['logisticThroughZero', 'LogisticClassifier', { fitIntercept: false }, three, 1e-6],
  ['logisticL1', 'LogisticClassifier', { lambda: 4, l1Ratio: 1 }, two, 1e-6],
  ['logisticMixed', 'LogisticClassifier', { lambda: 4, l1Ratio: 0.5 }, three, 1e-6],
  ['poisson', 'LinearCountRegressor', {}, counts, 1e-8],
  ['poissonRidge', 'LinearCountRegressor', { lambda: 0.3 }, counts, 1e-8],
  ['huber', 'HuberRegressor', { lambda: 0.5 }, dirty, 1e-6],
  ['median', 'QuantileRegressor', {}, dirty, 1e-7],
  ['quantile', 'QuantileRegressor', { quantile: 0.7, lambda: 0.05 }, dirty, 1e-7],
  ['bayes', 'BayesianRidgeRegressor', {}, y, 1e-6],
];

const { lambdas } = truth;
const SEARCHES = [
  ['ridgeCV', 'RidgeCVRegressor', { lambdas }, y],
  ['lassoCV', 'LassoCVRegressor', { nLambdas: 20 }, y],
  ['netCV', 'ElasticNetCVRegressor', { nLambdas: 20 }, y],
  [
    'logisticCV',
    'LogisticCVClassifier',
    { lambdas, resampling: new mlts.CV({ nFolds: 5 }) },
    three,
  ],
];

describe.each([
  ['dense', dense],
  ['sparse', sparse],
])('on a %s table', (_, store) => {
  const X = store(truth.columns);

  test.each(WEIGHTED)(
    '%s: %s agrees with the reference',
    async (key, name, options, target, tolerance) => {
      const found = flat(await fit(new mlts[name](options), X, target, { weights }));
      expectClose(found, truth.fits[key], tolerance);
      expect(found.map((x) => x === 0)).toEqual(truth.fits[key].flat().map((x) => x === 0));
    },
  );

  test.each(SEARCHES)('%s: %s chooses as scikit-learn does', async (key, name, options, target) => {
    const mach = await fit(new mlts[name](options), X, target);
    expectClose(mach.report().losses, truth[key].losses, 1e-5);
    expectClose(mach.report().lambda, truth[key].chosen);
    expectClose(flat(mach), truth[key].fit, 1e-6);
  });

  test('Huber finds the scale of the residuals', async () => {
    const mach = await fit(new mlts.HuberRegressor({ lambda: 0.5 }), X, dirty, { weights });
    expectClose(mach.report().scale, truth.huberScale, 1e-6);
  });

  test('Bayesian ridge finds the precisions and the spread of its predictions', async () => {
    const mach = await fit(new mlts.BayesianRidgeRegressor(), X, y, { weights });
    expectClose(mach.report().noisePrecision, truth.bayes.noisePrecision, 1e-5);
    expectClose(mach.report().coefficientPrecisions[0], truth.bayes.precision, 1e-5);
    const stds = [...mach.predict(X)].slice(0, 5).map((normal) => normal.std);
    expectClose(stds, truth.bayes.stds, 1e-6);
  });

  test('ARD agrees with scikit-learn on standardised data', async () => {
    expectClose(flat(await fit(new mlts.ARDRegressor(), X, y)).slice(0, 4), truth.ard, 1e-6);
  });

  test('RANSAC leaves out just the outliers', async () => {
    const mach = await fit(new mlts.RANSACRegressor({ residualThreshold: 5 }), X, dirty);
    expectClose(flat(mach), truth.fits.ransac, 1e-9);
    expectClose(mach.report().inlierShare, 53 / 60);
  });

  test('Theil-Sen agrees with scikit-learn where no two rows share a value', async () => {
    const column = store([truth.columns[3].map((x, i) => x + (i * Math.PI) / 1000)]);
    const mach = await fit(new mlts.TheilSenRegressor(), column, dirty);
    expect(mach.report().subsets).toBe((60 * 59) / 2);
    expectClose(mach.predict(column).slice(0, 5), truth.theilSen, 1e-6);
  });

  test('the SGD models score as those of scikit-learn do', async () => {
    const regressor = await fit(new mlts.SGDRegressor(), X, y);
    expect(mlts.rsq(regressor.predict(X), y)).toBeGreaterThan(truth.sgdRsq - 0.01);
    const classifier = await fit(new mlts.SGDClassifier(), X, two);
    expect(mlts.accuracy(classifier.predictMode(X), two)).toBeGreaterThan(truth.sgdAccuracy - 0.04);
  });
});
