import {
  categorical,
  ConstantClassifier,
  ConstantRegressor,
  Continuous,
  defineModel,
  Finite,
  machine,
  param,
  tableOf,
  univariateFinite,
  vectorOf,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';
import { anyFeatures, recordingModels } from '../helpers/models.js';

const X = { a: [1, 2, 3, 4], b: [0, 0, 1, 1] };
const y = [1, 2, 3, 6];
const row = [{ a: 0, b: 0 }];

function setUp() {
  const { log, Counter } = recordingModels();
  const model = new Counter();
  return { log, model, mach: machine(model, X, y), Counter };
}

function regressor(parts) {
  const Type = defineModel({
    name: 'Probe',
    kind: 'deterministic',
    doc: 'For one test.',
    params: { k: param.integer({ default: 0, doc: 'Anything.' }) },
    input: tableOf(Continuous),
    target: vectorOf(Continuous),
    fit: () => ({ fitted: 0 }),
    predict: (fitted, Xnew) => new Float64Array(Xnew.nRows).fill(fitted),
    ...parts,
  });
  return new Type();
}

describe('refitting', () => {
  it('does nothing, restarts warm or starts cold, as the change demands', async () => {
    const { log, model, mach } = setUp();
    expect(await mach.fit()).toBe(mach);
    await mach.fit();
    model.steps = 1;
    await mach.fit();
    model.offset = 1;
    await mach.fit();
    await mach.fit({ force: true });
    expect(log).toEqual(['cold', 'warm', 'cold', 'cold']);
    expect(mach.state).toBe(4);
  });

  it('starts cold on other rows, also the same rows in another order', async () => {
    const { log, model, mach } = setUp();
    const rows = [0, 1];
    await mach.fit({ rows });
    await mach.fit({ rows: [0, 1] });
    model.steps = 1;
    await mach.fit({ rows });
    await mach.fit({ rows: rows.reverse() });
    expect(mach.predict(row)[0]).toBe(2.5);
    await mach.fit();
    await mach.fit({ rows: [0, 1, 2, 3] });
    expect(log).toEqual(['cold', 'warm', 'cold', 'cold']);
  });

  it('starts cold when the model is of another type', async () => {
    const { mach } = setUp();
    const other = recordingModels();
    await mach.fit();
    mach.model = new other.Counter();
    await mach.fit();
    expect(other.log).toEqual(['cold']);
  });

  it('does nothing while frozen', async () => {
    const { log, model, mach } = setUp();
    await mach.fit();
    model.offset = 1;
    await mach.freeze().fit({ force: true });
    expect(log).toEqual(['cold']);
    await mach.thaw().fit();
    expect(log).toEqual(['cold', 'cold']);
  });

  it('predicts with the hyperparameters of the last fit', async () => {
    const { model, mach } = setUp();
    await mach.fit();
    model.offset = 100;
    expect(mach.predict(row)[0]).toBe(3);
  });

  it('lets overlapping calls take turns', async () => {
    const { log, model, mach } = setUp();
    const first = mach.fit();
    model.steps = 2;
    await Promise.all([first, mach.fit()]);
    expect(log).toEqual(['cold', 'warm']);
    expect(mach.predict(row)[0]).toBe(5);
  });

  it('keeps the last fit after a failure, and does not trust its cache again', async () => {
    const model = regressor({
      fit: ({ k }) => ({ fitted: k }),
      update() {
        throw new RangeError('out of luck');
      },
    });
    const mach = await machine(model, X, y).fit();
    model.k = 5;
    await expectRejection(mach.fit(), 'FIT_FAILED', 'Probe', 'out of luck');
    expect(mach.predict(row)[0]).toBe(0);
    expect((await mach.fit()).predict(row)[0]).toBe(5);
  });

  it('stops when it is aborted', async () => {
    const controller = new AbortController();
    const model = regressor({
      async fit(_model, _data, context) {
        setTimeout(() => controller.abort());
        for (;;) {
          await context.pause();
        }
      },
    });
    await expectRejection(machine(model, X, y).fit({ signal: controller.signal }), 'ABORTED');
  });
});

describe('data', () => {
  it('is copied when it is bound', async () => {
    const target = Float64Array.from(y);
    const mach = machine(setUp().model, X, target);
    target.fill(0);
    expect((await mach.fit()).predict(row)[0]).toBe(3);
  });

  it('is prepared once for all row views', async () => {
    let prepared = 0;
    const model = regressor({
      prepare(whole) {
        prepared++;
        return whole.column('a');
      },
      fit: (_model, data) => ({ fitted: data.prepared[data.rows[0]] }),
    });
    const mach = machine(model, X, y);
    expect((await mach.fit({ rows: [2, 3] })).predict(row)[0]).toBe(3);
    expect((await mach.fit({ rows: [1] })).predict(row)[0]).toBe(2);
    expect(prepared).toBe(1);
  });

  it('is matched by name, in any order and with extra columns', async () => {
    const model = regressor({ predict: (_fitted, Xnew) => Xnew.column(Xnew.names[0]) });
    const mach = await machine(model, X, y).fit();
    expect([...mach.predict({ id: ['p', 'q'], b: [9, 9], a: [5n, 6n] })]).toEqual([5, 6]);
    expect([...mach.predictRows([3, 0])]).toEqual([4, 1]);
  });

  it('multiplies row weights and class weights, and takes both for the rows', async () => {
    const classes = categorical(['p', 'p', 'q', 'q']);
    const options = { weights: [1, 2, 3, 100], classWeights: { p: 3, q: 1 } };
    const mach = await machine(new ConstantClassifier(), X, classes, options).fit({
      rows: [0, 1, 2],
    });
    expect(mach.predict(row).pdf('p')[0]).toBe(0.75);
  });

  it('adds rows with ingest', async () => {
    const model = regressor({
      fit: (_model, data) => ({ fitted: data.y.length }),
      ingest: (_model, data, previous) => ({ fitted: previous.fitted + data.X.column('a')[0] }),
    });
    const mach = await machine(model, X, y).fit();
    await mach.ingest([{ b: 0, a: 10 }], [1]);
    expect(mach.predict(row)[0]).toBe(14);
  });
});

describe('operations', () => {
  it('give the mode, mean and median of distributions', async () => {
    const numbers = await machine(new ConstantRegressor(), X, y).fit();
    const labels = await machine(new ConstantClassifier(), X, [true, true, false, true]).fit();
    expect([numbers.predictMean(row)[0], numbers.predictMedian(row)[0]]).toEqual([3, 3]);
    expect([...labels.predictMode(row)]).toEqual([true]);
    expectError(() => labels.predictMean(row), 'UNSUPPORTED_OPERATION', 'predictMode');
  });

  it("cover all levels, whichever a user's model predicts", async () => {
    const model = regressor({
      kind: 'probabilistic',
      target: vectorOf(Finite),
      predict: () => univariateFinite(['c', 'a'], [[0.9, 0.1]]),
    });
    const mach = await machine(model, anyFeatures(3), categorical(['a', 'b', 'c'])).fit();
    expect(mach.predict([{ x: 0 }]).toRows()).toEqual([[0.1, 0, 0.9]]);
    expectError(() => mach.predict(anyFeatures(2)), 'INVALID_DECLARATION', 'for 2 rows');
  });

  it('report, name importances and sort them', async () => {
    const mach = await setUp().mach.fit();
    expect(mach.report()).toEqual({ nRows: 4 });
    expect(mach.fittedParams()).toEqual({ mean: 3 });
    expect(mach.trainingLosses()).toEqual([0]);
    expect(mach.featureImportances()).toEqual([
      { feature: 'b', importance: 4 },
      { feature: 'a', importance: 1 },
    ]);
    expect(String(mach)).toMatch(/trained 1 time, bound to 4 rows\)\n {2}Counter \{/);
  });

  it('undo a transformation, matching its output by name', async () => {
    const { Shifter } = recordingModels();
    const mach = await machine(new Shifter({ by: 10 }), X).fit();
    expect(mach.inverseTransform([{ b: 1, a: 12 }]).toRows()).toEqual([{ a: 2, b: 1 }]);
  });

  it('apply a static model with no data and no fit', () => {
    const Sum = defineModel({
      name: 'Sum',
      kind: 'static',
      doc: 'Adds two vectors.',
      params: { scale: param.number({ default: 1, doc: 'A factor.' }) },
      transform: (model, a, b) => a.map((value, i) => model.scale * (value + b[i])),
    });
    expect(machine(new Sum({ scale: 2 })).transform([1, 2], [3, 4])).toEqual([8, 12]);
    expectError(() => machine(new Sum(), X), 'INVALID_OPTION', 'static');
  });
});
