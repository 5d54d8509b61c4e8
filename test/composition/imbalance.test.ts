import {
  auc,
  balancedAccuracy,
  BalancedBaggingClassifier,
  BalancedModel,
  BinaryThresholdPredictor,
  categorical,
  ConstantClassifier,
  ConstantRegressor,
  Continuous,
  DecisionTreeClassifier,
  defineModel,
  deserialize,
  DeterministicConstantClassifier,
  evaluate,
  Finite,
  GradientBoostingClassifier,
  Grid,
  Infinite,
  machine,
  makeImbalanced,
  param,
  RandomOversampler,
  RandomUndersampler,
  range,
  serialize,
  SMOTE,
  StratifiedCV,
  tableOf,
  TomekUndersampler,
  TunedModel,
  univariateFinite,
  vectorOf,
} from 'mlts';
import { checkModel } from 'mlts/testing';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const { X, y: unordered } = makeImbalanced({ n: 200, shares: [0.85, 0.15] });
const y = categorical(unordered, { ordered: true });
const tree = () => new DecisionTreeClassifier({ maxDepth: 3 });
const booster = () => new GradientBoostingClassifier({ nRounds: 3 });
const resampling = new StratifiedCV({ nFolds: 3, rng: 1 });

/** A classifier and a balancer that record what they are given. */
function spies() {
  const fits = [];
  const passes = [];
  const Spy = defineModel({
    name: 'Spy',
    kind: 'probabilistic',
    doc: 'Predicts its first column as the probability of the second level.',
    params: { rng: param.seed() },
    input: tableOf(Infinite),
    target: vectorOf(Finite),
    supportsWeights: true,
    fit(model, data) {
      fits.push({ rng: model.rng, X: data.X, y: data.y, weights: data.weights });
      return { fitted: { levels: data.y.levels, nRows: data.y.length } };
    },
    ingest: (_model, data, { fitted }) => ({
      fitted: { ...fitted, nRows: fitted.nRows + data.y.length },
    }),
    predict(fitted, features) {
      const column = features.column(features.names[0], Continuous);
      const chances = Array.from(column, (x) => Math.min(1, Math.max(0, x)));
      return univariateFinite(
        fitted.levels,
        chances.map((p) => [1 - p, p]),
      );
    },
  });
  const Pass = defineModel({
    name: 'Pass',
    kind: 'static',
    doc: 'Changes nothing.',
    params: { tag: param.string({ default: '', doc: 'What it records.' }) },
    input: tableOf(Infinite),
    target: vectorOf(Finite),
    transform(model, features, target) {
      passes.push(model.tag);
      return [features, [...target]];
    },
  });
  return { fits, passes, Spy, Pass };
}

describe.each([
  [
    'BalancedModel',
    new BalancedModel({ model: booster(), smote: new SMOTE(), clean: new TomekUndersampler() }),
  ],
  ['BalancedBaggingClassifier', new BalancedBaggingClassifier({ model: tree(), n: 3 })],
  ['BinaryThresholdPredictor', new BinaryThresholdPredictor({ model: booster(), threshold: 0.2 })],
])('%s', (name, model) => {
  it('passes checkModel', async () => {
    expect((await checkModel(model)).model).toBe(name);
  });

  it('gives the serial numbers on threads, and the same after loading', async () => {
    const options = { resampling, measures: [balancedAccuracy] };
    const serial = await evaluate(model, X, y, { ...options, acceleration: 'serial' });
    const threads = await evaluate(model, X, y, { ...options, acceleration: 'threads' });
    expect(threads.perFold).toEqual(serial.perFold);
    expect(serial.get(balancedAccuracy)).toBeGreaterThan(0.65);
    const mach = await machine(model, X, y).fit({ acceleration: 'threads' });
    const here = await machine(model, X, y).fit({ acceleration: 'serial' });
    expect((await deserialize(serialize(mach))).predict(X)).toEqual(here.predict(X));
  });
});

