import * as mlts from 'mlts';
import { accuracy, autoPipeline, compare, evaluate, machine, matching, models } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const N = 120;
const each = (value) => Array.from({ length: N }, (_, i) => value(i));
const y = mlts.categorical(each((i) => (i % 3 === 0 ? 'yes' : 'no')));
const numbers = mlts.table({ a: each((i) => Math.sin(i)), b: each((i) => 1000 * (i % 7)) });
const raw = mlts.table({
  name: each((i) => `person ${i}`),
  colour: each((i) => (i === 5 ? null : ['red', 'green', 'blue'][i % 3])),
  town: each((i) => `town ${i % 22}`),
  member: each((i) => i % 2 === 0),
  visits: Int32Array.from(each((i) => i % 5)),
  joined: each((i) => new Date(Date.UTC(1969, 11, 1 + ((i * 37) % 100)))),
  ratio: each((i) => [NaN, Infinity, -Infinity][i] ?? Math.sin(i)),
  odd: each((i) => (i % 2 ? i : 'x')),
  blank: each(() => null),
});
const usable = raw.drop(['name', 'odd', 'blank']);
const logistic = new mlts.LogisticClassifier();
const tree = new mlts.DecisionTreeClassifier();
const serial = { acceleration: 'serial' };

/** A regressor that keeps the tables which it is given. */
function spy(traits) {
  const seen = [];
  const Spy = mlts.defineModel({
    name: 'Spy',
    kind: 'deterministic',
    doc: 'Records its input.',
    params: {},
    input: mlts.tableOf(mlts.Continuous),
    target: mlts.vectorOf(mlts.Continuous),
    ...traits,
    fit: (_, { X }) => ({ fitted: seen.push(X) }),
    predict: (_, X) => seen.push(X) && new Float64Array(X.nRows),
  });
  return { model: new Spy(), seen };
}

describe('autoPipeline', () => {
  it.each([
    [tree, numbers, 'model'],
    [new mlts.ConstantClassifier(), raw.drop(['blank']), 'model'],
    [logistic, numbers, 'impute scale model'],
    [logistic, raw.select(['colour']), 'clean impute encode model'],
    [logistic, raw.select(['member']), 'clean impute scale model'],
    [tree, usable, 'clean model'],
    [tree, raw.select(['member']), 'clean model'],
    [tree.with({ unseen: 'missing' }), raw.select(['member']), 'model'],
    [logistic, usable, 'clean compress impute scale encode model'],
    [new mlts.Stack({ metalearner: tree, tree, logistic }), numbers, 'impute scale model'],
    [new mlts.TunedModel({ model: logistic }), numbers, 'impute scale model'],
    [new mlts.MultinomialNBClassifier(), numbers.select(['b']), 'impute model'],
    [new mlts.MultinomialNBClassifier(), numbers, 'impute scale model'],
  ])('adds only the steps that are needed: case %#', (model, X, steps) => {
    expect(Object.keys(autoPipeline(model, X)).join(' ')).toBe(steps);
  });

  it('shows and says what it leaves out', () => {
    const auto = autoPipeline(logistic, raw);
    expect(auto.drop.features).toEqual(['name', 'odd', 'blank']);
    expect(takeWarnings()).toEqual([
      expect.stringMatching(/'name' \(text with 120 distinct values\), 'odd' .* 'blank'/),
    ]);
  });

  it('hands the model finite, scaled numbers, with indicators left as 0 and 1', async () => {
    const { model, seen } = spy({ isScaleSensitive: true });
    await machine(autoPipeline(model, usable), usable, each(Math.cos)).fit();
    const [X] = seen;
    const indicators = ['colour__blue', 'colour__green', 'colour__red'];
    const scaled = ['town', 'member', 'visits', 'joined', 'ratio'];
    expect(X.names).toEqual([...indicators, ...scaled]);
    expect(new Set(X.column('colour__red'))).toEqual(new Set([0, 1]));
    for (const name of scaled) {
      const sumOf = (f) => X.column(name).reduce((total, x) => total + f(x), 0);
      expectClose([sumOf((x) => x), sumOf((x) => x * x)], [0, N - 1], 1e-8);
    }
  });

  it('keeps even new data non-negative for a model that needs it', async () => {
    const { model, seen } = spy({ needsNonNegative: true });
    const mach = await machine(autoPipeline(model, numbers), numbers, each(Math.cos)).fit();
    mach.predict({ a: [-50, 50], b: [-1, 3000] });
    expect(seen[1].toRows()).toEqual([
      { a: 0, b: 0 },
      { a: 1, b: 0.5 },
    ]);
  });

  it.each([logistic, tree])(
    'predicts unseen and missing values, once saved: case %#',
    async (model) => {
      const mach = await machine(autoPipeline(model, usable), usable, y).fit();
      const restored = await mlts.deserialize(await mlts.serialize(mach));
      const blank = Object.fromEntries(usable.names.map((name) => [name, null]));
      const rows = [blank, { ...blank, colour: 'mauve', town: 'Atlantis' }];
      const [missing, unseen] = restored.predict(rows).pdf('yes');
      expect([missing, unseen]).toEqual(Array(2).fill(mach.predict([blank]).pdf('yes')[0]));
      expect(missing).toBeGreaterThanOrEqual(0);
      expect(restored.predictMode([{ ...blank, colour: 'red' }]).at(0)).toBe('yes');
    },
  );

  it('survives a fold in which columns have no values', async () => {
    const X = usable
      .select(['colour'])
      .withColumn(
        'rare',
        each((i) => (i < 2 ? i : null)),
      )
      .withColumn(
        'note',
        each((i) => (i < 2 ? 'late' : null)),
      );
    const options = { resampling: new mlts.CV({ nFolds: 2 }), measure: accuracy, ...serial };
    const e = await evaluate(autoPipeline(logistic, X), X, y, options);
    expect(e.get(accuracy)).toBeGreaterThan(0.95);
    expect(takeWarnings()).toEqual([expect.stringMatching(/drops 'rare' .* 'note'/)]);
  });

  it('says so when no step can help', () => {
    const { model } = spy({ input: mlts.tableOf(mlts.Count) });
    expectError(() => autoPipeline(model, numbers), 'SCITYPE_MISMATCH', /cannot help: Spy/);
  });
});

