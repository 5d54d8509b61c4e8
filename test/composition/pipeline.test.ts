import * as mlts from 'mlts';
import { categorical, ContinuousEncoder, DecisionTreeClassifier, FillImputer } from 'mlts';
import { loadPenguins, machine, OneHotEncoder, pipeline, Standardizer, table } from 'mlts';
import { describe, expect, it } from 'vitest';
import { traitsOf } from '../../src/core/traits.js';
import { run } from '../../src/execution/run.js';
import { predictWith } from '../../src/machines/operations.js';
import { fitFold } from '../../src/resampling/fit-folds.js';
import { expectError, expectRejection } from '../helpers/expect.js';
import { recordingModels } from '../helpers/models.js';

const X = { a: [1, 2, 3, 4], b: [0, 0, 1, 1] };
const y = [1, 2, 3, 6];
const tree = new DecisionTreeClassifier();

function setUp() {
  const { log, Counter, Shifter } = recordingModels();
  return { log, Counter, Shifter, model: pipeline({ shift: new Shifter(), count: new Counter() }) };
}

describe('a pipeline', () => {
  it('equals its steps done by hand, and forwards what its predictor can do', async () => {
    const data = loadPenguins();
    const filled = (await machine(new FillImputer(), data.X).fit()).transform(data.X);
    const encoded = (await machine(new ContinuousEncoder(), filled).fit()).transform(filled);
    const byHand = await machine(tree, encoded, data.y).fit();
    const model = pipeline(new FillImputer(), new ContinuousEncoder(), tree);
    const mach = await machine(model, data.X, data.y).fit();
    expect(mach.predict(data.X.toRows())).toEqual(byHand.predict(encoded));
    expect(mach.predictMode(data.X)).toEqual(byHand.predictMode(encoded));
    expect(mach.featureImportances()).toEqual(byHand.featureImportances());
  });

  it('uses a supervised model that can transform as an earlier step', async () => {
    const iris = mlts.loadIris();
    const projected = (await machine(new mlts.LDA(), iris.X, iris.y).fit()).transform(iris.X);
    const byHand = await machine(tree, projected, iris.y).fit();
    const mach = await machine(pipeline(new mlts.LDA(), tree), iris.X, iris.y).fit();
    expect(mach.featureImportances()).toEqual(byHand.featureImportances());
  });

  it('names listed steps after their types', () => {
    const model = pipeline(
      new Standardizer(),
      (t) => t,
      new Standardizer(),
      (t) => t,
      tree,
    );
    const names = ['standardizer', 'f', 'standardizer2', 'f2', 'decisionTreeClassifier'];
    expect(Object.keys(model)).toEqual(names);
  });

  it('reports by step name', async () => {
    const mach = await machine(setUp().model, X, y).fit();
    expect(mach.report()).toEqual({ shift: { by: 1 }, count: { nRows: 4 } });
    expect(mach.fittedParams()).toEqual({ shift: { by: 1 }, count: { mean: 3 } });
    expect(mach.trainingLosses()).toEqual([0]);
  });

  it('refits only from the step that changed', async () => {
    const { log, model } = setUp();
    const mach = await machine(model, X, y).fit();
    const refit = async () => {
      log.length = 0;
      await mach.fit();
      return log.filter((entry) => entry !== 'shift');
    };
    model.count.steps = 1;
    expect(await refit()).toEqual(['warm']);
    expect(log).toEqual(['warm']);
    model.shift.by = 2;
    expect(await refit()).toEqual(['shifter', 'cold']);
  });

  it('takes functions before and after the predictor', async () => {
    const model = pipeline({
      drop: (t) => t.drop('id'),
      tree,
      label: (yhat) => yhat.mode(),
    });
    const data = { ...X, id: [...'pqrs'] };
    const mach = await machine(model, data, categorical([...'uuvv'])).fit();
    expect([...mach.predict(data)]).toEqual([...'uuvv']);
    expect(traitsOf(model).predictionType).toBe('deterministic');
    expect(Object.keys(mach.report())).toEqual(['tree']);
  });

  it('of transformers transforms, and inverts in reverse order', async () => {
    const { Shifter } = setUp();
    const mach = await machine(
      pipeline(new Shifter({ by: 5 }), pipeline(new Standardizer())),
      X,
    ).fit();
    expect(mach.transform([{ a: 2.5, b: 0.5 }]).toRows()).toEqual([{ a: 0, b: 0 }]);
    expect(mach.inverseTransform([{ a: 0, b: 0 }]).toRows()).toEqual([{ a: 2.5, b: 0.5 }]);
  });

  it('gives weights and the target only to steps that take them', async () => {
    const seen = [];
    const Spy = mlts.defineModel({
      name: 'Spy',
      kind: 'unsupervised',
      doc: 'Trains the next step on other rows than it gives later.',
      params: {},
      input: mlts.tableOf(mlts.Continuous),
      target: mlts.vectorOf(mlts.Continuous),
      targetInFit: true,
      fit(_model, data) {
        seen.push([data.X.names, [...data.y], data.weights]);
        return { fitted: null, trainingOutput: table({ crossFitted: data.y }) };
      },
      transform: (_fitted, Xnew) => Xnew,
    });
    const { Counter } = setUp();
    const model = pipeline(pipeline(new Spy()), new Spy(), new Counter());
    const mach = await machine(model, X, y, { weights: [1, 1, 2, 0] }).fit();
    expect(seen).toEqual([
      [['a', 'b'], y.slice(0, 3), undefined],
      [['crossFitted'], y.slice(0, 3), undefined],
    ]);
    expect(mach.fittedParams().counter.mean).toBe(2.25);
  });

  it('lets an unseen level through to the step that handles it', async () => {
    const colours = { colour: categorical(['black', 'white', null]) };
    const encode = (unseen) =>
      machine(pipeline(new FillImputer(), new OneHotEncoder({ unseen })), colours).fit();
    const [lenient, strict] = [await encode('ignore'), await encode('error')];
    const red = [{ colour: 'red' }];
    expect(lenient.transform(red).toRows()).toEqual([{ colour__black: 0, colour__white: 0 }]);
    expectError(() => strict.transform(red), 'UNSEEN_LEVEL', "'red'");
  });

  it('has the iteration parameter of its predictor', () => {
    expect(traitsOf(pipeline({ outer: setUp().model })).iterationParameter).toBe(
      'outer.count.steps',
    );
  });

  it('transforms the rows of a memo once for as long as its transformers stand', async () => {
    const { log, model } = setUp();
    const mach = await machine(model, X, y).fit();
    const [rows, memo] = [table(X), {}];
    const shiftsOfPredicting = async () => {
      await mach.fit();
      log.length = 0;
      predictWith(mach.requireFit('test'), rows, { memo });
      return log.length;
    };
    expect(await shiftsOfPredicting()).toBe(1);
    model.count.steps = 1;
    expect(await shiftsOfPredicting()).toBe(0);
    model.shift.by = 3;
    expect(await shiftsOfPredicting()).toBe(1);
  });

  it('trains an unchanged step once a fold, where a search allows reuse', async () => {
    const { log, model, Counter } = setUp();
    const folds = new mlts.CV({ nFolds: 2 }).trainTestPairs([0, 1, 2, 3]);
    const plan = { data: { X: table(X), y: Float64Array.from(y) }, folds, isSearch: true };
    const candidates = [1, 2, 3].map((offset) => model.with({ count: new Counter({ offset }) }));
    const jobs = candidates.flatMap((candidate) =>
      [0, 1].map((fold) => ({ model: candidate, fold })),
    );
    const results = await run('test', {}, (context) => context.map(fitFold, plan, jobs));
    expect(results.map(({ yhat }) => yhat[0])).toEqual([5.5, 2.5, 6.5, 3.5, 7.5, 4.5]);
    expect(log.filter((entry) => entry === 'shifter')).toHaveLength(2);
  });
});

describe('bad steps', () => {
  const { Counter } = setUp();

  it.each([
    [{}, 'at least one step'],
    [{ scale: Standardizer }, 'a model built with new'],
    [{ tree, second: tree }, "'tree' has no transform"],
    [{ tree, scale: new Standardizer() }, "'scale' learns, but follows the supervised step"],
    [{ with: tree }, 'not the name of a method'],
    [{ 1: tree }, 'each name'],
    [{ 'a.b': tree }, 'no dot'],
  ])('are refused: %#', (steps, message) => {
    expectError(() => pipeline(steps), 'INVALID_OPTION', message);
  });

  it('are named when they fail', async () => {
    const gapped = pipeline({ scale: new Standardizer(), count: new Counter() });
    const filtering = pipeline({ head: (t) => t.selectRows([0]), count: new Counter() });
    const attempt = machine(gapped, { a: [1, null, 3, 4] }, y).fit();
    await expectRejection(attempt, 'MISSING_VALUES', "Step 'count'", "'a'");
    await expectRejection(machine(filtering, X, y).fit(), 'LENGTH_MISMATCH', "Step 'head'");
  });
});
