// What a second call may, and may not, take over from the first.
import v8 from 'node:v8';
import vm from 'node:vm';
import * as mlts from 'mlts';
import { GradientBoostingRegressor, machine, pipeline, SGDRegressor } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectRejection } from '../helpers/expect.js';

const { X, y } = mlts.makeRegression({ n: 150, p: 3 });
const cold = async (model) => (await machine(model, X, y).fit()).predict(X);

const regressor = (parts) =>
  mlts.defineModel({
    name: 'Regressor',
    kind: 'deterministic',
    doc: 'Predicts 0.',
    params: {},
    input: mlts.tableOf(mlts.Continuous),
    target: mlts.vectorOf(mlts.Continuous),
    predict: (_, rows) => new Float64Array(rows.nRows),
    ...parts,
  });

describe('a refit', () => {
  it.each([50, 55])(
    'to %i rounds drops none of a booster that has changed its rate',
    async (nRounds) => {
      const model = new GradientBoostingRegressor({ nRounds: 50, learningRate: 0.3 });
      const mach = await machine(model, X, y).fit();
      Object.assign(model, { nRounds: 60, learningRate: 0.01 });
      await mach.fit();
      expect(mach.predict(X)).not.toEqual(await cold(model));
      model.nRounds = nRounds;
      expect((await mach.fit()).predict(X)).toEqual(await cold(model));
    },
  );

  it.each(['serial', 'threads'])(
    'goes on under a new rate after a fit that was %s',
    async (acceleration) => {
      const booster = () => new GradientBoostingRegressor({ nRounds: 10, learningRate: 0.3 });
      const alone = await machine(booster(), X, y).fit();
      const vote = await machine(
        new mlts.VotingModel({ a: booster(), b: booster(), weights: [1, 0] }),
        X,
        y,
      ).fit({ acceleration });
      for (const model of [alone.model, vote.model.a]) {
        Object.assign(model, { nRounds: 15, learningRate: 0.01 });
      }
      expect((await vote.fit({ acceleration })).predict(X)).toEqual((await alone.fit()).predict(X));
    },
  );

  it("notices a change inside an instance of the user's class, but not its own doing", async () => {
    class LastRows {
      settings = { n: 10 };
      calls = 0;
      trainTestPairs(rows) {
        this.calls++;
        return [[rows.slice(0, -this.settings.n), rows.slice(-this.settings.n)]];
      }
    }
    const resampling = new LastRows();
    const search = new mlts.TunedModel({ models: [new mlts.KNNRegressor()], resampling });
    const mach = await machine(pipeline({ scale: new mlts.Standardizer(), search }), X, y).fit();
    await mach.fit();
    expect([mach.state, resampling.calls]).toEqual([1, 1]);
    resampling.settings.n = 50;
    const loss = (one) => one.report().search.bestHistoryEntry.loss;
    expect(loss(await mach.fit())).toBe(loss(await machine(mach.model, X, y).fit()));
    expect(mach.state).toBe(2);
  });

  it('is not reached through the model in a report', async () => {
    const stack = new mlts.Stack({
      metalearner: new mlts.LinearRegressor(),
      measures: [mlts.rms],
      knn: new mlts.KNNRegressor(),
    });
    const mach = await machine(stack, X, y).fit();
    const before = mach.predict(X);
    mach.report().evaluations.knn.model.k = 60;
    expect(mach.predict(X)).toEqual(before);
  });

  it('that waits for its turn can be aborted, and lets no later one overtake', async () => {
    const log = [];
    let finish;
    const gate = new Promise((resolve) => (finish = resolve));
    const Slow = regressor({
      async fit() {
        log.push('start');
        await gate;
        log.push('end');
        return { fitted: 0 };
      },
    });
    const mach = machine(new Slow(), X, y);
    const controller = new AbortController();
    const [first, second, third] = [{}, { signal: controller.signal }, { force: true }].map(
      (options) => mach.fit(options),
    );
    controller.abort();
    await expectRejection(second, 'ABORTED');
    await new Promise((resolve) => setTimeout(resolve));
    finish();
    await Promise.all([first, third]);
    expect(log).toEqual(['start', 'end', 'start', 'end']);
  });
});

describe('ingest', () => {
  const more = mlts.makeRegression({ n: 100, p: 3, rng: 2 });
  const after = async (model, change) => {
    const mach = await machine(model, X, y).fit();
    change(mach.model);
    return (await mach.ingest(more.X, more.y)).predict(X);
  };

  it('learns under the present options, also inside wrappers', async () => {
    const strong = await after(new SGDRegressor(), (sgd) => (sgd.lambda = 50));
    expect(strong).not.toEqual(await after(new SGDRegressor(), () => {}));
    const same = { transformer: (z) => z, inverse: (z) => z };
    const wrapped = new mlts.TransformedTargetModel({
      model: pipeline({ sgd: new SGDRegressor() }),
      ...same,
    });
    expect(await after(wrapped, ({ model }) => (model.sgd.lambda = 50))).toEqual(strong);
  });

  it('makes its options those of the last fit', async () => {
    const mach = await machine(new SGDRegressor(), X, y).fit();
    const { lambda } = mach.model;
    mach.model.lambda = 50;
    const ingested = (await mach.ingest(more.X, more.y)).predict(X);
    expect((await mach.fit()).predict(X)).toEqual(ingested);
    mach.model.lambda = lambda;
    expect((await mach.fit()).predict(X)).toEqual(await cold(mach.model));
  });

  it.each([
    ["'hidden'", new mlts.MLPRegressor({ epochs: 1 }), (model) => (model.hidden = [3])],
    [
      "'scale'",
      pipeline({ scale: new mlts.Standardizer(), sgd: new SGDRegressor() }),
      (model) => (model.scale.features = ['x1']),
    ],
    [
      "'models'",
      new mlts.TunedModel({ models: [new SGDRegressor()] }),
      (model) => (model.models[0].lambda = 1),
    ],
  ])('refuses a change of %s, which further rows cannot follow', async (option, model, change) => {
    await expectRejection(after(model, change), 'INVALID_OPTION', option, 'Change it back');
  });
});

describe('a prepared form', () => {
  v8.setFlagsFromString('--expose-gc');
  const collectGarbage = vm.runInNewContext('gc');

  it('is made once for all folds, and does not stay with the table', async () => {
    const forms = [];
    const Preparing = regressor({
      prepare() {
        const form = {};
        forms.push(new WeakRef(form));
        return form;
      },
      fit: (_, { prepared }) => ({ fitted: Object.keys(prepared) }),
    });
    const e = await mlts.evaluate(new Preparing(), X, y);
    await machine(new Preparing(), X, y)
      .fit({ rows: [0, 1] })
      .then(() => undefined);
    await new Promise((resolve) => setTimeout(resolve));
    collectGarbage();
    expect(forms.map((form) => form.deref())).toEqual([undefined, undefined]);
    expect(e.trainTestRows).toHaveLength(6);
  });
});
