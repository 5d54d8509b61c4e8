import * as mlts from 'mlts';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { expectClose, fixture } from '../../helpers/expect.js';
import { dense, fit, flat, sparse } from './data.js';

const known = fixture('wide-classifiers');
const { rowStarts, columns, values } = known.sparse;
const thin = mlts.sparseTable({ rowStarts, columns, values, nColumns: 60 });
const copyOf = (X) => mlts.table(mlts.toMatrix(X), { names: X.names });
const seq = (n, cell) => Array.from({ length: n }, (_, i) => cell(i));

describe.each([
  ['wide', dense(known.wide.columns), known.wide],
  ['sparse', thin, known.sparse],
])('on %s data', (_, X, truth) => {
  test.each([
    ['logisticTwo', 'two', 0],
    ['logisticThree', 'three', 0],
    ['lassoTwo', 'two', 1],
  ])('%s agrees with scikit-learn', async (answer, target, l1Ratio) => {
    const model = new mlts.LogisticClassifier({ lambda: 0.5, l1Ratio });
    const mach = await fit(model, X, mlts.categorical(truth[target]), { weights: truth.weights });
    expectClose(flat(mach), truth[answer], 1e-6);
  });

  test('LinearSVC agrees with scikit-learn', async () => {
    const model = new mlts.LinearSVC({ cost: 0.5, fitIntercept: false, tolerance: 1e-10 });
    const { planes } = (await fit(model, X, mlts.categorical(truth.three))).fittedParams();
    const found = planes.flatMap((plane) => [...plane.coefficients]);
    expectClose(found, truth.svcThree, 1e-6);
  });
});

test("Newton's method takes few steps at any width, dense or sparse", async () => {
  const random = new Random(0);
  const common = seq(200, () => random.normal());
  const cell = (i, j) => (random.uniform() < 0.3 ? 0 : (1 + j) * (common[i] + random.normal()));
  const all = seq(60, (j) => seq(200, (i) => cell(i, j)));
  const y = mlts.categorical(common.map((x) => Math.floor(Math.abs(x) * 7) % 10));
  for (const X of [dense(all.slice(0, 49)), dense(all), sparse(all)]) {
    const mach = await fit(new mlts.LogisticClassifier(), X, y);
    expect(mach.report().iterations).toBeLessThan(25);
  }
});

test('a start from a sample of tall data, even sorted by class, ends at the optimum', async () => {
  const n = 33_000;
  const x = seq(n, (i) => +(i >= 0.9 * n));
  const y = mlts.categorical(seq(n, (i) => +(i >= 0.8 * n && i < 0.98 * n)));
  const mach = await fit(new mlts.LogisticClassifier({ lambda: 0 }), { x }, y);
  expectClose(flat(mach), [Math.log(4 * 8), Math.log(1 / 8)], 1e-7);
});

describe('a sparse table gives the fit of its dense copy', async () => {
  const { weights } = known.sparse;
  const classes = mlts.categorical(known.sparse.three);
  const dated = thin.withColumn(
    'year',
    Float64Array.from(weights, (_, i) => 2015 + (i % 8)),
  );
  const scaled = (await mlts.machine(new mlts.Standardizer(), dated).fit()).transform(dated);
  const network = { hidden: [5], epochs: 2 };
  const numbers = (mach, X) =>
    mach.model instanceof mlts.LinearSVC
      ? mach.decisionScores(X).of(0)
      : mach.predict(X).probabilities;

  test.each([
    ['LogisticClassifier', {}],
    ['LogisticClassifier', { fitIntercept: false, l1Ratio: 0.5 }],
    ['LinearSVC', { tolerance: 1e-10 }],
    ['SGDClassifier', { epochs: 3 }],
    ['SGDClassifier', { epochs: 3, lambda: 0.01, l1Ratio: 0.5 }],
    ['SGDClassifier', { epochs: 3, fitIntercept: false }],
    ['MLPClassifier', network],
    ['MLPClassifier', { ...network, standardize: false }],
  ])('%s %o', async (name, options) => {
    for (const X of [thin, dated, scaled]) {
      const copy = copyOf(X);
      const ofSparse = await fit(new mlts[name](options), X, classes, { weights });
      const ofDense = await fit(new mlts[name](options), copy, classes, { weights });
      const wanted = numbers(ofDense, copy);
      expectClose(numbers(ofSparse, X), wanted, 1e-6);
      expectClose(numbers(ofSparse, copy), wanted, 1e-6);
      expectClose(numbers(ofDense, X), wanted, 1e-6);
    }
  });

  test('and SGD learns from a year beside rare columns', async () => {
    const y = weights.map((_, i) => i % 8);
    const mach = await fit(new mlts.SGDRegressor(), dated, y);
    expect(mlts.rms(mach.predict(dated), y)).toBeLessThan(0.05);
  });
});

test.each(['LinearRegressor', 'QuantileRegressor', 'SGDRegressor', 'MLPRegressor'])(
  '%s does not magnify a column that is constant but for rounding',
  async (name) => {
    const x = seq(60, (i) => i / 60);
    const rate = seq(60, (i) => (i % 2 ? 0.1 + 0.2 : 0.3));
    const y = x.map((value, i) => value + 0.1 * Math.sin(i * i));
    for (const store of [dense, sparse]) {
      const mach = await fit(new mlts[name](), store([x, rate]), y);
      expect(Math.abs(mach.predict({ x0: [0.5], x1: [0.31] })[0] - 0.5)).toBeLessThan(0.2);
    }
  },
);
