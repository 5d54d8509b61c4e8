import {
  CalibratedModel,
  calibrationCurve,
  categorical,
  Continuous,
  CV,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  defineModel,
  evaluate,
  Finite,
  logLoss,
  machine,
  table,
  tableOf,
  univariateFinite,
  vectorOf,
} from 'mlts';
import { checkModel } from 'mlts/testing';
import { expect, test } from 'vitest';
import { expectClose, expectError } from '../helpers/expect.js';
import { classes, REFERENCE, X } from '../helpers/explanation.js';

const tree = () => new DecisionTreeClassifier({ maxDepth: 2 });
const scores = (k) => table({ ...REFERENCE.scores[k] });

function softmax(features) {
  const rows = features.toRows().map((row) => Object.values<number>(row).map(Math.exp));
  const shares = rows.map((row) => row.map((x) => x / row.reduce((a, b) => a + b)));
  return univariateFinite([...rows[0].keys()], shares, { ordered: true });
}

let fits = 0;
const Echo = defineModel({
  name: 'Echo',
  kind: 'probabilistic',
  doc: 'Takes its features for the scores of the classes.',
  params: {},
  input: tableOf(Continuous),
  target: vectorOf(Finite),
  supportsWeights: true,
  fit: () => ({ fitted: ++fits }),
  predict: (_, features) => softmax(features),
});

test.each(['platt', 'isotonic'] as const)('%s agrees with scikit-learn', async (method) => {
  for (const { k, weighted, expected } of REFERENCE[method]) {
    const [model, features] = method === 'platt' ? [new Echo(), scores(k)] : [tree(), X];
    const wrapper = new CalibratedModel({ model, method, resampling: new CV({ nFolds: 3 }) });
    const weights = weighted ? REFERENCE.weights : undefined;
    const mach = await machine(wrapper, features, classes(k), { weights }).fit();
    expectClose(mach.predict(features).toRows().slice(0, 12), expected, 1e-5);
  }
});

test('it mends the certainty of a full tree', async () => {
  const model = new DecisionTreeClassifier();
  const loss = async (one) =>
    (await evaluate(one, X, classes(2), { measure: logLoss })).measurement[0];
  expect(await loss(model)).toBeGreaterThan(2);
  expect(await loss(new CalibratedModel({ model }))).toBeLessThan(0.6);
});

test('another method refits nothing', async () => {
  const model = new CalibratedModel({ model: new Echo() });
  const mach = await machine(model, scores(2), classes(2)).fit();
  const before = fits;
  model.method = 'isotonic';
  await mach.fit();
  expect(fits).toBe(before);
  expect(mach.fittedParams().calibrators[0]).toHaveProperty('x');
});

test('a level without rows keeps probability 0', async () => {
  const y = categorical(REFERENCE.classes[2], { levels: [0, 7, 1] });
  const padded = await machine(new CalibratedModel({ model: tree() }), X, y).fit();
  const plain = await machine(new CalibratedModel({ model: tree() }), X, classes(2)).fit();
  expect(Math.max(...padded.predict(X).pdf(7))).toBe(0);
  expectClose(padded.predict(X).pdf(1), plain.predict(X).pdf(1));
});

test('threads give the serial numbers', async () => {
  const predict = async (acceleration) =>
    (
      await machine(new CalibratedModel({ model: tree() }), X, classes(3)).fit({ acceleration })
    ).predict(X);
  expect(await predict('threads')).toEqual(await predict('serial'));
});

test.each(['platt', 'isotonic'] as const)('%s passes checkModel', async (method) => {
  const { checks } = await checkModel(new CalibratedModel({ model: tree(), method }));
  expect(checks[0].status).toBe('passed');
});

test('a regressor is refused', () => {
  const build = () => new CalibratedModel({ model: new DecisionTreeRegressor() });
  expectError(build, 'INVALID_OPTION', /probabilistic classifier/);
});

test.each(['uniform', 'quantile'] as const)(
  'calibrationCurve has the %s bins of scikit-learn',
  (strategy) => {
    const yhat = univariateFinite(
      [0, 1],
      REFERENCE.chances.map((p) => [1 - p, p]),
    );
    const curve = calibrationCurve(yhat, classes(2), { nBins: 7, strategy });
    expectClose([curve.observed, curve.predicted], REFERENCE.curves[strategy]);
    expect(String(curve)).toMatch(/^Calibration curve of 7 points/);
  },
);

test('calibrationCurve weighs rows, drops empty bins and checks its options', () => {
  const yhat = univariateFinite(
    [false, true],
    [
      [0.9, 0.1],
      [0.7, 0.3],
    ],
    { ordered: true },
  );
  const curve = calibrationCurve(yhat, [false, true], { nBins: 2, weights: [1, 3] });
  expectClose([curve.predicted, curve.observed, curve.counts], [0.25, 0.75, 4]);
  expectError(() => calibrationCurve(yhat, [false, true], { nBins: 0 }), 'INVALID_OPTION', /nBins/);
});
