import fc from 'fast-check';
import * as mlts from 'mlts';
import { expect, test } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { expectClose, expectRejection } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { counts, dense, dirty, fit, flat, sparse, three, truth, two, X, y } from './data.js';

function normals(seed, nColumns, nRows) {
  const random = new Random(seed);
  return Array.from({ length: nColumns }, () =>
    Array.from({ length: nRows }, () => random.normal()),
  );
}

const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

/** At the optimum, the loss pulls on each coefficient exactly as hard as the penalty holds it. */
function expectOptimal(mach, columns, residuals, { l1 = 0, l2 = 0 }, tolerance = 1e-6) {
  const beta = flat(mach);
  const excess = columns.map((column, j) => {
    const pull = dot(column, residuals) - l2 * beta[j];
    return beta[j] === 0 ? Math.max(0, Math.abs(pull) - l1) : pull - l1 * Math.sign(beta[j]);
  });
  expectClose(
    [...excess, residuals.reduce((a, b) => a + b)],
    beta.map(() => 0),
    tolerance,
  );
}

const minus = (target, predicted) => Array.from(predicted, (value, i) => target[i] - value);

test.each([
  ['LinearRegressor', {}, y],
  ['LassoRegressor', { lambda: 0 }, y],
  ['LogisticClassifier', { lambda: 0 }, three],
  ['HuberRegressor', { lambda: 0 }, dirty],
  ['QuantileRegressor', {}, dirty],
  ['LinearCountRegressor', {}, counts],
  ['ARDRegressor', {}, y],
  ['TheilSenRegressor', { maxSubsets: 200 }, dirty],
  ['RANSACRegressor', {}, dirty],
  ['SGDRegressor', {}, y],
])('%s gives the same fit on columns scaled from 1e-9 to 1e9', async (name, options, target) => {
  const factors = [1e9, 1e-9, 1, 1e4, 1];
  const scaled = truth.columns.map((column, j) => column.map((x) => x * factors[j]));
  const wanted = flat(await fit(new mlts[name](options), X, target));
  const found = flat(await fit(new mlts[name](options), dense(scaled), target));
  expectClose(
    found.map((value, at) => value * factors[at % 5]),
    wanted,
    1e-6,
  );
});

test('Bayesian ridge follows a change of all units', async () => {
  const tiny = dense(truth.columns.map((column) => column.map((x) => x * 1e-9)));
  const found = await fit(
    new mlts.BayesianRidgeRegressor(),
    tiny,
    y.map((x) => x * 1e6),
  );
  const wanted = await fit(new mlts.BayesianRidgeRegressor(), X, y);
  expectClose(
    found.predictMean(tiny).map((x) => x / 1e6),
    wanted.predictMean(X),
    1e-6,
  );
});

test.each([dense, sparse])(
  'ridge shares a coefficient between huge twin columns',
  async (store) => {
    const big = truth.columns[0].map((x) => x * 1e9);
    const found = flat(
      await fit(
        new mlts.RidgeRegressor({ lambda: 1e-9 }),
        store([big, big, ...truth.columns.slice(1)]),
        y,
      ),
    );
    const [first, ...rest] = flat(await fit(new mlts.LinearRegressor(), X, y));
    expectClose([(found[0] + found[1]) * 1e9, ...found.slice(2)], [first, ...rest], 1e-6);
  },
);

test.each([dense, sparse])('wide data reaches the optimum', async (store) => {
  const columns = normals('wide', 1001, 20);
  const wide = store(columns);
  const target = columns[0].map((x, i) => 2 * x - columns[1][i]);
  const ridge = await fit(new mlts.RidgeRegressor(), wide, target);
  expectOptimal(ridge, columns, minus(target, ridge.predict(wide)), { l2: 1 });
  const lasso = await fit(new mlts.LassoRegressor({ lambda: 0.01 }), wide, target);
  expectOptimal(lasso, columns, minus(target, lasso.predict(wide)), { l1: 0.2 });
  const signs = target.map((x) => +(x > 0));
  const logistic = await fit(new mlts.LogisticClassifier(), wide, mlts.categorical(signs));
  expectOptimal(logistic, columns, minus(signs, logistic.predict(wide).pdf(1)), { l2: 1 });
  const tallies = target.map((x) => Math.round(Math.abs(x)));
  const poisson = await fit(
    new mlts.LinearCountRegressor({ lambda: 1 }),
    wide,
    mlts.coerce(tallies, mlts.Count),
  );
  expectOptimal(poisson, columns, minus(tallies, poisson.predictMean(wide)), { l2: 20 });
});

