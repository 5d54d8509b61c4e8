import {
  AdaBoostClassifier,
  AdaBoostRegressor,
  categorical,
  CV,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  deserialize,
  evaluate,
  ExtraTreesClassifier,
  ExtraTreesRegressor,
  IForestDetector,
  machine,
  OneHotEncoder,
  pipeline,
  RandomForestClassifier,
  RandomForestRegressor,
  rms,
  serialize,
  shapValues,
  sparseTable,
  Standardizer,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { toSparseColumn } from '../../../src/data/columns/sparse-column.js';
import { isSparse, tableOfStored } from '../../../src/data/tables/sparse-table.js';
import { Table } from '../../../src/data/tables/table.js';
import { Random } from '../../../src/support/random.js';
import { expectClose, expectError } from '../../helpers/expect.js';
import { fit, numbers } from './data.js';

const denseCopy = (X) => new Table(X.names, X.columns(), X.nRows);
const fittedOf = (mach) => mach.requireFit('test').fitted;

/** Sparse columns from empty to full, with ties, fills and values on both sides, around dense ones. */
function sparseData(seed, { n = 120, isNumeric = false } = {}) {
  const random = new Random(seed);
  const draw = (value) => Float64Array.from({ length: n }, value);
  const shares = [0, 0.02, 0.05, 0.05, 0.1, 0.1, 0.2, 0.3, 0.6, 1];
  const columns = shares.map((share, j) => {
    const fill = [0, -0.5, 0, 2][(j + seed) % 4];
    const hasHoles = !isNumeric && (j + seed) % 3 === 0;
    const stored = () =>
      hasHoles && random.uniform() < 0.3 ? NaN : Math.round(random.normal() * (2 + j * j)) / 4;
    return toSparseColumn(
      draw(() => (random.uniform() < share ? stored() : fill)),
      fill,
    );
  });
  const codes = Array.from(draw(() => random.integer(5)));
  const levels = isNumeric ? Float64Array.from(codes) : categorical(codes.map((c) => c || null));
  const all = [...columns.slice(0, 4), levels, ...columns.slice(4), draw(() => random.normal())];
  const X = tableOfStored(
    all.map((_, j) => `x${j}`),
    all,
    n,
  );
  const signal = X.toRows().map(
    ({ x5, x7, x8 }) => (x5 ?? 2) + Math.sign(x7 ?? -1) - (x8 ?? 0) / 9,
  );
  const number = signal.map((value, i) => value + (codes[i] % 2) + random.normal());
  const weights = seed % 2 ? draw(() => random.integer(5) / 3) : undefined;
  const two = categorical(number.map((value) => value > 1));
  const three = categorical(number.map((value) => Math.abs(Math.round(value)) % 3));
  return { X, dense: denseCopy(X), number, two, three, weights };
}

function expectSameTrees(found, wanted) {
  const shape = ({ nodes, tests, thresholds, levelSets }) =>
    [nodes, tests, thresholds, levelSets].join(';');
  expect(fittedOf(found).trees.map(shape)).toEqual(fittedOf(wanted).trees.map(shape));
}

describe('a sparse table gives the trees of its dense copy', () => {
  const forest = { nTrees: 3, bootstrap: true, outOfBag: true };
  it.each([
    [DecisionTreeRegressor, 'number', {}],
    [DecisionTreeRegressor, 'number', { minSamplesLeaf: 4, ccpAlpha: 0.01 }],
    [DecisionTreeClassifier, 'two', { criterion: 'entropy', minSamplesLeaf: 3 }],
    [DecisionTreeClassifier, 'three', {}],
    [RandomForestClassifier, 'two', forest],
    [RandomForestClassifier, 'three', { ...forest, criterion: 'entropy' }],
    [RandomForestRegressor, 'number', { ...forest, maxFeatures: 1 }],
    [ExtraTreesClassifier, 'three', { ...forest, minSamplesLeaf: 2 }],
    [ExtraTreesRegressor, 'number', forest],
    [AdaBoostClassifier, 'three', { nRounds: 5, maxDepth: 3 }],
    [AdaBoostRegressor, 'number', { nRounds: 5 }],
  ])('case %#', async (Model, target, options) => {
    for (let seed = 0; seed < 4; seed++) {
      const { X, dense, weights, [target]: y } = sparseData(seed);
      const found = await fit(new Model(options), X, y, { weights });
      const wanted = await fit(new Model(options), dense, y, { weights });
      expectSameTrees(found, wanted);
      expectClose(fittedOf(found).importances, fittedOf(wanted).importances, 1e-10);
      expect(found.report()).toEqual(wanted.report());
      const predictions = numbers(wanted.predict(dense));
      expect(numbers(found.predict(X))).toEqual(predictions);
      const ofRow = numbers(found.predict(dense.toRows().slice(0, 1)));
      expect(ofRow).toEqual(predictions.slice(0, ofRow.length));
    }
  });

  it('in an isolation forest', async () => {
    const { X, dense } = sparseData(1, { isNumeric: true });
    const model = new IForestDetector({ nTrees: 10, sampleSize: 64 });
    const [found, wanted] = [await machine(model, X).fit(), await machine(model, dense).fit()];
    expectSameTrees(found, wanted);
    expect(found.report().scores).toEqual(wanted.report().scores);
    expect(found.transform(X).column('score')).toEqual(wanted.report().scores);
  });

  it('on threads, after a warm restart, and after saving', async () => {
    const { X, dense, three, weights } = sparseData(1);
    const model = new RandomForestClassifier({ ...forest, acceleration: 'threads' });
    const found = await fit(model, X, three, { weights });
    model.nTrees = 6;
    await found.fit();
    const cold = new RandomForestClassifier({ ...forest, nTrees: 6 });
    const wanted = await fit(cold, dense, three, { weights });
    expectSameTrees(found, wanted);
    expect(found.report()).toEqual(wanted.report());
    const opened = await deserialize(await serialize(found));
    expect(numbers(opened.predict(X))).toEqual(numbers(wanted.predict(dense)));
  });

  it('in folds', async () => {
    const { X, dense, number, weights } = sparseData(3);
    const options = { resampling: new CV({ nFolds: 3, rng: 1 }), measure: rms, weights };
    for (const model of [new DecisionTreeRegressor(), new ExtraTreesRegressor({ nTrees: 2 })]) {
      const found = await evaluate(model, X, number, options);
      expect(found.perFold).toEqual((await evaluate(model, dense, number, options)).perFold);
    }
  });

  it('behind an encoder and a scaler', async () => {
    const random = new Random(1);
    const codes = Array.from({ length: 900 }, (_, i) => (i < 300 ? i : random.integer(300)));
    const X = { town: categorical(codes), x: codes.map(() => random.normal()) };
    const y = codes.map((code, i) => (code % 7) + X.x[i]);
    const steps = [new OneHotEncoder(), new Standardizer()];
    const encoded = (await machine(pipeline(...steps), X).fit()).transform(X);
    expect(isSparse(encoded)).toBe(true);
    const model = new RandomForestRegressor({ nTrees: 2, maxFeatures: 'sqrt' });
    const wanted = (await fit(model, denseCopy(encoded), y)).predict(encoded);
    expect((await fit(pipeline(...steps, model), X, y)).predict(X)).toEqual(wanted);
  });

  it('with the same SHAP values', async () => {
    const { X, dense, three } = sparseData(2);
    const mach = await fit(new RandomForestClassifier({ nTrees: 2, maxDepth: 4 }), X, three);
    const [found, wanted] = [shapValues(mach, X), shapValues(mach, dense)];
    expect(isSparse(found.values(1))).toBe(true);
    expect(found.values(1).toRows()).toEqual(wanted.values(1).toRows());
    expect(found.importances()).toEqual(wanted.importances());
  });
});

it('predicts from a sparse table with several groups of trees, and several blocks of rows', async () => {
  const { X, dense, number } = sparseData(2, { n: 1500 });
  for (const model of [
    new ExtraTreesRegressor({ nTrees: 14 }),
    new AdaBoostRegressor({ nRounds: 3 }),
  ]) {
    const mach = await fit(model, dense, number);
    expect(mach.predict(X).join()).toBe(mach.predict(dense).join());
  }
});

describe('a table too large to be made dense', () => {
  const n = 30_000;
  const rowStarts = Int32Array.from({ length: n + 1 }, (_, row) => row);
  const columns = rowStarts.subarray(0, n).map((row) => (row % 3 ? row : 0));
  const X = sparseTable({ rowStarts, columns, values: new Float64Array(n).fill(1), nColumns: n });
  const y = Float64Array.from(columns, (column) => Number(column === 0));

  it('is fitted and predicted', async () => {
    expectError(() => X.columns(), 'LIMIT_EXCEEDED');
    for (const model of [
      new RandomForestRegressor({ nTrees: 1, outOfBag: true }),
      new ExtraTreesRegressor({ nTrees: 1 }),
    ]) {
      expect((await fit(model, X, y)).predict(X).join()).toBe(y.join());
    }
  });
});
