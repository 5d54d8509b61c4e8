import * as mlts from 'mlts';
import {
  ColumnTransformer,
  EnsembleModel,
  machine,
  onColumns,
  OneVsRestClassifier,
  pipeline,
  RecursiveFeatureElimination,
  Stack,
  table,
  TransformedTargetModel,
  VotingModel,
} from 'mlts';
import { checkModel } from 'mlts/testing';
import { describe, expect, test } from 'vitest';
import { isSparse, SparseTable } from '../../src/data/tables/sparse-table.js';
import { csrFromRows } from '../../src/numerics/arrays/csr.js';
import { expectClose, expectError, expectRejection, fixture } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const sk = fixture('wrappers');
const X = table(sk.X);
const fresh = table(sk.new);
const y = Float64Array.from(sk.y);
const labels = mlts.categorical(sk.labels);

const line = () => new mlts.LinearRegressor();
const ridge = () => new mlts.RidgeRegressor({ lambda: 0.5 });
const stump = () => new mlts.DecisionTreeRegressor({ maxDepth: 1 });
const logistic = () => new mlts.LogisticClassifier({ lambda: 0.1 });
const cv = () => new mlts.CV({ nFolds: 3 });
const fit = (model, target = y, input = X) => machine(model, input, target).fit();
const predicted = async (model, target = y) => (await fit(model, target)).predict(fresh);

/** A mean predictor that notes the data of each of its fits. */
function spy(calls) {
  const Spy = mlts.defineModel({
    name: 'Spy',
    kind: 'deterministic',
    doc: 'Predicts the mean.',
    params: { shift: mlts.param.number({ default: 0, doc: 'Added to it.' }) },
    input: mlts.tableOf(mlts.Continuous),
    target: mlts.vectorOf(mlts.Continuous),
    fit({ shift }, data) {
      calls.push(data);
      return { fitted: shift + data.y.reduce((a, b) => a + b) / data.y.length };
    },
    predict: (mean, input) => new Float64Array(input.nRows).fill(mean),
    featureImportances: () => [],
  });
  return new Spy();
}

describe('Stack', () => {
  const stack = (options = {}) =>
    new Stack({ metalearner: ridge(), resampling: cv(), line: line(), stump: stump(), ...options });

  test('agrees with scikit-learn, and evaluates its base models as evaluate does', async () => {
    const mach = await fit(stack({ measures: [mlts.rms] }));
    expectClose(mach.predict(fresh), sk.stack, 1e-6);
    const alone = await mlts.evaluate(line(), X, y, { resampling: cv(), measure: mlts.rms });
    expect(mach.report().evaluations.line.perFold).toEqual(alone.perFold);
    const loaded = await mlts.deserialize(mlts.serialize(mach));
    expect(loaded.report().evaluations.line.measurement).toEqual(alone.measurement);
  });

  test('trains the metalearner on held-out rows alone, in fold order', async () => {
    const calls = [];
    const resampling = [
      [
        [0, 1],
        [3, 2],
      ],
      [[2, 3], [0]],
    ];
    await fit(new Stack({ metalearner: spy(calls), resampling, mean: spy([]) }), [1, 3, 5, 9], {
      x: [0, 0, 0, 0],
    });
    expect(calls[0].X.toRows()).toEqual([{ mean: 2 }, { mean: 2 }, { mean: 7 }]);
    expect([...calls[0].y]).toEqual([9, 5, 1]);
  });

  test('retrains only what changed', async () => {
    const [a, b, meta] = [[], [], []];
    const model = new Stack({ metalearner: spy(meta), resampling: cv(), a: spy(a), b: spy(b) });
    const mach = await fit(model);
    const counts = async () => (await mach.fit()) && [a.length, b.length, meta.length];
    model.b.shift = 1;
    expect(await counts()).toEqual([4, 8, 2]);
    model.metalearner.shift = 1;
    expect(await counts()).toEqual([4, 8, 3]);
    model.measures = [mlts.mae];
    expect(await counts()).toEqual([4, 8, 3]);
    model.resampling.nFolds = 2;
    expect(await counts()).toEqual([6, 10, 4]);
  });

  test('refuses leaks, repeats, bare labels and mixed tasks', async () => {
    await expectRejection(
      fit(stack({ resampling: new mlts.InSample() })),
      'INVALID_SPLIT',
      /trains and tests/,
    );
    const twice = [
      [[0], [1]],
      [[2], [1]],
    ];
    await expectRejection(fit(stack({ resampling: twice })), 'INVALID_SPLIT', /row 1 twice/);
    const hard = new mlts.RidgeClassifier();
    expectError(
      () => new Stack({ metalearner: logistic(), hard }),
      'INVALID_OPTION',
      /'hard' predicts bare/,
    );
    expectError(() => stack({ other: logistic() }), 'INVALID_OPTION', /no target suits/);
    expectError(() => new Stack({ metalearner: line() }), 'INVALID_OPTION', /at least one/);
  });

  test('is not misled by a base model that memorises noise', async () => {
    const noise = mlts.categorical(Array.from(y, (value) => Math.round(value * 100) % 2));
    const model = new Stack({
      metalearner: logistic(),
      resampling: cv(),
      tree: new mlts.DecisionTreeClassifier(),
    });
    const chances = (await fit(model, noise)).predict(X).pdf(1);
    // A metalearner that had seen the tree's perfect training predictions would be near 0 and 1.
    expect(Math.max(...chances) - Math.min(...chances)).toBeLessThan(0.3);
  });
});

