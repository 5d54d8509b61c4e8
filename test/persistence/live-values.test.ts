import * as mlts from 'mlts';
import { deserialize, IteratedModel, machine, NumberLimit, pipeline, serialize, Step } from 'mlts';
import { expect, it } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';
import { regressor } from '../testing/faulty-models.js';
import { dataOf } from './helpers.js';

const { X, y } = dataOf(60);
const booster = () => new mlts.GradientBoostingClassifier({ maxDepth: 2 });
const controls = [new Step(1), new NumberLimit(2)];
const iterated = (options) => new IteratedModel({ model: booster(), controls, ...options });
const fit = (model) => machine(model, X, y).fit({ acceleration: 'serial' });
const tidy = (input) => input;
const ownLoss = mlts.defineMeasure({
  name: 'savedLoss',
  doc: 'A loss.',
  orientation: 'loss',
  predictionKind: 'distribution',
  target: mlts.brierLoss.target,
  compute: (yhat, truth) => mlts.brierLoss(yhat, truth),
});

async function reloaded(mach, options = {}) {
  const restored = await deserialize(serialize(mach, options), options);
  expect(restored.predict(X)).toEqual(mach.predict(X));
  expect(serialize(restored, options)).toEqual(serialize(mach, options));
  return restored;
}

const rows = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const pairs = [[rows(0, 40), rows(40, 60)]];
const groups = rows(0, 60).map((row) => `patient ${row % 6}`);

it.each([
  ['measure', { measure: ownLoss }, 'savedLoss'],
  ['resampling', { resampling: { token: 'patient', trainTestPairs: () => pairs } }, 'an object'],
  ['resampling', { resampling: pairs }, 'training rows'],
  ['resampling.groups', { resampling: new mlts.GroupCV({ groups, nFolds: 2 }) }, 'training rows'],
  ['controls', { controls: [...controls, { apply: () => false }] }, 'a list with function apply'],
  ['controls.2.f', { controls: [...controls, new mlts.Callback(tidy)] }, 'function tidy'],
])('leaves out %s, and asks for it before training', async (path, options, name) => {
  const mach = await fit(iterated(options));
  const restored = await reloaded(mach);
  expect(Buffer.from(serialize(mach)).includes('patient')).toBe(false);
  expect(String(restored)).toMatch(new RegExp(`<not saved: .*${name}`));
  expectError(() => machine(restored.model, X, y), 'INVALID_OPTION', `'${path}'`, 'again');
  expect((await fit(restored.model.with(options))).predict(X)).toEqual(mach.predict(X));
});

it('leaves out a training function at any depth', async () => {
  const encode = new mlts.OneHotEncoder({ features: (name) => name === 'colour' });
  const restored = await reloaded(
    await fit(iterated({ model: pipeline({ encode, b: booster() }) })),
  );
  await expectRejection(restored.fit(), 'INVALID_OPTION', "'model.encode.features'");
});

it('refuses a function step by name, unless it is listed and supplied again', async () => {
  const inner = pipeline({ tidy, scale: new mlts.Standardizer() });
  const mach = await fit(iterated({ model: pipeline({ a: inner, b: inner, c: booster() }) }));
  expectError(() => serialize(mach), 'NOT_PORTABLE', "'model.model.a.tidy'", 'functions: { tidy');
  const functions = { clean: tidy };
  const { model } = await reloaded(mach, { functions });
  expect(model.model.a).toBe(model.model.b);
  expect(model.model.a.tidy).toBe(tidy);
  const bytes = serialize(mach, { functions });
  await expectRejection(deserialize(bytes, { functions: { tidy } }), 'INVALID_OPTION', "'clean'");
});

it("saves a user's model as it is, and loads it once it is registered", async () => {
  const Mine = regressor({
    name: 'SavedRegressor',
    fit: () => ({ fitted: { mean: 2 }, report: { by: [ownLoss, mlts.rms] } }),
  });
  const numbers = X.drop(['colour']);
  const mach = await machine(new Mine(), numbers, X.column('size')).fit();
  const bytes = serialize(mach);
  await expectRejection(deserialize(bytes), 'UNKNOWN_MODEL', 'SavedRegressor', 'registerModel');
  mlts.registerModel(Mine);
  const restored = await deserialize(bytes);
  expect(restored.predict(numbers)).toEqual(mach.predict(numbers));
  expect(restored.report().by.map(String)).toEqual(['<not saved: savedLoss>', 'rms']);
});

it('refuses a subclass, whose methods a file would lose', async () => {
  class Special extends mlts.ConstantClassifier {}
  const mach = await fit(new Special());
  expectError(() => serialize(mach), 'NOT_PORTABLE', 'Special', 'subclass');
});

const tuned = (options) => new mlts.TunedModel({ n: 2, measure: mlts.brierLoss, ...options });

it('saves a search over an iterated pipeline, with live values at every level', async () => {
  const model = iterated({
    model: pipeline({ tidy, booster: booster() }),
    controls: [...controls, { apply: () => false }],
    measure: ownLoss,
  });
  const ranges = [
    mlts.range(model, 'model.booster.maxDepth', { lower: 1, upper: 3 }),
    mlts.range(model, 'controls.1.n', { lower: 1, upper: 2 }),
  ];
  const mach = await fit(tuned({ model, ranges, resampling: pairs, measure: ownLoss }));
  expectError(() => serialize(mach), 'NOT_PORTABLE', "'model.model.model.tidy'");
  await reloaded(await fit(tuned({ model, ranges })), { functions: { tidy } });
  const restored = await reloaded(mach, { functions: { tidy } });
  expect(String(restored.report().history)).toBe(String(mach.report().history));
  expect(restored.report().bestModel.model.booster).toEqual(mach.report().bestModel.model.booster);
  expect(restored.trainingLosses()).toEqual(mach.trainingLosses());
  await expectRejection(restored.fit(), 'INVALID_OPTION', "'model.controls'", "'resampling'");
});

it('needs no function of a candidate that lost', async () => {
  const tree = new mlts.DecisionTreeClassifier();
  const loser = pipeline({ tidy, guess: new mlts.ConstantClassifier() });
  const propose = ({ history }) => [{ model: tree }, { model: loser }].slice(history.length);
  const restored = await reloaded(await fit(tuned({ model: tree, tuning: { propose } })));
  expect(String(restored.report().history)).toContain('<not saved: a Pipeline with function tidy>');
});

it('saves a search inside a pipeline inside a search, at a size that rows do not change', async () => {
  const inner = tuned({ models: [new mlts.ConstantClassifier(), new mlts.ConstantClassifier()] });
  const model = tuned({ n: 1, models: [pipeline({ encode: new mlts.OneHotEncoder(), inner })] });
  const mach = await fit(model);
  expect((await reloaded(mach)).model).toEqual(model);
  const more = dataOf(1000);
  expect(serialize(await machine(model, more.X, more.y).fit())).toHaveLength(
    serialize(mach).length,
  );
});
