import { inspect } from 'node:util';
import * as mlts from 'mlts';
import { expect, test } from 'vitest';
import { expectClose } from '../../helpers/expect.js';
import { dense, dirty, fit, flat, sparse, three, truth, two, X, y } from './data.js';

test('coefficients are shown by name, and importances are their sizes', async () => {
  const mach = await fit(
    new mlts.LinearRegressor(),
    { a: [0, 1, 0, 1], b: [0, 0, 1, 1] },
    [1, 3, -2, 0],
  );
  const params = mach.fittedParams();
  expectClose([params.coefficients.a, params.coefficients.b, params.intercept], [2, -3, 1]);
  expect(inspect(params)).toBe(String(params));
  expect(String(params)).toMatch(/\(intercept\) +1\na +2\nb +-3$/);
  expect(mach.featureImportances().map(({ feature }) => feature)).toEqual(['b', 'a']);
  expectClose(mach.predict([{ b: 1, a: 2 }]), [2]);
});

test('probabilities are the softmax of the coefficients shown', async () => {
  const mach = await fit(new mlts.LogisticClassifier(), X, three);
  const { coefficients, intercept } = mach.fittedParams();
  const odds = [0, 1, 2].map((level) => Math.exp(intercept[level] + coefficients[level].x1));
  const total = odds[0] + odds[1] + odds[2];
  const { probabilities } = mach.predict([{ x0: 0, x1: 1, x2: 0, x3: 0 }]);
  expectClose(
    probabilities,
    odds.map((value) => value / total),
  );
});

test('a multitarget model predicts a table with the names of the targets', async () => {
  const predicted = (await fit(new mlts.MultitargetRidgeRegressor(), X, { y, dirty })).predict(X);
  expect(predicted.names).toEqual(['y', 'dirty']);
  expectClose(
    predicted.column('dirty'),
    (await fit(new mlts.RidgeRegressor(), X, dirty)).predict(X),
  );
});

test('ridge leave-one-out equals refitting without each row', async () => {
  const lambdas = [10, 1];
  const resampling = new mlts.CV({ nFolds: 60 });
  const refitted = await fit(new mlts.RidgeCVRegressor({ lambdas, resampling }), X, y);
  const quick = await fit(new mlts.RidgeCVRegressor({ lambdas }), X, y);
  expectClose(quick.report().losses, refitted.report().losses);
});

test.each([
  ['SGDRegressor', y],
  ['SGDClassifier', three],
])('%s resumes exactly, and under a new rate', async (name, target) => {
  const model = new mlts[name]({ epochs: 1, l1Ratio: 0.5, lambda: 0.01 });
  const mach = await fit(model, X, target);
  mach.model.epochs = 3;
  await mach.fit();
  const cold = await fit(model.with({ epochs: 3 }), X, target);
  expect(flat(mach)).toEqual(flat(cold));
  const losses = [...mach.trainingLosses()];
  expect(losses).toEqual([...cold.trainingLosses()]);
  expect(losses[2]).toBeLessThan(losses[0]);
  Object.assign(mach.model, { epochs: 4, learningRate: 1e-12 });
  await mach.fit();
  expect(mach.trainingLosses()).toHaveLength(4);
  expectClose(flat(mach), flat(cold), 1e-8);
});

test('ingesting the same rows is one more epoch, be they dense or sparse', async () => {
  const wanted = flat(await fit(new mlts.SGDRegressor({ epochs: 3 }), X, y));
  const mach = await fit(new mlts.SGDRegressor({ epochs: 1 }), X, y);
  await mach.ingest(X, y);
  await mach.ingest(sparse(truth.columns), y);
  expectClose(flat(mach), wanted, 1e-12);
});

test('a class that comes in a later batch is learnt', async () => {
  const early = truth.targets.three.flatMap((level, row) => (level < 2 ? [row] : []));
  const mach = await mlts.machine(new mlts.SGDClassifier(), X, three).fit({ rows: early });
  expect(Math.max(...mach.predict(X).pdf(2))).toBe(0);
  for (let pass = 0; pass < 30; pass++) {
    await mach.ingest(X, three);
  }
  const best = await fit(new mlts.LogisticClassifier({ lambda: 0 }), X, three);
  expect(mlts.logLoss(mach.predict(X), three)).toBeLessThan(
    mlts.logLoss(best.predict(X), three) + 0.05,
  );
});

test('SGD nears the penalised optimum, zeros included', async () => {
  const standard = (values) => {
    const centre = values.reduce((a, b) => a + b) / values.length;
    const spread = Math.hypot(...values.map((x) => x - centre)) / Math.sqrt(values.length);
    return values.map((x) => (x - centre) / spread);
  };
  const features = dense(truth.columns.map(standard));
  const options = { lambda: 0.1, l1Ratio: 0.8 };
  const descent = { ...options, epochs: 300, decay: 0.8 };
  const found = flat(await fit(new mlts.SGDRegressor(descent), features, standard(y)));
  expectClose(
    found,
    flat(await fit(new mlts.ElasticNetRegressor(options), features, standard(y))),
    0.02,
  );
  expect(found[2]).toBe(0);
  const exact = await fit(new mlts.LogisticClassifier({ ...options, lambda: 6 }), features, two);
  expectClose(flat(await fit(new mlts.SGDClassifier(descent), features, two)), flat(exact), 0.02);
});

test.each(['huber', 'epsilonInsensitive'])('the %s loss withstands outliers', async (loss) => {
  const mach = await fit(new mlts.SGDRegressor({ loss, epsilon: 0.05, epochs: 100 }), X, dirty);
  expect(mlts.rsq(mach.predict(X), y)).toBeGreaterThan(0.8);
});

test('no learning rate diverges', async () => {
  const mach = await fit(new mlts.SGDRegressor({ learningRate: 1e6, decay: 0 }), X, y);
  expect(mlts.rsq(mach.predict(X), y)).toBeGreaterThan(0.5);
});