describe('EnsembleModel', () => {
  test('draws floor(fraction·N) rows without replacement, and scores on the rest', async () => {
    const calls = [];
    const ids = Float64Array.from(y, (_, row) => row);
    const options = { n: 3, baggingFraction: 0.69, atomicWeights: [1, 1, 2] };
    const mach = await fit(
      new EnsembleModel({ model: spy(calls), ...options, outOfBagMeasure: mlts.mae }),
      ids,
    );
    expect(calls.map((call) => new Set(call.y).size)).toEqual([27, 27, 27]);
    const means = mach.fittedParams().members;
    expect(new Set(means).size).toBe(3);
    expectClose(mach.predict(fresh)[0], (means[0] + means[1] + 2 * means[2]) / 4);
    const errors = calls.flatMap((call, k) =>
      [...ids].filter((id) => !call.y.includes(id)).map((id) => Math.abs(id - means[k])),
    );
    expectClose(mach.report().outOfBag, [errors.reduce((a, b) => a + b) / errors.length]);
  });

  test('adds and drops members warm, with the result of a cold fit', async () => {
    const calls = [];
    const model = new EnsembleModel({ model: spy(calls), n: 3, outOfBagMeasure: [mlts.rms] });
    const mach = await fit(model);
    for (const [n, nFits] of [
      [5, 2],
      [2, 0],
    ]) {
      calls.length = 0;
      model.n = n;
      await mach.fit();
      expect(calls).toHaveLength(nFits);
      const cold = await fit(model);
      expect([mach.predict(X), mach.report()]).toEqual([cold.predict(X), cold.report()]);
    }
  });

  test('is iterated by n, and tuned by path', async () => {
    const model = new EnsembleModel({ model: stump(), n: 2 });
    const controls = [new mlts.Step(2), new mlts.NumberLimit(3)];
    const { losses } = (
      await fit(new mlts.IteratedModel({ model, controls, measure: mlts.rms }))
    ).report();
    const direct = await mlts.evaluate(model.with({ n: 6 }), X, y, {
      resampling: new mlts.Holdout(),
      measure: mlts.rms,
    });
    expectClose(losses[2], direct.measurement[0]);
    const bag = new EnsembleModel({ model: ridge(), n: 2 });
    const range = mlts.range(bag, 'model.lambda', { values: [100, 0.01] });
    const tuned = await fit(new mlts.TunedModel({ model: bag, range, tuning: new mlts.Grid() }));
    expect(tuned.report().bestModel.model.lambda).toBe(0.01);
  });

  test('refuses empty bags and wrong weights, and says when weights are ignored', async () => {
    const bag = (options) => new EnsembleModel({ model: line(), n: 2, ...options });
    await expectRejection(
      fit(bag({ baggingFraction: 1, outOfBagMeasure: mlts.rms })),
      'INVALID_SPLIT',
      /outOfBag/,
    );
    await expectRejection(fit(bag({ baggingFraction: 0.01 })), 'INVALID_SPLIT', /to train on/);
    expectError(() => bag({ atomicWeights: [1] }), 'INVALID_OPTION', /n is 2/);
    await fit(bag({ model: new mlts.RidgeClassifier(), atomicWeights: [1, 2] }), labels);
    expect(takeWarnings()).toEqual([expect.stringMatching(/ignores atomicWeights/)]);
  });
});

