import fc from 'fast-check';
import {
  categorical,
  CV,
  deserialize,
  evaluate,
  GradientBoostingClassifier,
  GradientBoostingCountRegressor,
  GradientBoostingGaussianRegressor,
  GradientBoostingRegressor,
  machine,
  OneHotEncoder,
  pipeline,
  rms,
  serialize,
  sparseTable,
  Standardizer,
  table,
} from 'mlts';
import { expect, test } from 'vitest';
import { isSparse, SparseTable } from '../../../src/data/tables/sparse-table.js';
import { denseCuts, sparseCuts } from '../../../src/models/boosting/cuts.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { Random } from '../../../src/support/random.js';
import { fit, numbers } from '../trees/data.js';

const draw = (n, value) => Array.from({ length: n }, (_, i) => value(i));
const denseCopy = (X) => table(Object.fromEntries(X.names.map((name) => [name, X.column(name)])));

/**
 * Columns from common to empty, with fills, stored NaN, a categorical among them, and copies that tie
 * with their originals.
 */
function mixedSparse(n, seed) {
  const random = new Random(seed);
  const width = 40;
  const fills = Float64Array.from(draw(width, (j) => (j % 4 === 1 ? -0.5 : 0)));
  const colours = draw(n, () => random.integer(5));
  const y = colours.map((colour) => (colour % 2) / 2 + random.normal() / 4);
  const rows = draw(n, (i) => {
    const row = new Map();
    for (let j = 0; j < 30; j++) {
      if (j !== 12 && random.uniform() < 0.5 / (1 + ((7 * j) % 30))) {
        const value = j % 3 ? random.normal() : 1 + random.integer(3);
        const isMissing = j % 5 === 0 && random.uniform() < 0.3;
        row.set(j, isMissing ? NaN : value);
        y[i] += isMissing ? 2 : value * Math.cos(j);
      }
    }
    for (let j = 32; j < 38; j++) {
      row.set(j, row.get(j - 32) ?? 0);
    }
    return row;
  });
  const names = draw(width, (j) => `x${j}`);
  const dense = new Map([[12, categorical(colours)]]);
  return { X: new SparseTable(names, csrFromRows(rows, width), { fills, dense }), y };
}

const grownBy = (mach) => [
  mach.fittedParams().trees.map(String),
  mach.trainingLosses(),
  mach.featureImportances(),
];

test('a sparse table gets the trees of its dense copy, whatever the options', async () => {
  const options = fc.record({
    loss: fc.constantFrom('squared', 'squared', 'absolute', 'huber'),
    maxDepth: fc.constantFrom(2, 5, Infinity),
    maxBins: fc.constantFrom(3, 255),
    lambda: fc.constantFrom(0, 1),
    alpha: fc.constantFrom(0, 0.5),
    minChildWeight: fc.constantFrom(0, 1, 4),
    samplingFraction: fc.constantFrom(1, 0.6),
    featureFraction: fc.constantFrom(1, 0.7),
    maxFeatures: fc.constantFrom('all', 0.5),
    monotone: fc.constantFrom(null, { x5: 'increasing', x10: 'decreasing', x1: 'decreasing' }),
  });
  const property = fc.asyncProperty(
    fc.nat(),
    options,
    fc.boolean(),
    async (seed, own, isWeighted) => {
      const { X, y } = mixedSparse(200, seed);
      const weighting = isWeighted ? { weights: draw(200, (i) => 0.7 * (i % 4)) } : {};
      const model = new GradientBoostingRegressor({
        ...own,
        nRounds: 3,
        learningRate: 0.5,
      } as never);
      const dense = denseCopy(X);
      const found = await fit(model, X, y, weighting);
      const expected = await fit(model, dense, y, weighting);
      expect(grownBy(found)).toEqual(grownBy(expected));
      expect(found.predict(dense)).toEqual(expected.predict(X));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

const { X, y } = mixedSparse(300, 1);
const dense = denseCopy(X);

test.each([
  [GradientBoostingClassifier, categorical(y.map((value) => Math.sign(Math.round(value))))],
  [GradientBoostingCountRegressor, Int32Array.from(y, (value) => value * value)],
  [GradientBoostingGaussianRegressor, y],
])(
  'warm restarts on some sparse rows equal cold fits on dense ones: %#',
  async (Booster, target) => {
    const rows = draw(260, (i) => (7 * i) % 250);
    const model = new Booster({ samplingFraction: 0.8, maxDepth: 4 });
    const mach = machine(model, X, target);
    for (const nRounds of [4, 2, 5]) {
      model.nRounds = nRounds;
      await mach.fit({ rows });
    }
    expect(grownBy(mach)).toEqual(
      grownBy(await machine(model.with({}), dense, target).fit({ rows })),
    );
  },
);

test('folds, pipelines, saved machines and plain rows agree with the dense copy', async () => {
  const booster = new GradientBoostingRegressor({ nRounds: 4 });
  const model = pipeline(new OneHotEncoder(), new Standardizer(), booster);
  const options = { resampling: new CV({ nFolds: 3 }), measure: rms };
  const score = async (features) => (await evaluate(booster, features, y, options)).measurement;
  expect(await score(X)).toEqual(await score(dense));
  const loaded = await deserialize(serialize(await fit(model, X, y)));
  const expected = numbers((await fit(model, dense, y)).predict(dense));
  expect(numbers(loaded.predict(X))).toEqual(expected);
  expect(loaded.predict([dense.toRows()[3]])[0]).toBe(expected[3]);
});

test('helper threads leave the trees of a mixed table as they are', async () => {
  const tall = mixedSparse(4000, 2);
  const grown = async (acceleration) =>
    grownBy(await fit(new GradientBoostingRegressor({ nRounds: 5, acceleration }), tall.X, tall.y));
  expect(await grown('threads')).toEqual(await grown('serial'));
});

test('a long sparse column gets the cuts of its dense copy', () => {
  const random = new Random(1);
  const nRows = 40_000;
  const rows = Int32Array.from(draw(nRows, (row) => row)).filter(() => random.uniform() < 0.05);
  const uneven = new Float64Array(nRows).map(() => 0.1 * (1 + random.integer(3)));
  for (const [missingShare, weights] of [[0], [0.2], [0.2, uneven]] as const) {
    const values = Float64Array.from(rows, () =>
      random.uniform() < missingShare ? NaN : random.normal(),
    );
    const column = new Float64Array(nRows).fill(0.3);
    rows.forEach((row, at) => (column[row] = values[at]));
    const cuts = sparseCuts({ nRows, rows, values, fill: 0.3 }, 255, weights);
    expect(cuts.length).toBeGreaterThan(200);
    expect(cuts).toEqual(denseCuts(column, 255, weights));
  }
});

test('a table far too large to be made dense trains and predicts', async () => {
  const n = 30_000;
  const columns = draw(n, (i) => (i % 10 ? i : 0));
  const rowStarts = draw(n + 1, (i) => i);
  const huge = sparseTable({ rowStarts, columns, values: draw(n, () => 1), nColumns: n });
  const target = columns.map((j) => Number(j === 0));
  const model = new GradientBoostingRegressor({ nRounds: 1, learningRate: 1, lambda: 0 });
  expect(isSparse(huge)).toBe(true);
  expect(rms((await fit(model, huge, target)).predict(huge), target)).toBeLessThan(1e-9);
});
