import * as mlts from 'mlts';
import { IteratedModel, l1, machine, NumberLimit, NumberSinceBest, pipeline, Step } from 'mlts';
import { checkModel } from 'mlts/testing';
import { describe, expect, it } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';
import { recordingModels, span } from '../helpers/models.js';

// Seven training rows of 0 and three held-out rows of 37: a Counter's loss is |steps − 37|.
const X = { a: span(1, 10), b: span(1, 10) };
const y = [0, 0, 0, 0, 0, 0, 0, 37, 37, 37];
const until = (...criteria) => [new Step(), ...criteria];

function setUp(options) {
  const { log, Counter, Shifter } = recordingModels();
  const model = new IteratedModel({ model: new Counter({ steps: 500 }), measure: l1, ...options });
  return { log, Counter, Shifter, model, mach: machine(model, X, y) };
}

describe('IteratedModel', () => {
  it.each([
    ['a limit', [new NumberLimit(40), new NumberSinceBest(5)], 40],
    ['patience', [new NumberLimit(90), new NumberSinceBest(5)], 42],
  ])('chooses the best count when %s ends training', async (_name, criteria, nIterations) => {
    const { model, mach } = setUp({ controls: until(...criteria) });
    const report = (await mach.fit()).report();
    expect(report).toMatchObject({ bestIteration: 37, nIterations, bestReport: { nRows: 10 } });
    expect([report.bestModel.steps, model.model.steps]).toEqual([37, 500]);
    expect([...report.losses].slice(35, 38)).toEqual([1, 0, 1]);
    expect(mach.predictRows([0])[0]).toBe(37 + 11.1);
  });

  it('keeps the measured fit of the best count if retrain is off', async () => {
    const { mach } = setUp({ controls: until(new mlts.Patience(2)), retrain: false });
    expect((await mach.fit()).predictRows([0])[0]).toBe(37);
  });

  it('negates scores', async () => {
    const closeness = mlts.defineMeasure({
      name: 'closeness',
      doc: 'Higher is better.',
      orientation: 'score',
      predictionKind: 'point',
      target: mlts.vectorOf(mlts.Continuous),
      perRow: (yhat, truth) => 100 - Math.abs(yhat - truth),
    });
    const { mach } = setUp({ controls: until(new NumberSinceBest(2)), measure: closeness });
    expect((await mach.fit()).report().bestIteration).toBe(37);
  });

  it('splits once, resumes each step, and fits and applies earlier steps once', async () => {
    const { log, Counter, Shifter } = setUp();
    const splits = new Set();
    const watcher = new mlts.WithEvaluationDo((e) => splits.add(String(e.trainTestRows)));
    const model = new IteratedModel({
      model: pipeline({ shift: new Shifter(), inner: pipeline({ count: new Counter() }) }),
      controls: until(new NumberLimit(100), watcher),
      resampling: new mlts.Holdout({ shuffle: true }),
      retrain: false,
    });
    await machine(model, X, y).fit();
    const count = (entry) => log.filter((logged) => logged === entry).length;
    expect([splits.size, count('cold'), count('warm'), count('shifter')]).toEqual([1, 1, 99, 1]);
    // One row for the layout of its output, then the training rows and the held-out rows.
    expect(count('shift')).toBe(3);
  });

  it('goes on where it stopped when only controls change', async () => {
    const { log, model, mach } = setUp({ controls: until(new NumberLimit(30)), retrain: false });
    await mach.fit();
    model.controls = until(new NumberLimit(10));
    expect((await mach.fit()).report()).toMatchObject({ nIterations: 40, bestIteration: 37 });
    expect(log.filter((entry) => entry === 'cold')).toHaveLength(1);
  });

  it('picks up a change of the inner model', async () => {
    const { model, mach } = setUp({ controls: until(new NumberLimit(10)), retrain: false });
    await mach.fit();
    model.model.offset = 22;
    expect((await mach.fit()).report().bestModel).toMatchObject({ steps: 15, offset: 22 });
  });

  it('watches training losses when there is no resampling', async () => {
    const options = { controls: until(new mlts.Patience(3)), resampling: null, measure: null };
    const report = (await setUp(options).mach.fit()).report();
    expect([...report.losses]).toEqual([1, 2, 3, 4]);
    expect(report.bestReport.nRows).toBe(10);
  });

  it('averages over the folds of a cross-validation', async () => {
    const resampling = new mlts.CV({ nFolds: 2 });
    const { Counter, mach } = setUp({ controls: until(new NumberLimit(1)), resampling });
    const e = await mlts.evaluate(new Counter({ steps: 1 }), X, y, { resampling, measure: l1 });
    expect((await mach.fit()).report().losses[0]).toBe(e.get(l1));
  });

  it('shows callbacks the machine, and retraces their changes on all rows', async () => {
    const seen = [];
    const controls = [
      new Step(2),
      new mlts.WithMachineDo((mach) => seen.push(mach.predictRows([0])[0])),
      new mlts.WithReportDo((report) => seen.push(report.nRows)),
      new mlts.WithFittedParamsDo((fitted) => seen.push(fitted.mean)),
      new mlts.WithModelDo((model) => (model.offset = 1)),
      new NumberLimit(3),
    ];
    const { log, mach } = setUp({ controls });
    await mach.fit();
    expect(seen).toEqual([2, 7, 0, 5, 7, 0, 7, 7, 0]);
    expect(log).toEqual(['cold', 'cold', 'warm', 'cold', 'cold']);
  });

  it('conforms, and gives the same numbers on threads', async () => {
    const forest = new mlts.RandomForestClassifier();
    const model = new IteratedModel({ model: forest, controls: [new Step(2), new NumberLimit(3)] });
    await checkModel(model);
    const iris = mlts.loadIris();
    const resampling = new mlts.CV({ nFolds: 2, rng: 1 });
    const losses = async (acceleration) =>
      (await mlts.evaluate(model, iris.X, iris.y, { resampling, acceleration })).reportPerFold;
    expect(await losses('threads')).toEqual(await losses('serial'));
  });

  it('refuses what cannot be iterated or watched', async () => {
    const { Counter } = setUp();
    const model = new Counter();
    const forest = new mlts.RandomForestRegressor();
    const refuses = (options, pattern) =>
      expectError(() => new IteratedModel(options), 'INVALID_OPTION', pattern);
    refuses({ model: new mlts.ConstantRegressor() }, 'declares no iteration parameter');
    refuses({ model, iterationParameter: 'offset' }, "no integer option 'offset'");
    refuses({ model, controls: [new NumberLimit()] }, 'new Step()');
    refuses({ model: forest, resampling: null }, 'no training losses');
    const early = setUp({ controls: [new mlts.Patience(), new Step()] });
    await expectRejection(early.mach.fit(), 'NOT_FITTED', 'Put Step before');
  });
});

