// What is known of the rows, on its way through steps, folds and wrappers.
import * as mlts from 'mlts';
import { categorical, evaluate, GroupCV, machine, pipeline, Random, Standardizer } from 'mlts';
import { describe, expect, it } from 'vitest';
import { isSparse } from '../../src/data/tables/sparse-table.js';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const draw = (n, value) => Array.from({ length: n }, (_, row) => value(row));

/** 30 patients of 10 nearly equal rows. The target is noise for a new patient. */
function patients() {
  const random = new Random(1);
  const groups = draw(300, (row) => Math.floor(row / 10));
  const own = draw(30, () => [random.normal(), random.normal(), random.normal()]);
  const feature = (j) => groups.map((g) => own[g][j] + 0.001 * random.normal());
  return {
    X: { a: feature(0), b: feature(1) },
    y: groups.map((g) => own[g][2]),
    groups,
    rows: random.permutation(300),
  };
}

const search = (resampling) => {
  const model = new mlts.KNNRegressor();
  const range = mlts.range(model, 'k', { values: [1, 50] });
  return new mlts.TunedModel({
    model,
    range,
    tuning: new mlts.Grid(),
    measure: mlts.rms,
    resampling,
  });
};

describe('groups', () => {
  const { X, y, groups, rows } = patients();
  const bestScore = (mach) => mach.report().search.bestHistoryEntry.measurement[0];
  const scaled = (resampling) =>
    pipeline({ scale: new Standardizer(), search: search(resampling) });
  const byHand = async () => {
    const W = (await machine(new Standardizer(), X).fit({ rows })).transform(X);
    const mach = await machine(search(new GroupCV({ groups })), W, y).fit({ rows });
    return mach.report().bestHistoryEntry.measurement[0];
  };

  it('stay with their rows behind a step, as a vector or as a column that the step drops', async () => {
    const wanted = await byHand();
    expect(wanted).toBeGreaterThan(0.5);
    const byVector = await machine(scaled(new GroupCV({ groups })), X, y).fit({ rows });
    const drop = new mlts.FeatureSelector({ features: ['patient'], ignore: true });
    const model = pipeline({
      drop,
      scale: new Standardizer(),
      search: search(new GroupCV({ groups: 'patient' })),
    });
    const byColumn = await machine(model, { ...X, patient: groups }, y).fit({ rows });
    expectClose([bestScore(byVector), bestScore(byColumn)], [wanted, wanted]);
  });

  it('stay with their rows in a learning network that trains on some rows', async () => {
    const features = mlts.source({ ...X, patient: groups });
    const W = machine(
      new Standardizer(),
      mlts.node((all) => mlts.table(all).drop('patient'), features),
    );
    const transformed = W.transform(W.inputs[0]);
    for (const given of [groups, 'patient']) {
      const mach = machine(search(new GroupCV({ groups: given })), transformed, mlts.source(y));
      await mach.fit({ rows });
      expectClose(mach.report().bestHistoryEntry.measurement[0], await byHand());
    }
  });

  it('stay with the rows of a sparse table', async () => {
    const texts = { text: groups.map((g) => `patient${g} ward${g % 7}`) };
    const W = (await machine(new mlts.TfidfTransformer(), texts).fit()).transform(texts);
    expect(isSparse(W)).toBe(true);
    const resampling = new GroupCV({ groups, nFolds: 3 });
    const inner = new mlts.RidgeCVRegressor({ resampling, lambdas: [1e-6] });
    const e = await evaluate(inner, W, y, { resampling, rows });
    expect(Math.min(...e.reportPerFold.map(({ losses }) => losses[0]))).toBeGreaterThan(0.3);
  });

  it('of the data make every plain split keep them, and their column is no feature', async () => {
    const options = {
      groups: 'patient',
      resampling: new mlts.CV({ nFolds: 3, rng: 1 }),
      measure: mlts.rms,
    };
    const e = await evaluate(
      scaled(new mlts.Holdout({ rng: 1 })),
      { ...X, patient: groups.map(String) },
      y,
      options,
    );
    for (const [train, test] of e.trainTestRows) {
      expect(train.filter((row) => test.some((other) => groups[other] === groups[row]))).toEqual(
        [],
      );
    }
    expect(e.reportPerFold.every((report) => report.search.bestHistoryEntry.loss > 0.3)).toBe(true);
  });

  it('may be a column of text that autoPipeline would drop', async () => {
    const all = { ...X, visit: groups.map((_, row) => `visit ${row >> 1}`) };
    const model = mlts.autoPipeline(new mlts.RidgeRegressor(), all);
    expect(takeWarnings()).toEqual([expect.stringContaining('visit')]);
    const mach = await machine(model, all, y, { groups: 'visit' }).fit();
    expect(mach.predict(all)).toEqual((await machine(model, all, y).fit()).predict(all));
  });

  it('of an outer strategy warn of an inner split that parts them, and the fix works', async () => {
    const model = scaled(new mlts.Holdout({ rng: 1 }));
    const resampling = new GroupCV({ groups, nFolds: 3 });
    await evaluate(model, X, y, { resampling });
    expect(takeWarnings()).toEqual([
      expect.stringMatching(/TunedModel.*both sides.*option groups/),
    ]);
    await evaluate(model, X, y, { resampling, groups });
    await evaluate(scaled(resampling), X, y, { resampling });
  });

  it('are the copies of a row that the option rows repeats', async () => {
    const twice = draw(60, (i) => 10 * (i % 30));
    const e = await evaluate(new mlts.KNNRegressor({ k: 1 }), X, y, {
      rows: twice,
      measure: mlts.rms,
    });
    expect(e.get(mlts.rms)).toBeGreaterThan(0.5);
  });

  it('reach compare and learningCurve', async () => {
    const knn = new mlts.KNNRegressor({ k: 1 });
    const options = { groups, resampling: new mlts.CV({ nFolds: 3, rng: 1 }), measure: mlts.rms };
    const wanted = (await evaluate(knn, X, y, options)).measurement[0];
    const [row] = (await mlts.compare([knn], X, y, { ...options, adapt: false })).rows;
    const curve = await mlts.learningCurve(knn, X, y, { ...options, sizes: [1] });
    expect(wanted).toBeGreaterThan(0.5);
    expect([row.measurement[0], curve.test[0]]).toEqual([wanted, wanted]);
  });

  it('widen conformal intervals to what a new group needs', async () => {
    const width = async (resampling, options = {}) => {
      const model = new mlts.ConformalModel({ model: new mlts.KNNRegressor({ k: 1 }), resampling });
      return (await machine(model, X, y, options).fit()).fittedParams().threshold;
    };
    const grouped = await width(new mlts.GroupHoldout({ groups, rng: 1 }));
    expect(await width(new mlts.Holdout({ rng: 1 }))).toBe(0);
    expect(grouped).toBeGreaterThan(1);
    expect(await width(new mlts.Holdout({ rng: 1 }), { groups })).toBe(grouped);
  });

  const classes = y.map((value) => value > 0);

  it('keep a CalibratedModel from being sure of noise', async () => {
    const model = new mlts.CalibratedModel({ model: new mlts.KNNClassifier() });
    const doubt = async (options) =>
      mlts.logLoss((await machine(model, X, classes, options).fit()).predict(X), classes);
    expect(await doubt({})).toBeLessThan(0.1);
    expect(await doubt({ groups })).toBeGreaterThan(0.4);
  });

  it("reach an SVC's own calibration", async () => {
    const model = new mlts.ProbabilisticSVC({ gamma: 2, cost: 100 });
    const resampling = new GroupCV({ groups, nFolds: 3 });
    const loss = async (options) =>
      (await evaluate(model, X, classes, { resampling, ...options })).measurement[0];
    expect(await loss({ groups })).toBeLessThan(0.7 * (await loss({})));
  });

  it('warn where they cannot be kept', async () => {
    const resampling = [[draw(15, (row) => row), [15, 16]]];
    await evaluate(new mlts.KNNRegressor(), X, y, { groups, resampling });
    await machine(new mlts.RandomForestRegressor({ nTrees: 5, outOfBag: true }), X, y, {
      groups,
    }).fit();
    expect(takeWarnings()).toEqual([
      expect.stringContaining('both sides'),
      expect.stringContaining('out-of-bag'),
    ]);
  });

  it("pass a user's balancer that reports its origins, and refuse one that does not", async () => {
    const balanced = (reportsOrigins) => {
      const origins = draw(150, (i) => 299 - 2 * i);
      const Thin = mlts.defineModel({
        name: 'Thin',
        kind: 'static',
        doc: 'Keeps every other row, backwards.',
        params: {},
        input: mlts.tableOf(mlts.Continuous),
        target: mlts.vectorOf(mlts.Finite),
        reportsOrigins,
        transform: (_, all, labels) =>
          Object.assign([all.selectRows(origins), labels.selectRows(origins)], { origins }),
      });
      const model = new mlts.CalibratedModel({ model: new mlts.KNNClassifier({ k: 1 }) });
      return machine(new mlts.BalancedModel({ model, thin: new Thin() }), X, classes, {
        groups,
      }).fit();
    };
    expect(mlts.logLoss((await balanced(true)).predict(X), classes)).toBeGreaterThan(0.4);
    await expectRejection(balanced(false), 'UNSUPPORTED_OPERATION', 'reportsOrigins');
  });

  it('are checked', async () => {
    const knn = new mlts.KNNRegressor();
    expectError(() => machine(knn, X, y, { groups: [1, 2] }), 'LENGTH_MISMATCH', 'one group a row');
    expectError(() => machine(knn, X, y, { groups: 'ward' }), 'UNKNOWN_COLUMN', 'ward');
    expectError(
      () => machine(knn, X, y, { groups: groups.with(3, null) }),
      'MISSING_VALUES',
      'row 3',
    );
    const one = { groups: groups.map(() => 1), resampling: new mlts.Holdout() };
    await expectRejection(evaluate(knn, X, y, one), 'INVALID_SPLIT', '2 groups');
  });

  it('GroupHoldout trains on the first share of the groups', () => {
    const strategy = new mlts.GroupHoldout({ groups: [...'pqprsr'], fractionTrain: 0.5 });
    const [pair] = strategy.trainTestPairs(Int32Array.of(0, 1, 2, 3, 4, 5), {});
    expect(pair.map((part) => [...part])).toEqual([
      [0, 2, 1],
      [3, 5, 4],
    ]);
  });

  it('StratifiedGroupCV keeps the classes even whatever the seed', () => {
    const sized = [20, 10, 10, 5, 5, 5, 5].flatMap((size, g) => Array(size).fill(g));
    const target = categorical(sized.map((g) => g < 3));
    for (let rng = 0; rng < 20; rng++) {
      const strategy = new mlts.StratifiedGroupCV({ groups: sized, nFolds: 2, rng });
      const [[, test]] = strategy.trainTestPairs(Int32Array.from(sized.keys()), { y: target });
      expect(test.filter((row) => sized[row] < 3).length).toBe(20);
    }
  });
});

