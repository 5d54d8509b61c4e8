import * as mlts from 'mlts';
import { defineWrapper, machine, param, pipeline, traits } from 'mlts';
import { checkModel } from 'mlts/testing';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const { X, y } = mlts.makeRegression({ n: 120, p: 2 });
const Plain = defineWrapper({ name: 'Plain', doc: 'Does what its model does.' });

const Debiased = defineWrapper({
  name: 'Debiased',
  doc: 'Subtracts the mean held-out error.',
  params: { share: param.number({ doc: 'How much of it.', default: 1 }) },
  async fit({ model, share }, data, context) {
    const [[train, test]] = context.folds(new mlts.Holdout({ rng: 1 }), data);
    const inner = await context.train(model, context.take(data, train));
    const held = context.take(data, test);
    const errors = context.predict(inner, held.X).map((value, row) => value - held.y.at(row));
    const total = (values) =>
      values.reduce((sum, value, row) => sum + value * (held.weights?.[row] ?? 1), 0);
    return { fitted: { inner, bias: (share * total(errors)) / total(errors.map(() => 1)) } };
  },
  predict: ({ bias }, yhat) => yhat.map((value) => value - bias),
});

const Halves = defineWrapper({
  name: 'Halves',
  doc: 'Averages a model of each half of the rows.',
  async fit({ model }, data, context) {
    const members = [];
    for (const [train] of context.folds(new mlts.CV({ nFolds: 2 }), data)) {
      members.push(await context.train(model, context.take(data, train)));
    }
    return { fitted: { members } };
  },
  members: ({ members }) => members,
});