describe('VotingModel', () => {
  test('agrees with scikit-learn', async () => {
    expectClose(
      await predicted(new VotingModel({ a: ridge(), b: stump(), weights: [1, 3] })),
      sk.mean,
      1e-6,
    );
    const soft = new VotingModel({
      a: logistic(),
      b: new mlts.ConstantClassifier(),
      weights: [3, 1],
    });
    expectClose((await predicted(soft, labels)).probabilities, sk.soft.flat(), 1e-5);
  });

  test('takes the weighted majority, and of tied classes the first', async () => {
    const always = (label) =>
      pipeline(new mlts.ConstantClassifier(), (yhat) =>
        mlts.categorical(Array(yhat.length).fill(label), { levels: [0, 1, 2] }),
      );
    const vote = async (weights) =>
      (
        await predicted(
          new VotingModel({ a: always(2), b: always(2), c: always(1), weights }),
          labels,
        )
      ).at(0);
    expect([await vote([]), await vote([1, 1, 3]), await vote([1, 1, 2])]).toEqual([2, 1, 1]);
  });

  test('averages each of several targets', async () => {
    const many = new mlts.MultitargetLinearRegressor();
    const model = new VotingModel({
      a: many,
      b: new mlts.MultitargetRidgeRegressor({ lambda: 0.5 }),
    });
    const yhat = await predicted(model, table({ u: y, v: y.map((value) => -value) }));
    const single = await predicted(new VotingModel({ a: line(), b: ridge() }));
    expectClose(
      [...yhat.column('u'), ...yhat.column('v')],
      [...single, ...single.map((value) => -value)],
    );
  });

  test('retrains only what changed, and refuses mixed kinds', async () => {
    const [a, b] = [[], []];
    const model = new VotingModel({ a: spy(a), b: spy(b) });
    const mach = await fit(model);
    model.b.shift = 1;
    model.weights = [1, 2];
    await mach.fit();
    expect([a.length, b.length]).toEqual([1, 2]);
    expectError(
      () => model.with({ b: new mlts.ConstantRegressor() }),
      'INVALID_OPTION',
      /one kind/,
    );
    expectError(() => model.with({ weights: [1] }), 'INVALID_OPTION', /1 weight for 2/);
  });
});

describe('TransformedTargetModel', () => {
  const wrap = (transformer, options = {}) =>
    new TransformedTargetModel({ model: line(), transformer, ...options });
  const log = (values) => values.map(Math.log);

  test('agrees with scikit-learn, by name and by function', async () => {
    expectClose(await predicted(wrap('log')), sk.logged);
    expectClose(await predicted(wrap(log, { inverse: (z) => z.map(Math.exp) })), sk.logged);
    expectClose(await predicted(wrap('log', { inverse: 'identity' })), log(sk.logged));
  });

  test('undoes every transformer', async () => {
    const model = new mlts.DecisionTreeRegressor({ minSamplesLeaf: 1 });
    for (const one of [
      'log1p',
      'sqrt',
      new mlts.Standardizer(),
      new mlts.UnivariateBoxCoxTransformer(),
    ]) {
      expectClose((await fit(wrap(one, { model }))).predict(X), y, 1e-6);
    }
  });

  test('warns when predictions stay transformed', async () => {
    expectClose(await predicted(wrap(log)), log(sk.logged));
    const yhat = await predicted(wrap('log', { model: new mlts.ConstantRegressor() }));
    expect(yhat.mean()[0]).toBeLessThan(3);
    expect(takeWarnings()).toEqual([
      expect.stringMatching(/no inverse/),
      expect.stringMatching(/never inverted/),
    ]);
  });

  test('refuses a target outside the domain, and a function of one number', async () => {
    await expectRejection(fit(wrap('log'), y.with(3, 0)), 'INVALID_DATA', /row 3 is 0/);
    await expectRejection(
      fit(wrap(Math.log, { inverse: 'identity' })),
      'INVALID_OPTION',
      /whole vector/,
    );
  });
});