test('penalised fits are optimal on nearly collinear columns', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.constantFrom(0, 0.5, 1),
    fc.constantFrom(0.01, 1),
    async (seed, l1Ratio, lambda) => {
      const [common, noise, ...own] = normals(seed, 8, 50);
      const columns = own.map((column) => column.map((x, i) => common[i] + x / 100));
      const features = dense(columns);
      const target = common.map((x, i) => x + noise[i]);
      const penalties = { l1: lambda * l1Ratio, l2: lambda * (1 - l1Ratio) };
      const net = await fit(
        new mlts.ElasticNetRegressor({ lambda: lambda / 50, l1Ratio }),
        features,
        target,
      );
      expectOptimal(net, columns, minus(target, net.predict(features)), penalties);
      const signs = target.map((x) => +(x > 0));
      const logistic = await fit(
        new mlts.LogisticClassifier({ lambda, l1Ratio }),
        features,
        mlts.categorical(signs),
      );
      expectOptimal(logistic, columns, minus(signs, logistic.predict(features).pdf(1)), penalties);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test.each(['HuberRegressor', 'QuantileRegressor', 'RANSACRegressor', 'TheilSenRegressor'])(
  '%s finds an exact line, with and without outliers',
  async (name) => {
    const x = Array.from({ length: 40 }, (_, i) => i);
    for (const jump of [0, 500]) {
      const target = x.map((value) => 2 * value + 1 + (value % 10 === 3 ? jump : 0));
      expectClose(flat(await fit(new mlts[name](), { x }, target)), [2, 1], 1e-4);
    }
  },
);

test.each(['LogisticClassifier', 'LogisticCVClassifier', 'SGDClassifier'])(
  '%s gives absent classes probability 0',
  async (name) => {
    const levels = [-1, 0, 1];
    const mach = await fit(new mlts[name](), X, mlts.categorical(truth.targets.two, { levels }));
    expect(new Set(mach.predict(X).pdf(-1))).toEqual(new Set([0]));
    expect(Object.keys(mach.fittedParams().intercept)).toEqual(['1']);
    expect(
      mlts.accuracy(mach.predictMode(X), mlts.categorical(truth.targets.two, { levels })),
    ).toBeGreaterThan(0.65);
    const single = await fit(
      new mlts[name](),
      X,
      mlts.categorical(
        y.map(() => 0),
        { levels },
      ),
    );
    expect(new Set(single.predict(X).pdf(0))).toEqual(new Set([1]));
  },
);

test.each([2, 3])(
  '%i separable classes are fitted, with a warning only if there is no penalty',
  async (count) => {
    const x = Array.from({ length: 5 * count }, (_, i) => i);
    const target = mlts.categorical(x.map((value) => Math.floor(value / 5)));
    for (const lambda of [1e-4, 0]) {
      const mach = await fit(new mlts.LogisticClassifier({ lambda }), { x }, target);
      expect(mlts.accuracy(mach.predictMode({ x }), target)).toBe(1);
      expect(takeWarnings()).toEqual(lambda ? [] : [expect.stringMatching(/separable.*lambda/)]);
    }
  },
);

test.each([
  ['LogisticClassifier', two],
  ['ElasticNetRegressor', y],
  ['HuberRegressor', y],
  ['QuantileRegressor', y],
  ['LinearCountRegressor', counts],
  ['ARDRegressor', y],
  ['TheilSenRegressor', y],
])('%s warns when it stops short', async (name, target) => {
  const mach = await fit(new mlts[name]({ maxIterations: 1 }), X, target);
  expect(mach.report().converged).toBe(false);
  expect(takeWarnings()).toEqual([
    expect.stringMatching(`${name} did not converge.*maxIterations`),
  ]);
});

test('data beyond a limit is refused, with the fix', async () => {
  const wide = dense(normals('limit', 4097, 2));
  for (const name of ['QuantileRegressor', 'BayesianRidgeRegressor', 'TheilSenRegressor']) {
    await expectRejection(
      fit(new mlts[name](), wide, [1, 2]),
      'LIMIT_EXCEEDED',
      /at most \d+ columns/,
    );
  }
  await expectRejection(
    fit(new mlts.RANSACRegressor({ minSamples: 61 }), X, y),
    'INVALID_DATA',
    /minSamples/,
  );
  const signed = Int32Array.of(1, -2);
  await expectRejection(
    fit(new mlts.LinearCountRegressor(), { x: [1, 2] }, signed),
    'INVALID_DATA',
    /-2/,
  );
});

test('a weighted fit on many rows is optimal', async () => {
  const [noise, ...columns] = normals('tall', 6, 4099);
  const signs = noise.map((x, i) => +(x + columns[0][i] > 0.5));
  const weights = noise.map((_, i) => 1 + (i % 3));
  const tall = dense(columns);
  const mach = await fit(new mlts.LogisticClassifier(), tall, mlts.categorical(signs), { weights });
  const residuals = minus(signs, mach.predict(tall).pdf(1)).map((x, i) => x * weights[i]);
  expectOptimal(mach, columns, residuals, { l2: 1 }, 1e-5);
});
