import * as mlts from 'mlts';
import { defineComposite, machine, node, param } from 'mlts';
import { checkModel } from 'mlts/testing';
import { describe, expect, it } from 'vitest';
import { expectError } from '../helpers/expect.js';
import { recordingModels } from '../helpers/models.js';

const DATA = { a: [1, 2, 3, 4], b: [0, 0, 1, 1] };
const TARGET = [1, 2, 3, 6];

const declaration = {
  name: 'Residual',
  kind: 'deterministic',
  doc: 'A second model corrects a share of what the first gets wrong.',
  params: {
    first: param.model({ doc: 'Predicts the target.' }),
    second: param.model({ doc: 'Predicts the residuals.' }),
    share: param.number({ default: 1, doc: 'How much of the residual is learned.' }),
  },
  input: mlts.tableOf(mlts.Infinite),
  target: mlts.vectorOf(mlts.Continuous),
  iterationParameter: 'second.steps',
  network(model, { X, y }) {
    const guess = machine(model.first, X, y).predict(X);
    const residuals = node(
      (truth, yhat) => truth.map((t, i) => model.share * (t - yhat[i])),
      y,
      guess,
    );
    const second = machine(model.second, X, residuals);
    return {
      predict: node((a, b) => a.map((value, i) => value + b[i]), guess, second.predict(X)),
      featureImportances: second,
      report: { largest: node((values) => Math.max(...values), residuals) },
    };
  },
};
const Residual = defineComposite(declaration);

function setUp() {
  const { log, Counter } = recordingModels();
  const model = new Residual({
    first: new Counter({ offset: -4 }),
    second: new Counter(),
    share: 0.5,
  });
  return { log, model, mach: machine(model, DATA, TARGET) };
}

describe('a composite', () => {
  it('predicts, and reports by the names of its options', async () => {
    const mach = await setUp().mach.fit();
    expect([...mach.predict([{ b: 0, a: 0 }])]).toEqual([1]);
    expect(mach.report()).toEqual({ first: { nRows: 4 }, second: { nRows: 4 }, largest: 3.5 });
    expect(mach.fittedParams()).toEqual({ first: { mean: 3 }, second: { mean: 2 } });
    expect(mach.featureImportances()[0].feature).toBe('b');
    expectError(() => mach.transform(DATA), 'UNSUPPORTED_OPERATION', 'predict, featureImportances');
  });

  it('refits only what a change reaches, even through a closure', async () => {
    const { log, model, mach } = setUp();
    const refit = async () => {
      log.length = 0;
      await mach.fit();
      return [...log, mach.predictRows([0])[0]];
    };
    await refit();
    model.second.steps = 1;
    expect(await refit()).toEqual(['warm', 2]);
    model.share = 1;
    expect(await refit()).toEqual(['cold', 4]);
    model.first.steps = 1;
    expect(await refit()).toEqual(['warm', 'cold', 4]);
  });

  it('conforms, nests and iterates like any model', async () => {
    const trees = [1, 2].map((maxDepth) => new mlts.DecisionTreeRegressor({ maxDepth }));
    const Plain = defineComposite({ ...declaration, iterationParameter: null });
    await checkModel(new Plain({ first: trees[0], second: trees[1] }));
    const iterated = new mlts.IteratedModel({
      model: mlts.pipeline({ scale: new mlts.Standardizer(), inner: setUp().model }),
      controls: [new mlts.Step(), new mlts.NumberSinceBest(2)],
    });
    const mach = await machine(iterated, DATA, TARGET).fit();
    expect(mach.report().bestModel.inner.second.steps).toBe(6);
  });

  it('is refused if it would need the target to predict', () => {
    const Leaky = defineComposite({ ...declaration, network: (_model, { y }) => ({ predict: y }) });
    const model = new Leaky({ ...setUp().model });
    expectError(() => machine(model, DATA, TARGET), 'INVALID_DECLARATION', 'X alone');
  });
});