describe('OneVsRestClassifier', () => {
  const model = new OneVsRestClassifier({ model: logistic() });

  test('agrees with scikit-learn', async () => {
    expectClose((await predicted(model, labels)).probabilities, sk.oneVsRest.flat(), 1e-5);
  });

  test('needs one member for two classes, and gives an absent class nothing', async () => {
    const two = mlts.categorical(
      sk.labels.map((label) => (label ? 2 : 0)),
      { levels: [0, 1, 2] },
    );
    const mach = await fit(model, two);
    expect(mach.report().classes).toEqual([2]);
    expectClose(
      mach.predict(fresh).probabilities,
      (await predicted(logistic(), two)).probabilities,
      1e-6,
    );
    expectError(() => model.with({ model: line() }), 'INVALID_OPTION', /probabilities/);
  });
});

describe('RecursiveFeatureElimination', () => {
  const rfe = (options) => new RecursiveFeatureElimination({ model: line(), ...options });

  test('agrees with scikit-learn', async () => {
    const mach = await fit(rfe({ nFeatures: 2, step: 3 }));
    expect(Object.values(mach.report().scores)).toEqual(sk.rfe.ranking.map((rank) => 4 - rank));
    expect(mach.transform(fresh).names).toEqual(X.names.filter((_, j) => sk.rfe.ranking[j] === 1));
    expectClose(mach.predict(fresh), sk.rfe.yhat);
  });

  test('reads shares of the original columns, and repeats no round', async () => {
    const calls = [];
    const model = rfe({ model: spy(calls), step: 0.4 });
    const mach = await fit(model);
    model.nFeatures = 0.1;
    await mach.fit();
    expect(calls.map((call) => call.X.names.length)).toEqual([6, 4, 3, 2, 1]);
  });

  test('refuses what it cannot rank', async () => {
    expectError(
      () => rfe({ model: new mlts.ConstantRegressor() }),
      'INVALID_OPTION',
      /importances/,
    );
    expectError(() => rfe({ step: 1.5 }), 'INVALID_OPTION', /whole number/);
    await expectRejection(fit(rfe({ nFeatures: 7 })), 'INVALID_OPTION', /6 columns/);
    await expectRejection(fit(rfe(), y, { y }), 'INVALID_DATA', /2 or more/);
  });
});