describe("a user's wrapper", () => {
  const booster = new mlts.GradientBoostingRegressor({ nRounds: 5 });

  it.each([
    new Plain({ model: new mlts.SGDClassifier() }),
    new Plain({ model: new mlts.PCA() }),
    new Plain({ model: new mlts.TargetEncoder() }),
    new Plain({ model: new mlts.KNNDetector() }),
    new Debiased({ model: booster }),
    new Halves({ model: new mlts.RidgeRegressor() }),
  ])('passes checkModel: %#', async (model) => {
    const { checks } = await checkModel(model);
    expect(checks.find(({ name }) => name.startsWith('no group'))?.status).toBe('passed');
  });

  it('has the traits of its model', () => {
    const own = {
      ...traits(new mlts.SGDClassifier()),
      tags: [],
      iterationParameter: 'model.epochs',
    };
    expect(traits(new Plain({ model: new mlts.SGDClassifier() }))).toEqual(own);
    expect(traits(new Halves({ model: booster })).operations).toEqual([
      'predict',
      'featureImportances',
    ]);
  });

  it('restarts its model warm, and keeps it when only its own option changes', async () => {
    const lines = [];
    const mach = await machine(new Debiased({ model: booster.with({}) }), X, y).fit();
    const { bias } = mach.fittedParams();
    mlts.setLogger({ warn: (line) => lines.push(line), info: (line) => lines.push(line) });
    mach.model.share = 0.5;
    await mach.fit({ verbosity: 2 });
    expect(mach.fittedParams().bias).toBe(bias / 2);
    mach.model.model.nRounds = 8;
    await mach.fit({ verbosity: 2 });
    expect(lines).toEqual([
      'Updating Debiased.',
      'Updating Debiased.',
      'Updating GradientBoostingRegressor.',
    ]);
  });

  it('ingests through trainOn, but not past a fit of its own unless it says so', async () => {
    const Doubled = defineWrapper({
      name: 'Doubled',
      doc: 'Learns twice the target.',
      trainOn: (_model, data) => ({ ...data, y: data.y.map((value) => 2 * value) }),
    });
    const sgd = new mlts.SGDRegressor({ epochs: 1 });
    const twice = y.map((value) => 2 * value);
    const wrapped = await (await machine(new Doubled({ model: sgd }), X, y).fit()).ingest(X, y);
    const bare = await (await machine(sgd, X, twice).fit()).ingest(X, twice);
    expect(wrapped.predict(X)).toEqual(bare.predict(X));
    expect(traits(new Debiased({ model: sgd })).operations).not.toContain('ingest');
  });

  it('changes the features of new data as it did those of training', async () => {
    const features = ({ by }, rows) =>
      mlts.table({ x: rows.column('x1').map((value) => by * value) });
    const params = { by: param.number({ doc: 'A factor.', default: 3 }) };
    const Scaled = defineWrapper({ name: 'Scaled', doc: 'Scales.', params, features });
    const sgd = new mlts.SGDRegressor({ epochs: 2 });
    const W = features({ by: 3 }, X);
    const wrapped = await (await machine(new Scaled({ model: sgd }), X, y).fit()).ingest(X, y);
    const bare = await (await machine(sgd, W, y).fit()).ingest(W, y);
    expect(wrapped.predict(X)).toEqual(bare.predict(W));
    wrapped.model.by = 1000;
    await expectRejection(wrapped.ingest(X, y), 'INVALID_OPTION', "'by' has changed");
  });

  it('narrows its data to what it declares, and refuses a model that takes none of that', () => {
    const OfNumbers = defineWrapper({
      name: 'OfNumbers',
      doc: 'Wraps.',
      target: mlts.vectorOf(mlts.Continuous),
    });
    expect(traits(new OfNumbers({ model: booster })).target).toBe(mlts.vectorOf(mlts.Continuous));
    expectError(() => new OfNumbers({ model: new mlts.LDA() }), 'INVALID_OPTION', 'LDA takes none');
    expectError(() => new Halves({ model: new mlts.KMeans() }), 'INVALID_OPTION', 'supervised');
  });

  it.each([
    [
      { trainOn: (_, data) => ({ ...data, weights: data.y.map(() => -1) }) },
      'INVALID_DATA',
      'Faulty: weights[0]',
    ],
    [{ trainOn: (_, data) => ({ ...data, weights: [1] }) }, 'LENGTH_MISMATCH', 'one weight a row'],
    [
      { fit: () => ({ fitted: [] }), members: (fits) => fits },
      'INVALID_DECLARATION',
      'one or more fits',
    ],
    [{ predict: (_, yhat) => yhat.slice(1) }, 'INVALID_DECLARATION', '120 rows'],
    [{ predict: (_, yhat) => yhat.mode() }, 'INVALID_DECLARATION', 'Faulty: predict failed'],
  ])('is named when its own code goes wrong: %#', async (parts, code, message) => {
    const Faulty = defineWrapper({ name: 'Faulty', doc: 'Wraps.', ...parts });
    const used = machine(new Faulty({ model: booster }), X, y)
      .fit()
      .then((mach) => mach.predict(X));
    await expectRejection(used, code, message);
  });

  it('is told when it loses what is known of the rows', async () => {
    const fitWith = (trainOn) => {
      const Wrapper = defineWrapper({ name: 'Careless', doc: 'Wraps.', trainOn });
      return machine(new Wrapper({ model: booster }), X, y).fit();
    };
    await fitWith((_, data) => ({ X: data.X, y: data.y }));
    expect(takeWarnings()).toEqual([expect.stringContaining('{ ...data, y }')]);
    const cut = (_, data) => ({ ...data, X: data.X.selectRows([0, 1]), y: data.y.slice(0, 2) });
    await expectRejection(fitWith(cut), 'INVALID_DECLARATION', 'context.take');
  });

  it('is refused if its declaration is unsound', async () => {
    expectError(
      () => defineWrapper({ name: 'W', doc: 'W.', predcit: () => 1 }),
      'INVALID_DECLARATION',
      "'predict'",
    );
    const Empty = defineWrapper({ name: 'Empty', doc: 'W.', fit: () => ({ fitted: { bias: 0 } }) });
    await expectRejection(
      machine(new Empty({ model: booster }), X, y).fit(),
      'INVALID_DECLARATION',
      'no inner fit',
    );
  });
});