describe('BalancedModel', () => {
  it('trains on what the balancers make in order, and predicts without them', async () => {
    const grow = new SMOTE({ ratios: 0.5 });
    const shrink = new RandomUndersampler();
    const mach = await machine(new BalancedModel({ grow, model: tree(), shrink }), X, y).fit();
    const balanced = machine(shrink).transform(...machine(grow).transform(X, y));
    const byHand = await machine(tree(), ...balanced).fit();
    expect(mach.report().classCounts).toEqual({ 0: 85, 1: 85 });
    expect(mach.predict(X)).toEqual(byHand.predict(X));
    expect(mach.featureImportances()).toEqual(byHand.featureImportances());
  });

  it('resamples again only from the first balancer that changed', async () => {
    const { passes, Pass } = spies();
    const [a, b] = ['a', 'b'].map((tag) => new Pass({ tag }));
    const model = new BalancedModel({ model: booster(), a, b });
    const mach = await machine(model, X, y).fit();
    const nLosses = mach.trainingLosses().length;
    model.model.nRounds += 2;
    expect((await mach.fit()).trainingLosses()).toHaveLength(nLosses + 2);
    b.tag = 'B';
    await mach.fit();
    a.tag = 'A';
    await mach.fit();
    expect(passes).toEqual(['a', 'b', 'B', 'A', 'B']);
  });

  it('scores at chance on labels that are noise', async () => {
    const noise = makeImbalanced({ n: 900, shares: [0.8, 0.2], separation: 0 });
    const target = categorical(noise.y, { ordered: true });
    const [model, over] = [new DecisionTreeClassifier(), new RandomOversampler()];
    const score = async (...data) =>
      (await evaluate(...data, { resampling, measures: [auc] })).get(auc);
    expectClose(await score(new BalancedModel({ model, over }), noise.X, target), 0.5, 0.05);
    expect(await score(model, ...machine(over).transform(noise.X, target))).toBeGreaterThan(0.8);
  });

  it('gives a new row the weight of its origin, and ignores rows of weight 0', async () => {
    const { fits, Spy, Pass } = spies();
    const weights = [0, 1, 2, 3, 4, 5, 0];
    const data = [{ x: weights }, categorical([...'aaaaabb']), { weights }];
    await machine(
      new BalancedModel({ model: new Spy(), over: new RandomOversampler() }),
      ...data,
    ).fit();
    expect([...fits[0].weights]).toEqual([1, 2, 3, 4, 5, 5, 5, 5]);
    expect(fits[0].X.column('x')).toEqual(fits[0].weights);
    const foreign = new BalancedModel({ model: new Spy(), pass: new Pass() });
    expectError(() => machine(foreign, ...data), 'UNSUPPORTED_OPERATION', /weights/);
  });

  it('balances what it ingests', async () => {
    const model = new BalancedModel({
      model: new (spies().Spy)(),
      under: new RandomUndersampler(),
    });
    const mach = await machine(model, X, y).fit();
    expect((await mach.ingest(X, y)).fittedParams().nRows).toBe(120);
  });

  it("is tuned by the path of a balancer's option", async () => {
    const model = new BalancedModel({ model: tree(), smote: new SMOTE() });
    const ranges = [range(model, 'smote.ratios', { values: [0.2, 1] })];
    const options = { ranges, tuning: new Grid(), resampling, measure: balancedAccuracy };
    const mach = await machine(new TunedModel({ model, ...options }), X, y).fit();
    const score = async (ratios) => {
      const candidate = model.with({ smote: new SMOTE({ ratios }) });
      const scores = await evaluate(candidate, X, y, { resampling, measures: [balancedAccuracy] });
      return scores.get(balancedAccuracy);
    };
    const best = mach.report().bestModel.smote.ratios;
    expect(await score(best)).toBeGreaterThan(await score(best === 1 ? 0.2 : 1));
  });

  it('explains misuse', async () => {
    const smote = new SMOTE();
    expectError(
      () => new BalancedModel({ model: tree(), b: tree() }),
      'INVALID_OPTION',
      /resampler/,
    );
    const regressor = new ConstantRegressor();
    expectError(
      () => new BalancedModel({ model: regressor, smote }),
      'INVALID_OPTION',
      /classifier/,
    );
    const mixed = X.withColumn('kind', y);
    const model = new BalancedModel({ model: tree(), smote });
    expectError(() => machine(model, mixed, y), 'SCITYPE_MISMATCH', /'kind'/);
    smote.ratios = { yes: 1 };
    await expectRejection(machine(model, X, y).fit(), 'INVALID_OPTION', /^Balancer 'smote'/);
    await machine(new BalancedModel({ model: tree() }), X, y).fit();
    expect(takeWarnings()).toEqual([expect.stringMatching(/no balancer/)]);
  });
});