describe('a row of weight 0', () => {
  const x = [...draw(20, (row) => row), 1e6];
  const y = x.map((value) => 2 * value);
  const weights = x.map((_, row) => Number(row < 20));

  it('moves no step, whether or not that takes weights', async () => {
    const model = mlts.autoPipeline(new mlts.RidgeRegressor(), { x });
    const dropped = await machine(model, { x: x.slice(0, 20) }, y.slice(0, 20)).fit();
    const zeroed = await machine(model, { x }, y, { weights }).fit();
    expectClose(zeroed.predict({ x: [19] }), dropped.predict({ x: [19] }));
  });

  it('may hold what the model refuses', async () => {
    const model = new mlts.TransformedTargetModel({
      model: new mlts.LinearRegressor(),
      transformer: 'log1p',
    });
    const mach = await machine(model, { x: x.with(20, NaN) }, y.with(20, -5), { weights }).fit();
    expect(mach.predict({ x: [3] })[0]).toBeGreaterThan(0);
    expectError(
      () => machine(new mlts.LinearRegressor(), { x: x.with(7, NaN) }, y, { weights }),
      'MISSING_VALUES',
      'row 7',
    );
  });

  it("keeps its number for pairs and for a user's strategy", async () => {
    const front = x.map((_, row) => Number(row >= 2));
    const line = { x: x.with(20, 20) };
    const seen = [];
    const strategy = {
      trainTestPairs(rows, context) {
        seen.push(rows[0], context.X.column('x')[5]);
        return [[rows.filter((row) => row < 10), rows.filter((row) => row >= 10)]];
      },
    };
    for (const resampling of [strategy, [[draw(10, (row) => row), draw(11, (row) => 10 + row)]]]) {
      const model = new mlts.ConformalModel({
        model: new mlts.ConstantRegressor(),
        coverage: 0.5,
        resampling,
      });
      const mach = await machine(model, line, line.x, { weights: front }).fit();
      expect([mach.fittedParams().model.mean, mach.report().nCalibration]).toEqual([5.5, 11]);
    }
    expect(seen).toEqual([2, 5]);
  });

  it.each(['KMeans', 'MiniBatchKMeans', 'KMedoids', 'GaussianMixtureClusterer'])(
    'is still labelled by %s, alone and in a pipeline',
    async (name) => {
      const X = { x: [9.9, 0, 0.1, 0.2, 10, 10.1, 10.2] };
      const options = { weights: [0, 1, 1, 1, 1, 1, 1] };
      const model = new mlts[name]({ k: 2 });
      const alone = await machine(model, X, undefined, options).fit();
      const piped = await machine(
        pipeline({ scale: new Standardizer(), model }),
        X,
        undefined,
        options,
      ).fit();
      for (const { labels } of [alone.report(), piped.report().model]) {
        expect(Array.from(labels, (label) => label === labels[0])).toEqual(
          X.x.map((value) => value > 5),
        );
      }
    },
  );

  it('keeps its place among the labels behind a wrapper that changes the features', async () => {
    const trainOn = (_, data) => ({
      ...data,
      X: mlts.table({ x: data.X.column('x').map((value) => value - 100) }),
    });
    const Shifted = mlts.defineWrapper({ name: 'Shifted', doc: 'Shifts.', trainOn });
    const model = new Shifted({ model: new mlts.KMeans({ k: 2, init: [[-100], [-90]] }) });
    const mach = await machine(model, { x: [9.5, 0, 1, 10, 11] }, undefined, {
      weights: [0, 1, 1, 1, 1],
    }).fit();
    expect([...mach.report().labels]).toEqual([-1, 0, 0, 1, 1]);
  });

  it('does not shift the rows that a report names', async () => {
    const model = pipeline({
      scale: new Standardizer(),
      svc: new mlts.SVC({ kernel: 'linear', cost: 100 }),
    });
    const options = { weights: [0, 1, 1, 1, 1] };
    const mach = await machine(
      model,
      { x: [4, 0, 1, 8, 9] },
      categorical([...'qppqq']),
      options,
    ).fit();
    expect([...mach.report().svc.supportRows]).toEqual([2, 3]);
  });
});