describe('intervals', () => {
  const conformal = new mlts.ConformalModel({ model: new mlts.LinearRegressor() });
  const positive = y.map((value) => Math.exp(value / 4));

  it.each([
    ['log', Math.log, Math.exp, { transformer: 'log' }],
    [
      'a falling function',
      (v) => -v,
      (v) => -v,
      { transformer: (z) => z.map((v) => -v), inverse: (z) => z.map((v) => -v) },
    ],
  ])('are mapped back from a target under %s', async (_, forward, inverse, options) => {
    const model = new mlts.TransformedTargetModel({ model: conformal, ...options });
    const found = (await machine(model, X, positive).fit()).predict(X);
    const raw = (await machine(conformal, X, positive.map(forward)).fit()).predict(X);
    const ends = (pick) =>
      raw.lower.map((lower, row) => pick(inverse(lower), inverse(raw.upper[row])));
    expectClose(
      [found.lower, found.points, found.upper],
      [ends(Math.min), raw.points.map(inverse), ends(Math.max)],
    );
    expect(traits(model).hasIntervals).toBe(true);
  });

  it('are open on a side that the transform cannot reach', async () => {
    const random = new mlts.Random(1);
    const x = Array.from({ length: 200 }, () => random.uniform());
    const transformer = new mlts.UnivariateBoxCoxTransformer();
    const model = new mlts.TransformedTargetModel({ model: conformal, transformer });
    const mach = await machine(
      model,
      { x },
      x.map((value) => 0.01 + value + random.uniform() / 2),
    ).fit();
    const { lower, upper } = mach.predict({ x: [-0.15, 0.8] });
    expect([...lower, ...upper].map(Number.isFinite)).toEqual([false, true, true, true]);
  });

  it('are dropped with a warning by an average, and by a changed prediction', async () => {
    for (const model of [
      new mlts.EnsembleModel({ model: conformal, n: 2 }),
      new Debiased({ model: conformal }),
    ]) {
      expect(traits(model).hasIntervals).toBe(false);
    }
    const mach = await machine(new mlts.EnsembleModel({ model: conformal, n: 2 }), X, y).fit();
    expect(mach.predict(X)).toBeInstanceOf(Float64Array);
    expect(takeWarnings()).toEqual([expect.stringContaining('around the EnsembleModel')]);
  });
});

describe('traits', () => {
  const tree = new mlts.DecisionTreeClassifier();

  it('of an instance are what info gives, and those of its class are those of the registry', () => {
    const model = new mlts.TunedModel({ model: pipeline(new mlts.ContinuousEncoder(), tree) });
    const { kind, targetScitype, supportsWeights, name } = mlts.info(model);
    expect([name, kind, targetScitype, supportsWeights]).toEqual([
      'TunedModel',
      'probabilistic',
      traits(tree).target,
      true,
    ]);
    expect(mlts.info(new mlts.EnsembleModel({ model: new mlts.RidgeRegressor() })).kind).toBe(
      'deterministic',
    );
    expect(mlts.info(mlts.TunedModel)).toEqual(mlts.info('TunedModel'));
  });

  it('decide how a wrapped detector is scored', async () => {
    const model = new Plain({ model: pipeline(new mlts.Standardizer(), new mlts.KNNDetector()) });
    const e = await mlts.evaluate(
      model,
      X,
      Array.from(y, (_, row) => row % 4 === 0),
    );
    expect(e.measures.map(String)).toEqual(['auc']);
  });

  it('follow neither a tag nor the name of an option', async () => {
    const Mean = mlts.defineModel({
      name: 'Mean',
      kind: 'deterministic',
      doc: 'Predicts 0.',
      tags: ['outlier detection'],
      params: { unseen: param.number({ doc: 'A number.', default: 1 }) },
      input: mlts.tableOf(mlts.Continuous),
      target: mlts.vectorOf(mlts.Continuous),
      fit: () => ({ fitted: 0 }),
      predict: (_, rows) => new Float64Array(rows.nRows),
    });
    expect(traits(new Mean()).unseenLevels).toBe('refused');
    expect((await mlts.evaluate(new Mean(), X, y)).measures.map(String)).toEqual(['l2']);
  });

  it("are still implied as the first release did for a user's model", () => {
    const Old = mlts.defineModel({
      name: 'Old',
      kind: 'unsupervised',
      doc: 'Detects.',
      tags: ['outlier detection'],
      params: {
        unseen: param.choice({ doc: 'Policy.', values: ['error', 'skip'], default: 'skip' }),
      },
      input: mlts.tableOf(mlts.Finite),
      fit: () => ({ fitted: 0 }),
    });
    expect(traits(new Old())).toMatchObject({ isOutlierDetector: true, unseenLevels: 'handled' });
  });

  it('make every model that matches bind', async () => {
    const iris = mlts.loadIris();
    for (const entry of mlts.models(
      mlts.matching(iris.X),
      (one) => one.kind !== 'static' && one.packageName === 'mlts',
    )) {
      const Type = await mlts.load(entry);
      expect(() => machine(new Type(), iris.X), entry.name).not.toThrow();
    }
    expect(mlts.matching('TargetEncoder', iris.X, iris.y)).toBe(true);
    expect(mlts.explainMismatch('TargetEncoder', iris.X)).toEqual([
      expect.stringContaining('Pass y'),
    ]);
  });
});