describe('BalancedBaggingClassifier', () => {
  it('gives each member its own seed, the smallest class and as many of each other', async () => {
    const { fits, Spy } = spies();
    const target = categorical([...'aaaaaaaaabbbbbbccc'], { levels: [...'abcd'] });
    const model = new BalancedBaggingClassifier({ model: new Spy(), n: 2 });
    const mach = await machine(model, { id: Array.from(target, (_, row) => row) }, target).fit();
    for (const n of [4, 3]) {
      model.n = n;
      expect((await mach.fit()).fittedParams().members).toHaveLength(n);
    }
    expect(fits.map((fit) => [...fit.y].join(''))).toEqual(Array(4).fill('aaabbbccc'));
    expect(fits.map((fit) => new Set(fit.X.column('id')).size)).toEqual([9, 9, 9, 9]);
    expect(new Set(fits.map((fit) => fit.X.column('id').join())).size).toBe(4);
    expect(new Set(fits.map((fit) => fit.rng)).size).toBe(4);
  });

  it('averages the probabilities of its members', async () => {
    const { fits, Spy } = spies();
    await machine(new BalancedBaggingClassifier({ model: new Spy(), n: 3 }), X, y).fit();
    const members = await Promise.all(fits.map((fit) => machine(tree(), fit.X, fit.y).fit()));
    const [a, b, c] = members.map((member) => member.predict(X).pdf(1));
    const bag = await machine(new BalancedBaggingClassifier({ model: tree(), n: 3 }), X, y).fit();
    expectClose(
      bag.predict(X).pdf(1),
      a.map((p, row) => (p + b[row] + c[row]) / 3),
    );
  });

  it('refuses a model without class probabilities', () => {
    for (const model of [new DeterministicConstantClassifier(), new ConstantRegressor()]) {
      expectError(
        () => new BalancedBaggingClassifier({ model }),
        'INVALID_OPTION',
        /probabilities/,
      );
    }
  });
});

describe('BinaryThresholdPredictor', () => {
  it('needs a probability above the threshold, and changes it without a fit', async () => {
    const { fits, Spy } = spies();
    const model = new BinaryThresholdPredictor({ model: new Spy() });
    const mach = await machine(model, { p: [0, 1] }, [false, true]).fit();
    const labels = () => Array.from(mach.predict({ p: [0, 0.25, 0.5, 0.75] }), Number);
    expect(labels()).toEqual([0, 0, 0, 1]);
    for (const [threshold, wanted] of [
      [0.25, [0, 0, 1, 1]],
      [0, [1, 1, 1, 1]],
    ]) {
      model.threshold = threshold;
      await mach.fit();
      expect(labels()).toEqual(wanted);
    }
    expect(fits).toHaveLength(1);
  });

  it('is tuned with one fit a fold', async () => {
    const { fits, Spy } = spies();
    const model = new BinaryThresholdPredictor({ model: new Spy() });
    const p = Array.from({ length: 60 }, (_, row) => (row % 10) / 10);
    const tuned = new TunedModel({
      model,
      range: range(model, 'threshold', { lower: 0.05, upper: 0.95 }),
      tuning: new Grid({ resolution: 10 }),
      resampling,
      measure: balancedAccuracy,
    });
    const target = p.map((x) => x > 0.25);
    const mach = await machine(tuned, { p }, target).fit();
    expectClose(mach.report().bestModel.threshold, 0.25);
    expect(fits).toHaveLength(3 + 1);
  });

  it('explains misuse', async () => {
    const model = new ConstantClassifier();
    for (const threshold of [-0.1, 1, NaN]) {
      const build = () => new BinaryThresholdPredictor({ model, threshold });
      expectError(build, 'INVALID_OPTION', /threshold.*≥ 0 and < 1/);
    }
    const labelling = { model: new DeterministicConstantClassifier() };
    expectError(() => new BinaryThresholdPredictor(labelling), 'INVALID_OPTION', /probabilities/);
    const wrapper = new BinaryThresholdPredictor({ model });
    expectError(
      () => machine(wrapper, { x: [1, 2, 3] }, categorical([1, 2, 3])),
      'SCITYPE_MISMATCH',
    );
    await machine(wrapper, X, unordered).fit();
    expect(takeWarnings()).toEqual([expect.stringMatching(/takes 1 as the positive class/)]);
  });
});