describe('ColumnTransformer', () => {
  const kind = mlts.categorical(['u', 'v', 'u', 'v']);
  const mixed = table({ a: [1, 2, 3, 5], kind, b: [2, 4, 8, 9], c: [0, 0, 1, 0] });
  const scale = (features) => onColumns(features, new mlts.MinMaxScaler());
  const fitted = (options, input = mixed) => machine(new ColumnTransformer(options), input).fit();

  test('chooses by name, scitype and test, and saves without the test', async () => {
    const options = {
      hot: onColumns(mlts.Multiclass, new mlts.OneHotEncoder()),
      scale: scale((name, type) => name === 'a' && type === mlts.Continuous),
      bins: onColumns(['b'], new mlts.UnivariateDiscretizer({ nClasses: 2 })),
      none: scale(mlts.Count),
    };
    const mach = await fitted(options);
    const output = mach.transform(mixed);
    expect(output.names.slice(2)).toEqual(['a', 'b', 'c']);
    expectClose(output.column('a'), [0, 0.25, 0.5, 1]);
    expect([...output.column('b').codes]).toEqual([0, 0, 1, 1]);
    expect((await mlts.deserialize(mlts.serialize(mach))).transform(mixed)).toEqual(output);
    expect((await fitted({ ...options, remainder: 'drop' })).transform(mixed)).toEqual(
      output.drop('c'),
    );
  });

  test('inverts, and retrains only the part that changed', async () => {
    const mach = await fitted({
      one: scale('b'),
      two: onColumns('a', new mlts.UnivariateBoxCoxTransformer()),
    });
    const back = mach.inverseTransform(mach.transform(mixed));
    expect(back.names).toEqual(mixed.names);
    expectClose([...back.column('a'), ...back.column('b')], [1, 2, 3, 5, 2, 4, 8, 9]);
    const before = mach.fittedParams().two.a;
    mach.model.one.features = ['b', 'c'];
    expect((await mach.fit()).fittedParams().two.a).toBe(before);
  });

  test('hands on the cross-fitted output of a part that takes the target', async () => {
    const input = { group: mlts.categorical(Array.from(y, (_, row) => row % 8)) };
    const calls = [];
    const encode = new mlts.TargetEncoder();
    await fit(pipeline(encode, spy(calls)), y, input);
    const parts = new ColumnTransformer({ encode: onColumns('group', encode) });
    await fit(pipeline(parts, spy(calls)), y, input);
    expect(calls[1].X.toRows()).toEqual(calls[0].X.toRows());
    expect(calls[1].X.toRows()).not.toEqual((await fit(parts, y, input)).transform(input).toRows());
  });

  test('keeps a sparse result sparse', async () => {
    const sparse = new SparseTable(
      ['p', 'q'],
      csrFromRows([new Map([[0, 4]]), new Map([[1, 3]])], 2),
    );
    const output = (await fitted({ scale: scale('q') }, sparse)).transform(sparse);
    expect(isSparse(output)).toBe(true);
    expect(output.toRows()).toEqual([
      { q: 0, p: 4 },
      { q: 1, p: 0 },
    ]);
  });

  test('names the parts at fault', async () => {
    await expectRejection(
      fitted({ one: scale('a'), two: scale('a') }),
      'INVALID_DATA',
      /'one' and part 'two' both give a column 'a'/,
    );
    await expectRejection(fitted({ one: scale('z') }), 'UNKNOWN_COLUMN', /Part 'one'/);
    expectError(() => new ColumnTransformer({ one: line() }), 'INVALID_OPTION', /onColumns/);
  });
});

describe('every wrapper', () => {
  const tree = () => new mlts.DecisionTreeClassifier({ maxDepth: 2 });
  const columns = new ColumnTransformer({
    scale: onColumns(mlts.Continuous, new mlts.Standardizer()),
  });
  const cases = {
    stack: [new Stack({ metalearner: logistic(), resampling: cv(), tree: tree() }), labels],
    mixture: [new EnsembleModel({ model: new mlts.ConstantRegressor(), n: 3 }), y],
    ensemble: [new EnsembleModel({ model: tree(), n: 3 }), labels],
    voting: [new VotingModel({ a: ridge(), b: stump() }), y],
    target: [new TransformedTargetModel({ model: stump(), transformer: 'sqrt' }), y],
    oneVsRest: [new OneVsRestClassifier({ model: tree() }), labels],
    elimination: [new RecursiveFeatureElimination({ model: ridge(), step: 2 }), y],
    columns: [pipeline(columns, ridge()), y],
  };

  test.each(Object.keys(cases))('%s passes checkModel', async (name) => {
    const [model, target] = cases[name];
    await (name === 'columns' ? checkModel(columns) : checkModel(model, { X, y: target }));
  });

  test.each(Object.keys(cases))('%s gives the serial numbers on threads', async (name) => {
    const [model, target] = cases[name];
    const run = async (acceleration) =>
      (await mlts.evaluate(model, X, target, { resampling: cv(), acceleration })).perFold;
    expect(await run('threads')).toEqual(await run('serial'));
  });
});