describe('cross-fitted values', () => {
  const random = new Random(1);
  const X = mlts.table({ id: categorical(draw(400, (row) => `u${row % 200}`)) });
  const y = categorical(
    draw(400, () => random.uniform() < 0.4),
    { ordered: true },
  );
  const inner = () => pipeline({ encode: new mlts.TargetEncoder(), lda: new mlts.LDA() });
  const slopeAfter = async (first, options = {}) => {
    const mach = await machine(
      pipeline({ first, last: new mlts.LogisticClassifier() }),
      X,
      y,
      options,
    ).fit();
    return mach.featureImportances()[0].importance;
  };

  it('are what keeps the slope on noise small', async () => {
    const W = (await machine(inner(), X, y).fit()).transform(X);
    const inSample = await machine(new mlts.LogisticClassifier(), W, y).fit();
    expect(inSample.featureImportances()[0].importance).toBeGreaterThan(2);
    expect(await slopeAfter(inner())).toBeLessThan(0.3);
  });

  const Own = mlts.defineWrapper({ name: 'Own', doc: 'Wraps.' });

  it.each([
    ['TunedModel', (model) => new mlts.TunedModel({ models: [model] })],
    ['CalibratedModel', (model) => new mlts.CalibratedModel({ model })],
    ['BinaryThresholdPredictor', (model) => new mlts.BinaryThresholdPredictor({ model })],
    [
      'TransformedTargetModel',
      (model) =>
        new mlts.TransformedTargetModel({ model, transformer: (z) => z, inverse: 'identity' }),
    ],
    ["a user's wrapper", (model) => new Own({ model })],
  ])('pass through %s unchanged', async (_, wrap) => {
    expectClose(await slopeAfter(wrap(inner())), await slopeAfter(inner()), 0);
  });

  it.each([
    ['ConformalModel', (model) => new mlts.ConformalModel({ model })],
    [
      'an oversampler',
      (model) => new mlts.BalancedModel({ model, over: new mlts.RandomOversampler() }),
    ],
    [
      'an undersampler',
      (model) => new mlts.BalancedModel({ model, under: new mlts.RandomUndersampler() }),
    ],
  ])('pass through %s, which trains on other rows', async (_, wrap) => {
    expect(await slopeAfter(wrap(inner()))).toBeLessThan(0.3);
  });

  it('come from a frozen encoder too, also for some of its rows', async () => {
    const [features, target] = [mlts.source(X), mlts.source(y)];
    const encoder = machine(new mlts.TargetEncoder(), features, target);
    const seen = [];
    const spy = mlts.node(
      (W) => (seen.push([...W.column('id')]) ? W : W),
      encoder.transform(features),
    );
    const next = machine(new mlts.LogisticClassifier(), spy, target);
    await next.fit();
    encoder.freeze();
    await next.fit({ force: true });
    await next.fit({ rows: draw(100, (row) => 399 - row) });
    expect(seen[1]).toEqual(seen[0]);
    expect(seen[2]).toEqual(seen[0].slice(300).reverse());
  });

  it('leave a row of weight 0 in its place for a machine that has no weights', async () => {
    const features = mlts.source({ id: categorical([...'aabb']) });
    const target = mlts.source([1.5, 2.5, 100.5, 4.5]);
    const W = machine(new mlts.TargetEncoder(), features, target, {
      weights: [1, 1, 0, 1],
    }).transform(features);
    let seen;
    await machine(
      new Standardizer(),
      mlts.node((table) => (seen = table), W),
    ).fit();
    expect([...seen.column('id')]).toEqual([2.5, 1.5, 4.5, 2]);
  });
});