describe('ColumnCleaner', () => {
  it('learns levels and bounds from the training rows alone', async () => {
    const day = (n) => new Date(Date.UTC(1970, 0, 1 + n));
    const X = { t: ['b', 'a', 'c'], x: [1, 4, 9], d: [day(0), day(1), day(2)] };
    const mach = await machine(new mlts.ColumnCleaner(), X).fit({ rows: [0, 1] });
    const fresh = { t: ['a', 'c'], x: [Infinity, -Infinity], d: [day(-3), day(10)] };
    expect(mach.transform(fresh).toRows()).toEqual([
      { t: 'a', x: 4, d: -3 },
      { t: null, x: 1, d: 10 },
    ]);
  });

  it('refuses to drop every column', async () => {
    const mach = machine(new mlts.ColumnCleaner(), raw.select(['name']));
    await expectRejection(mach.fit(), 'EMPTY_DATA', /'name'/);
  });
});

describe('compare on a raw table', () => {
  const resampling = new mlts.StratifiedCV({ nFolds: 2, rng: 1 });
  const options = { resampling, measure: accuracy, ...serial };
  const X = raw.drop(['town']);

  it('adapts the models that need it, and gives the pipeline that it evaluated', async () => {
    const constant = new mlts.ConstantClassifier();
    const ranking = await compare({ constant, logistic, tree }, X, y, options);
    expect(takeWarnings()).toEqual([expect.stringMatching(/^compare leaves out 'name'/)]);
    expect(ranking.get('constant').model).toEqual(constant);
    const { model, measurement } = ranking.get('logistic');
    expect(model.model).toEqual(logistic);
    expect(measurement[0]).toBeGreaterThan(0.95);
    expect((await evaluate(model, X, y, options)).measurement).toEqual(measurement);
  });

  it('scales for a sensitive model, unless adapt is off', async () => {
    const on = await compare({ logistic, tree }, numbers, y, options);
    expect(on.get('logistic').model.scale).toBeInstanceOf(mlts.Standardizer);
    expect(on.get('tree').model).toEqual(tree);
    const off = await compare({ logistic }, X, y, { ...options, adapt: false });
    expect(off.get('logistic').error).toMatch(/LogisticClassifier cannot take this data/);
    await expectRejection(compare([tree], X, y, { adapt: 'no' }), 'INVALID_OPTION', /adapt/);
  });

  it('takes registry entries, which matching finds for the target', async () => {
    const filter = (entry) => /^(LogisticClassifier|DecisionTree)/.test(entry.name);
    expect(models(matching(X, y), filter)).toEqual([]);
    const ranking = await compare(models(matching(X, y, { adapt: true }), filter), X, y, options);
    expect(takeWarnings()).toHaveLength(1);
    expect(Object.fromEntries(ranking.rows.map((row) => [row.name, row.error]))).toEqual({
      DecisionTreeClassifier: null,
      'DecisionTreeClassifier (ml-cart)': null,
      LogisticClassifier: null,
    });
  });
});
