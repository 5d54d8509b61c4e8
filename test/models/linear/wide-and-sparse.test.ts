import {
  categorical,
  CV,
  ElasticNetRegressor,
  LassoCVRegressor,
  LassoRegressor,
  LinearRegressor,
  pipeline,
  RidgeClassifier,
  RidgeCVRegressor,
  RidgeRegressor,
  Standardizer,
  table,
} from 'mlts';
import { describe, expect, test } from 'vitest';
import { expectClose, fixture } from '../../helpers/expect.js';
import { CASES, ROWS, sparseOfRows, targetsOf, uniformRows } from '../shape-data.js';
import { fit, flat } from './data.js';

describe.each(CASES)('on %s data, stored %s, scikit-learn agrees', (name, _, store) => {
  const known = fixture('linear-shapes')[name];
  const rows = ROWS[name];
  const X = store(rows);
  const head = table(rows.slice(0, 9));
  const { y, weights } = targetsOf(rows);

  test('with ridge and least squares', async () => {
    const ridge = await fit(new RidgeRegressor({ lambda: 0.7 }), X, y, { weights });
    expectClose(flat(ridge), known.ridge);
    const origin = await fit(new RidgeRegressor({ lambda: 0.7, fitIntercept: false }), X, y);
    expectClose(origin.predict(head), known.ridgeThroughOrigin);
    const plain = await fit(new LinearRegressor(), X, y, { weights });
    const rolled = rows.slice(0, 9).map((row) => [row.at(-1), ...row.slice(0, -1)]);
    expectClose(plain.predict(store(rolled)), known.shortest);
    const labels = categorical(rows.map((_, i) => `class ${i % 3}`));
    const classifier = await fit(new RidgeClassifier({ lambda: 2 }), X, labels, { weights });
    expectClose(Object.values(classifier.fittedParams().intercept), known.classifier);
  });

  test('with leave-one-out', async () => {
    const mach = await fit(new RidgeCVRegressor(), X, y, { weights });
    expectClose(mach.report().losses, known.ridgeCv.losses, 1e-8);
    expectClose(mach.report().lambda, known.ridgeCv.alpha);
    expectClose(mach.predict(head), known.ridgeCv.predicted, 1e-8);
  });

  test('with the lasso and the elastic net', async () => {
    const lambda = known.alpha;
    expectClose(
      flat(await fit(new LassoRegressor({ lambda }), X, y, { weights })),
      known.lasso,
      1e-8,
    );
    const net = await fit(new ElasticNetRegressor({ lambda, l1Ratio: 0.3 }), X, y, { weights });
    expectClose(net.predict(head), known.net, 1e-8);
    const search = await fit(new LassoCVRegressor({ nLambdas: 12, minLambdaRatio: 0.02 }), X, y);
    expectClose(search.report().losses, known.lassoCv.losses, 1e-5);
    expectClose(search.report().lambda, known.lassoCv.alpha);
  });
});

test.each([
  ['wide', 14, 40, 1],
  ['wide, with a column in huge units', 14, 40, 1e8],
  ['tall, with a column in huge units', 30, 8, 1e8],
])('leave-one-out equals refits on data that is %s', async (_, nRows, nColumns, unit) => {
  const rows = uniformRows(9, nRows, nColumns).map((row) => [...row.slice(1), row[0] * unit]);
  const y = rows.map((row, i) => row[0] + Math.sin(i));
  const lambdas = [1e7, 3, 0.01, 1e-4];
  for (const fitIntercept of [true, false]) {
    const [exact, refitted] = await Promise.all(
      [null, new CV({ nFolds: nRows })].map((resampling) =>
        fit(new RidgeCVRegressor({ lambdas, resampling, fitIntercept }), table(rows), y),
      ),
    );
    expectClose(exact.report().losses, refitted.report().losses, 1e-8);
  }
});

describe('on a one-hot column of many levels beside two numbers', () => {
  const rows = uniformRows(8, 700, 3).map(([level, a, b]) => [
    ...Array.from({ length: 180 }, (_, j) => Number(j === Math.floor(180 * level ** 2))),
    a,
    2000 + 30 * b,
  ]);
  const { y, weights } = targetsOf(rows);

  test.each([
    ['least squares', new LinearRegressor()],
    ['ridge', new RidgeRegressor()],
    ['standardised ridge', pipeline(new Standardizer(), new RidgeRegressor({ lambda: 30 }))],
    ['the standardised lasso', pipeline(new Standardizer(), new LassoRegressor({ lambda: 0.01 }))],
  ])('%s fits sparse and dense tables alike', async (_, model) => {
    // A row of no level tells apart the solutions that fit equally well.
    const unseen = table([rows[0], [...Array(180).fill(0), 0.5, 2010]]);
    const sparse = await fit(model, sparseOfRows(rows), y, { weights });
    const dense = await fit(model, table(rows), y, { weights });
    expectClose(sparse.predict(unseen), dense.predict(unseen), 1e-8);
  });
});

test.each([
  ['tall', 60, 3],
  ['collinear', 60, 0],
  ['wide', 8, 20],
  ['very tall', 4100, 2],
])('a column that is constant but for rounding has no effect on %s data', async (_, n, p) => {
  const rows = uniformRows(2, n, p || 1).map((row, i) => [
    i % 2 ? 0.1 + 0.2 : 0.3,
    ...(p ? row : [row[0], 2 * row[0]]),
  ]);
  const y = rows.map((row, i) => row[1] + 0.1 * Math.sin(i * i));
  const models = [
    new LinearRegressor(),
    new RidgeCVRegressor({ lambdas: [1e-40] }),
    new LassoRegressor({ lambda: 0 }),
  ];
  for (const model of models) {
    for (const store of [table, sparseOfRows]) {
      expect(Math.abs(flat(await fit(model, store(rows), y))[0])).toBe(0);
    }
  }
});