it('measures each step of a booster as a fit of that many rounds would be measured', async () => {
  const x = Float64Array.from({ length: 80 }, (_, i) => Math.sin(i));
  const labels = Array.from(x, (value, i) => value + Math.cos(7 * i) > 0);
  const booster = new mlts.GradientBoostingClassifier({ maxDepth: 2 });
  const model = mlts.pipeline({ impute: new mlts.FillImputer(), booster });
  const resampling = new mlts.Holdout({ fractionTrain: 0.7 });
  const shown = [];
  const keeping = mlts.defineMeasure({
    name: 'keeping',
    doc: 'Keeps what it is shown.',
    predictionKind: 'distribution',
    target: mlts.vectorOf(mlts.Finite),
    orientation: 'loss',
    compute: (yhat, y) => shown.push([yhat, y]),
  });
  const iterated = (measure) => {
    const controls = [new mlts.Step(1), new mlts.NumberLimit(4)];
    const wrapper = new mlts.IteratedModel({ model, controls, resampling, measure });
    return mlts.machine(wrapper, { x }, labels).fit();
  };
  const { losses } = (await iterated(mlts.logLoss)).report();
  await iterated(keeping);
  const perRow = shown.map(([yhat, y]) => mlts.logLoss.perObservation(yhat, y));
  expect(shown.map(([yhat, y]) => mlts.logLoss(yhat, y))).toEqual(Array.from(losses));
  expect(perRow[0]).not.toEqual(perRow[3]);
  const cold = model.with({ booster: booster.with({ nRounds: 4 }) });
  const scored = await mlts.evaluate(cold, { x }, labels, { resampling, measure: mlts.logLoss });
  expect(losses[3]).toBe(scored.get(mlts.logLoss));
});

it('the default controls stop a model that has stopped learning', async () => {
  const x = Array.from({ length: 100 }, (_, row) => row % 10);
  const model = new IteratedModel({ model: new mlts.GradientBoostingClassifier() });
  model.controls = [...model.controls, new mlts.NumberLimit(2000)];
  const { stoppedBy } = (
    await machine(
      model,
      { x },
      x.map((value) => value < 5),
    ).fit()
  ).report();
  expect(stoppedBy).toEqual(['Patience: the loss has not moved in 100 cycles.']);
});

it('Patience waits out a level loss while the training loss still falls', async () => {
  let steps = 0;
  const learner = { train: () => steps++, loss: () => 1, trainingLosses: () => [1 / steps] };
  await mlts.trainWithControls(learner, [
    new mlts.Step(),
    new mlts.Patience(),
    new mlts.NumberLimit(300),
  ]);
  expect(steps).toBe(300);
});
