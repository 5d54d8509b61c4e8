import * as mlts from 'mlts';
import { describe, expect, test } from 'vitest';
import { expectError, expectRejection, fixture } from '../helpers/expect.js';

const { auc, CalibratedModel, categorical, evaluate, machine, pipeline, RidgeClassifier } = mlts;
const reference = fixture('decision-scores');
const { X, probe, ridge } = reference;
const y = categorical(reference.targets.two, { ordered: true });
const resampling = ridge.folds;
const closeTo = (values, digits) => values.flat().map((value) => expect.closeTo(value, digits));
const meanAuc = ridge.auc.reduce((a, b) => a + b) / 3;

describe.each(['two', 'three'])('of %s classes', (kind) => {
  test.each(Object.entries(reference.scores[kind]))(
    "%s gives scikit-learn's scores",
    async (name, wanted) => {
      const model = new mlts[name](name === 'SVC' ? { tolerance: 1e-7 } : {});
      const mach = await machine(model, X, categorical(reference.targets[kind])).fit();
      expect([...mach.decisionScores(probe)].flat()).toEqual(closeTo(wanted, 4));
    },
  );
});

test('the scores know their classes, so the order of levels changes no AUC', async () => {
  const reversed = categorical(reference.targets.two, { levels: [1, 0] });
  const [a, b] = await Promise.all(
    [y, reversed].map(async (truth) =>
      (await machine(new RidgeClassifier(), X, truth).fit()).decisionScores(X),
    ),
  );
  expect([...b.of(1)]).toEqual(closeTo([...a], 10));
  expect(auc(a, y)).toBeGreaterThan(0.7);
  expect(auc(b, y)).toBe(auc(a, y));
  expect(mlts.rocCurve(a, y).thresholds[1]).toBe(Math.max(...a));
  expectError(() => a.of(2), 'UNSEEN_LEVEL', /0, 1/);
  expectError(() => mlts.logLoss(a, y), 'SCITYPE_MISMATCH', /CalibratedModel/);
  expectError(() => mlts.calibrationCurve(a, y), 'SCITYPE_MISMATCH', /CalibratedModel/);
});

test('a class that training lacked scores −Infinity, and a lone class ranks nothing', async () => {
  const lone = categorical(
    X.map(() => 1),
    { levels: [0, 1], ordered: true },
  );
  const scores = (await machine(new RidgeClassifier(), X, lone).fit()).decisionScores(X);
  expect(new Set(scores.of(0))).toEqual(new Set([-Infinity]));
  expect(auc(scores, y)).toBe(0.5);
});

test.each(['serial', 'threads'])(
  'evaluate ranks by them, beside measures of classes: %s',
  async (acceleration) => {
    const model = pipeline(new mlts.FillImputer(), new RidgeClassifier());
    const measures = [auc, mlts.averagePrecision, mlts.accuracy];
    const e = await evaluate(model, X, y, { resampling, measures, acceleration });
    const plain = await evaluate(model, X, y, { resampling, measure: mlts.accuracy });
    expect(e.operations).toEqual(['decisionScores', 'decisionScores', 'predict']);
    expect(e.perFold).toEqual([
      closeTo(ridge.auc, 10),
      closeTo(ridge.averagePrecision, 10),
      plain.perFold[0],
    ]);
  },
);

test('searches, comparisons, curves, bags and importances rank by them', async () => {
  const model = new RidgeClassifier();
  const options = { resampling, measure: auc };
  const range = mlts.range(model, 'lambda', { values: [1] });
  const tuned = await machine(new mlts.TunedModel({ model, range, ...options }), X, y).fit();
  expect(tuned.report().history[0].measurement[0]).toBeCloseTo(meanAuc, 10);
  expect([...tuned.decisionScores(probe)]).toEqual(
    closeTo(reference.scores.two.RidgeClassifier, 8),
  );
  const curve = await mlts.learningCurve(model, X, y, { range, ...options });
  expect(curve.test[0]).toBeCloseTo(meanAuc, 10);
  expect(String(await mlts.compare([model], X, y, options))).toContain(
    meanAuc.toPrecision(3).slice(0, 4),
  );
  const bag = await machine(
    new mlts.EnsembleModel({ model, n: 5, outOfBagMeasure: [auc] }),
    X,
    y,
  ).fit();
  expect(bag.report().outOfBag[0]).toBeGreaterThan(0.7);
  const { baseline } = await mlts.permutationImportance(tuned, X, y, { measure: auc });
  expect(baseline).toBe(auc(tuned.decisionScores(X), y));
});

test('a wrapper that changes predictions has none, and probabilities need calibration', async () => {
  const model = new RidgeClassifier();
  const changed = [
    new CalibratedModel({ model }),
    new mlts.EnsembleModel({ model }),
    pipeline(model, (yhat) => yhat),
  ];
  for (const wrapper of changed) {
    expect(mlts.traits(wrapper).operations).not.toContain('decisionScores');
  }
  await expectRejection(
    evaluate(model, X, y, { measure: mlts.logLoss }),
    'UNSUPPORTED_OPERATION',
    /CalibratedModel/,
  );
});

test("isotonic calibration of scores is scikit-learn's, also once saved", async () => {
  const model = new CalibratedModel({
    model: new RidgeClassifier(),
    method: 'isotonic',
    resampling,
  });
  const mach = await mlts.deserialize(await mlts.serialize(await machine(model, X, y).fit()));
  expect([...mach.predict(probe).pdf(1)]).toEqual(closeTo(ridge.isotonic, 8));
});

test.each(['platt', 'isotonic'])(
  '%s calibration does not depend on the order of levels',
  async (method) => {
    // Thirty copies of one column make naive Bayes so sure that its probabilities round to 1.
    const z = Array.from({ length: 400 }, (_, i) => -2.5 + i / 80);
    const labels = z.map((x, i) => (i * 0.618034) % 1 < 1 / (1 + Math.exp(-1.5 * x)));
    const copies = (values) => values.map((x) => new Array(30).fill(x));
    const folds = [0, 1].map((k) =>
      [k, 1 - k].map((side) => [...z.keys()].filter((i) => i % 2 === side)),
    );
    const model = new CalibratedModel({
      model: new mlts.GaussianNBClassifier(),
      method,
      resampling: folds,
    });
    const found = [];
    for (const levels of [
      [false, true],
      [true, false],
    ]) {
      const mach = await machine(model, copies(z), categorical(labels, { levels })).fit();
      found.push([...mach.predict(copies([-2, -0.7, 0.7, 2])).pdf(true)]);
    }
    expect(found[0]).toEqual(closeTo(found[1], 6));
    expect(found[0][3]).toBeGreaterThan(found[0][2] + 0.05);
  },
);
