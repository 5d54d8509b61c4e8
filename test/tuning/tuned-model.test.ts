import * as mlts from 'mlts';
import {
  accuracy,
  CV,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  evaluate,
  Grid,
  loadIris,
  logLoss,
  machine,
  mae,
  pipeline,
  range,
  rsq,
  StratifiedCV,
  TunedModel,
  TuningAborted,
} from 'mlts';
import { checkModel } from 'mlts/testing';
import { describe, expect, it } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';
import { recordingModels } from '../helpers/models.js';
import { takeWarnings } from '../helpers/warnings.js';
import { probe, search, stated, tuner, X, y } from './helpers.js';

const iris = loadIris();
const tree = new DecisionTreeClassifier();
const depths = range(tree, 'maxDepth', { lower: 1, upper: 4 });
const resampling = new StratifiedCV({ nFolds: 3, rng: 1 });
const inOrder = new Grid({ shuffle: false });
const over = (model, values, path = 'a') => ({
  model,
  range: range(model, path, { values }),
  tuning: inOrder,
});

describe('the winner', () => {
  it('has the highest score, as evaluate gives it, and is trained on all rows', async () => {
    const measures = [accuracy, logLoss];
    const tuned = new TunedModel({
      model: tree,
      range: depths,
      tuning: inOrder,
      resampling,
      measures,
    });
    const mach = await machine(tuned, iris.X, iris.y).fit();
    const { history, bestModel, bestHistoryEntry, stoppedBy } = mach.report();
    for (const entry of history) {
      const e = await evaluate(entry.model, iris.X, iris.y, { resampling, measures });
      expect([entry.measurement, entry.perFold]).toEqual([e.measurement, e.perFold]);
    }
    const scores = history.map(({ measurement }) => measurement[0]);
    expect(bestHistoryEntry).toBe(history[scores.indexOf(Math.max(...scores))]);
    expect(mach.trainingLosses()).toEqual(
      scores.map((_, i) => -Math.max(...scores.slice(0, i + 1))),
    );
    const alone = await machine(bestModel, iris.X, iris.y).fit();
    expect(mach.predict(iris.X).toRows()).toEqual(alone.predict(iris.X).toRows());
    expect(mach.featureImportances()).toEqual(alone.featureImportances());
    expect(stoppedBy).toBe('n');
    expect(tuned.model).toEqual(new DecisionTreeClassifier());
    expect(String(history)).toMatch(/^4 candidates.*\n +# +maxDepth +accuracy +logLoss\n[^]*\n\* /);
  });

  it('is the earliest of equals, and follows measureWeights', async () => {
    const { model } = probe(({ a }) => a);
    expect((await search({ ...over(model, [2, -1, 1]), measure: mae })).bestModel.a).toBe(-1);
    const weighted = { measure: null, measures: [stated, mae], measureWeights: [1, 3] };
    const { history } = await search({ ...over(model, [-2, 1]), ...weighted });
    expect(history.map(({ loss }) => loss)).toEqual([4, 4]);
  });

  it('may be one of a list of models, with a warning if their predictions differ in kind', async () => {
    const data = mlts.makeRegression({ n: 40 });
    const models = [new mlts.ConstantRegressor(), new DecisionTreeRegressor()];
    const mach = await machine(
      new TunedModel({ models, resampling: new mlts.InSample(), measure: rsq }),
      data.X,
      data.y,
    ).fit();
    expect(mach.report().bestModel).toEqual(models[1]);
    expect(takeWarnings()).toEqual([expect.stringMatching(/depends on the winner/)]);
  });

  it('cannot predict without trainBest', async () => {
    const mach = await tuner(over(probe().model, [1])).fit();
    expectError(() => mach.predict(X), 'NOT_FITTED', /trainBest/);
  });
});

describe('failed candidates', () => {
  const { model } = probe(({ a }) => {
    if (a < 0) {
      throw new Error(`${a} is negative`);
    }
    return a === 0 ? NaN : a;
  });

  it('rank last, with one warning', async () => {
    const { history, bestModel } = await search(over(model, [-1, 0, 5]));
    expect(history.map(({ error }) => error)).toEqual([
      expect.stringMatching(/-1 is negative/),
      expect.any(String),
      null,
    ]);
    expect(bestModel.a).toBe(5);
    expect(
      takeWarnings().filter((text) => /2 of 3 candidates failed.*-1 is negative/.test(text)),
    ).toHaveLength(1);
  });

  it('include those whose options the model refuses', async () => {
    const { history } = await search({ ...over(model.with({ a: 1 }), ['plaid', 'red'], 'colour') });
    expect(history[0].error).toMatch(/plaid is no colour/);
    expect(takeWarnings()).toHaveLength(1);
  });

  it('are an error when there is no other', async () => {
    await expectRejection(search(over(model, [-2, -1])), 'FIT_FAILED', /-2 is negative/);
  });
});

it.each([
  [{}, /either model/],
  [{ model: tree, models: [tree] }, /either model/],
  [{ models: [tree], range: depths }, /as they are/],
  [{ model: new mlts.ConstantClassifier(), range: depths }, /no option 'maxDepth'/],
  [{ model: new mlts.Standardizer() }, /does not predict/],
  [{ model: tree, n: Infinity }, /timeLimit/],
  [{ model: tree, timeLimit: 5 }, /seconds/],
  [{ model: tree, measures: [accuracy], measureWeights: [1, 1] }, /one number for each/],
])('refuses bad options %#', (options, message) => {
  expectError(() => new TunedModel(options), 'INVALID_OPTION', message);
});

it('uses declared ranges at any depth, but not an iteration count that is controlled', async () => {
  const model = new mlts.IteratedModel({
    model: pipeline({ booster: new mlts.GradientBoostingClassifier() }),
    controls: [new mlts.Step(1), new mlts.NumberLimit(2)],
  });
  const mach = await machine(new TunedModel({ model, n: 2, resampling }), iris.X, iris.y).fit();
  const paths = Object.keys(mach.report().history[0].params);
  expect(paths).toContain('model.booster.learningRate');
  expect(paths).not.toContain('model.booster.nRounds');
  await expectRejection(search({ model: probe().model }), 'INVALID_OPTION', /declares no ranges/);
});

it('trains an unchanged pipeline step once a fold, also across batches', async () => {
  const { log, Counter, Shifter } = recordingModels();
  const model = pipeline({ shift: new Shifter(), count: new Counter() });
  const offsets = range(model, 'count.offset', { lower: 0, upper: 1 });
  const tuning = new mlts.TPE({ nStartup: 2 });
  const tuned = new TunedModel({
    model,
    range: offsets,
    tuning,
    n: 6,
    resampling: new CV({ nFolds: 3 }),
  });
  await machine(tuned, { a: X.x }, y).fit();
  expect(['shifter', 'cold'].map((event) => log.filter((x) => x === event).length)).toEqual([
    4, 19,
  ]);
});

describe('stopping early', () => {
  it('keeps the history on abort, and continues from it, even inside a pipeline on some rows', async () => {
    const { model, fits } = probe();
    const options = {
      model,
      range: range(model, 'a', { lower: 0, upper: 1 }),
      tuning: new mlts.LatinHypercube(),
      n: 8,
      measure: stated,
    };
    const build = () =>
      machine(pipeline({ copy: (t) => t.select(['x']), tuned: new TunedModel(options) }), X, y);
    const rows = [9, 8, 7, 6, 5, 4];
    const controller = new AbortController();
    const onProgress = ({ done }) => done === 3 && controller.abort();
    const mach = build();
    const error = await mach.fit({ rows, signal: controller.signal, onProgress }).catch((e) => e);
    expect(error).toBeInstanceOf(TuningAborted);
    expect([error.code, error.history.length]).toEqual(['ABORTED', 3]);
    await mach.fit({ rows });
    expect(fits).toHaveLength(9);
    expect(mach.report().tuned.history).toEqual(
      (await build().fit({ rows })).report().tuned.history,
    );
  });

  it('stops at the time limit, after at least one candidate', async () => {
    const { model } = probe();
    const options = { model, range: range(model, 'a', { lower: 0, upper: 1 }), n: Infinity };
    const { history, stoppedBy } = await search({ ...options, timeLimit: { seconds: 1e-9 } });
    expect([history.length, stoppedBy]).toEqual([1, 'timeLimit']);
  });

  it('can be left to IteratedModel', async () => {
    const { model, fits } = probe();
    const inner = new TunedModel({ ...over(model, [3, 2, 1, 4, 5, 6, 7]), measure: stated });
    const controls = [new mlts.Step(1), new mlts.NumberSinceBest(2)];
    const mach = await machine(
      new mlts.IteratedModel({ model: inner, controls, resampling: null }),
      X,
      y,
    ).fit();
    expect(mach.report().bestReport.bestModel.a).toBe(1);
    expect(fits.filter(({ rows }) => rows.length < 12).map(({ a }) => a)).toEqual([3, 2, 1, 4, 5]);
  });
});

it('gives the same on threads as serially, also nested', async () => {
  const inner = new TunedModel({
    model: tree,
    range: depths,
    tuning: new mlts.TPE({ nStartup: 2 }),
    n: 4,
    resampling,
  });
  const leaves = range(inner, 'model.minSamplesLeaf', { values: [1, 20] });
  const outer = new TunedModel({ model: inner, range: leaves, tuning: inOrder, resampling });
  const results = async (acceleration) => {
    const e = await evaluate(inner, iris.X, iris.y, { resampling, acceleration });
    const { history } = (await machine(outer, iris.X, iris.y).fit({ acceleration })).report();
    return [e.perFold, e.reportPerFold, String(e.reportPerFold[0].history), history];
  };
  expect(await results('threads')).toEqual(await results('serial'));
});

it.each([
  ['a classifier', new TunedModel({ model: tree, range: depths, n: 2 })],
  [
    'a list of regressors',
    new TunedModel({ models: [1, 3].map((maxDepth) => new DecisionTreeRegressor({ maxDepth })) }),
  ],
])('conforms around %s', async (_name, tuned) => {
  expect((await checkModel(tuned)).model).toBe('TunedModel');
});

describe('saving', () => {
  const reloaded = async (mach) => mlts.deserialize(await mlts.serialize(mach));

  it('keeps predictions and history, though the search used functions', async () => {
    const ranges = [
      range(tree, 'maxDepth', { lower: 1, upper: 2, scale: (x) => 2 * x }),
      range(tree, 'ccpAlpha', { lower: 0, upper: 0.1, prior: (uniform) => uniform() / 10 }),
    ];
    const tuning = { propose: (state) => new mlts.RandomSearch().propose(state) };
    const tuned = new TunedModel({ model: tree, ranges, tuning, n: 3, resampling });
    const mach = await machine(tuned, iris.X, iris.y).fit();
    const loaded = await reloaded(mach);
    expect(loaded.predict(iris.X).toRows()).toEqual(mach.predict(iris.X).toRows());
    expect(loaded.report()).toEqual(mach.report());
    expect(String(loaded.report().history)).toBe(String(mach.report().history));
  });

  it('does not grow with the rows', async () => {
    const sizeFor = async (n) => {
      const data = mlts.makeRegression({ n });
      const tuned = new TunedModel({
        models: [new mlts.ConstantRegressor()],
        resampling: new CV(),
      });
      return (await mlts.serialize(await machine(tuned, data.X, data.y).fit())).length;
    };
    expect(await sizeFor(1000)).toBeLessThan((await sizeFor(50)) + 20);
  });
});
