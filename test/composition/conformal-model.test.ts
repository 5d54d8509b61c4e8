import {
  accuracy,
  ConformalModel,
  Continuous,
  coverageRate,
  CV,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  defineModel,
  evaluate,
  GradientBoostingRegressor,
  Grid,
  intervalWidth,
  IteratedModel,
  logLoss,
  machine,
  NormalVector,
  NumberLimit,
  range,
  rms,
  setSize,
  Step,
  table,
  tableOf,
  TunedModel,
  vectorOf,
} from 'mlts';
import { checkModel } from 'mlts/testing';
import { expect, test } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { classes, numbers, X } from '../helpers/explanation.js';

const regressor = () => new ConformalModel({ model: new DecisionTreeRegressor({ maxDepth: 3 }) });
const classifier = () => new ConformalModel({ model: new DecisionTreeClassifier({ maxDepth: 3 }) });
const upTo = (n) => Array.from({ length: n }, (_, i) => i);

let fits = 0;
const Spread = defineModel({
  name: 'Spread',
  kind: 'probabilistic',
  doc: 'Predicts a mean of 0, with its feature for the standard deviation.',
  params: {},
  input: tableOf(Continuous),
  target: vectorOf(Continuous),
  fit: () => ({ fitted: ++fits }),
  predict: (_, features) =>
    new NormalVector(new Float64Array(features.nRows), features.column('s', Continuous)),
});

/** One row trains. The others have the errors 1 to n. */
function ladder(n, coverage) {
  const resampling = [[[0], upTo(n + 1).slice(1)]];
  const model = new ConformalModel({ model: new Spread(), coverage, resampling });
  return machine(model, table({ s: Array(n + 1).fill(1) }), upTo(n + 1));
}

test.each([
  [9, 0.9, 9],
  [20, 0.9, 19],
  [99, 0.55, 55],
  [10, 0.5, 6],
])(
  'of %i errors, a coverage of %f takes number %i, times the spread',
  async (n, coverage, rank) => {
    const yhat = (await ladder(n, coverage).fit()).predict({ s: [1, 3] });
    expectClose([yhat.lower, yhat.upper], [-rank, -3 * rank, rank, 3 * rank]);
    expect(coverageRate(yhat, [rank, 3 * rank + 0.1])).toBe(0.5);
    expectClose(intervalWidth(yhat, [0, NaN]), 2 * rank);
    expect(logLoss(yhat, [0, 1])).toBe(logLoss(yhat.prediction, [0, 1]));
  },
);

test('another coverage does not refit', async () => {
  const mach = await ladder(19, 0.9).fit();
  const before = fits;
  mach.model.coverage = 0.5;
  await mach.fit();
  expect(fits).toBe(before);
  expect(String(mach.predict({ s: [1] }))).toMatch(
    /^50% intervals of 1 row\n.*\n.*\n +-10 +0 +10$/,
  );
});

test('bad splits and plain predictions are clear errors', async () => {
  await expectRejection(ladder(8, 0.9).fit(), 'INVALID_SPLIT', /at least 9 .* there are 8/);
  const model = Object.assign(regressor(), { resampling: new CV() });
  await expectRejection(machine(model, X, numbers).fit(), 'INVALID_SPLIT', /6 splits/);
  model.resampling = [[upTo(50), upTo(50)]] as never;
  await expectRejection(machine(model, X, numbers).fit(), 'INVALID_SPLIT', /share rows/);
  expectError(() => coverageRate([1], [1]), 'SCITYPE_MISMATCH', /ConformalModel/);
});

test('label sets hold the classes that are likely enough', async () => {
  const yhat = (await machine(classifier(), X, classes(3)).fit()).predict(X);
  const sets = yhat.toRows().map((row) => upTo(3).filter((k) => row[k] >= yhat.minProbability));
  expect(yhat.sets()).toEqual(sets);
  expect(yhat.includes(1)).toEqual(sets.map((set) => set.includes(1)));
  expect(yhat.selectRows([5]).sets()).toEqual([sets[5]]);
  const labels = [...classes(3)];
  expectClose(
    coverageRate(yhat, labels),
    sets.filter((set, row) => set.includes(labels[row])).length / 240,
  );
  expectClose(setSize(yhat, labels), sets.flat().length / 240);
  expect(String(yhat)).toMatch(/^90% label sets of 240 rows\nset/);
});

test.each([
  ['intervals', regressor, numbers, [coverageRate, intervalWidth, rms]],
  ['sets', classifier, classes(3), [coverageRate, setSize, accuracy, logLoss]],
])('%s cover under evaluate, also on threads', async (_, build, y, measures) => {
  const scores = async (acceleration) =>
    (await evaluate(build(), X, y, { measures, acceleration })).measurement;
  const serial = await scores('serial');
  expect(serial[0]).toBeGreaterThan(0.85);
  expect(serial[0]).toBeLessThan(0.97);
  expect(await scores('threads')).toEqual(serial);
});

test('it can be tuned by width or by error, and iterated', async () => {
  const model = regressor();
  const depths = range(model, 'model.maxDepth', { values: [1, 5] });
  for (const measure of [intervalWidth, rms]) {
    const mach = await machine(
      new TunedModel({ model, range: depths, tuning: new Grid(), measure }),
      X,
      numbers,
    ).fit();
    expect(mach.report().bestModel.model.maxDepth).toBe(5);
    expect(mach.predictMean(X)).toEqual(mach.predict(X).points);
  }
  const booster = new ConformalModel({ model: new GradientBoostingRegressor() });
  const iterated = new IteratedModel({
    model: booster,
    controls: [new Step(2), new NumberLimit(3)],
  });
  expect((await machine(iterated, X, numbers).fit()).report().bestIteration).toBe(6);
});

test.each([regressor, classifier])('it passes checkModel', async (build) => {
  // Some checks train on two dozen rows, which are too few to promise 90%.
  const model = Object.assign(build(), { coverage: 0.8 });
  expect((await checkModel(model)).checks[0].status).toBe('passed');
});
