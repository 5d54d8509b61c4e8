import * as mlts from 'mlts';
import { describe, expect, it } from 'vitest';
import { appendRows } from '../../../src/data/rows/append.js';
import { sparsePartsOf } from '../../../src/data/tables/sparse-table.js';
import { Table } from '../../../src/data/tables/table.js';
import { sameContent } from '../../../src/machines/same-data.js';
import { loadedCodec } from '../../../src/support/codec.js';
import { pack, unpackValue } from '../../../src/support/packing.js';

const { categorical, machine, Random, sparseTable, toMatrix } = mlts;
const ROWS = 40;
const range = (n, f) => Array.from({ length: n }, (_, i) => f(i));
const denseCopy = (X) => new Table(X.names, X.columns());
const nStored = (X) => sparsePartsOf(X).csr.values.length;

/** Columns that are empty, rare, common and full, with some cells missing, beside a categorical. */
function mixedTable(seed) {
  const random = new Random(seed);
  const shares = [0, 0.1, 0.3, 0.7, 1];
  const rows = range(ROWS, () => [...shares.keys()].filter((j) => random.uniform() < shares[j]));
  const columns = rows.flat();
  const rowStarts = range(ROWS + 1, (row) => rows.slice(0, row).flat().length);
  const values = columns.map(() => (random.uniform() < 0.1 ? null : 1 + random.normal()));
  const kind = categorical(range(ROWS, (i) => (i % 7 ? 'ab'[i % 2] : null)));
  return sparseTable({ rowStarts, columns, values, nColumns: 5 }).withColumn('kind', kind);
}

function expectSameCells(found, wanted) {
  const close = (x) => (typeof x === 'number' ? expect.closeTo(x, 10) : x);
  const loosen = (row) => Object.fromEntries(Object.entries(row).map(([k, x]) => [k, close(x)]));
  expect(found.toRows()).toEqual(wanted.toRows().map(loosen));
}

describe.each([
  ['Standardizer', {}],
  ['MinMaxScaler', { clip: true }],
  ['RobustScaler', {}],
  ['FillImputer', {}],
  ['FillImputer', { continuousFill: 'mean' }],
  ['FillImputer', { continuousFill: 'mode' }],
  ['FillImputer', { continuousFill: (observed) => observed.length }],
  ['KNNImputer', {}],
  ['ColumnCleaner', {}],
  ['ContinuousEncoder', {}],
  ['MissingnessEncoder', {}],
])('%s %j', (name, options) => {
  it.each([
    ['no', undefined],
    ['whole', range(ROWS, (i) => i % 4)],
    ['light', range(ROWS, (i) => 0.01 + (i % 5) / 7)],
  ])('gives the dense values and stays sparse, with %s weights', async (_, given) => {
    const model = new mlts[name](options);
    const weights = mlts.traits(model).supportsWeights ? given : undefined;
    for (const seed of [1, 2, 3]) {
      const [X, fresh] = [mixedTable(seed), mixedTable(-seed)];
      const sparse = await machine(model, X, undefined, { weights }).fit();
      const dense = await machine(model, denseCopy(X), undefined, { weights }).fit();
      const output = sparse.transform(fresh);
      expectSameCells(output, dense.transform(denseCopy(fresh)));
      expect(nStored(output)).toBeLessThanOrEqual(nStored(fresh));
    }
  });
});

describe('a centred table beside a categorical', () => {
  const centred = async () => {
    const X = mixedTable(1);
    const scaler = await machine(new mlts.Standardizer(), X).fit();
    return { X, scaler, Z: scaler.transform(X) };
  };

  it.each([
    ['selectRows', (X) => X.selectRows([3, 0, 3])],
    ['select', (X) => X.select(['kind', 'x4', 'x2'])],
    ['withColumn', (X) => X.withColumn('x3', range(ROWS, String))],
    ['coerce', (X) => mlts.coerce(X, { kind: mlts.OrderedFactor, x2: mlts.Continuous })],
    ['appendRows', (X) => appendRows(X, mixedTable(2))],
    ['packing', (X) => unpackValue(pack(X), loadedCodec)],
  ])('keeps its cells and storage through %s', async (_, change) => {
    const { Z } = await centred();
    const changed = await change(Z);
    expect(changed.toRows()).toEqual((await change(denseCopy(Z))).toRows());
    expect(sparsePartsOf(changed).fills).toBeDefined();
  });

  it('is scaled back', async () => {
    const { X, scaler, Z } = await centred();
    expectSameCells(scaler.inverseTransform(Z), X);
  });

  it('differs from one with another dense column', async () => {
    const { Z } = await centred();
    expect(sameContent(Z, Z.select(Z.names))).toBe(true);
    expect(sameContent(Z, Z.withColumn('kind', categorical(range(ROWS, () => 'a'))))).toBe(false);
  });

  it('has its levels matched by label', async () => {
    const { Z } = await centred();
    const encoder = await machine(new mlts.OneHotEncoder(), Z).fit();
    const swapped = Z.withColumn(
      'kind',
      categorical([...Z.column('kind')], { levels: ['b', 'a'] }),
    );
    expect(encoder.transform(swapped).toRows()).toEqual(encoder.transform(Z).toRows());
  });
});

describe.each(['OneHotEncoder', 'ContinuousEncoder'])('%s on many levels', (name) => {
  const levels = range(300, (i) => `s${i}`);
  const X = { age: range(300, (i) => i + 0.5), shop: categorical(levels, { levels }) };

  it('stores one entry a row, with the values and names of dense indicators', async () => {
    const mach = await machine(new mlts[name]({ dropLast: true, unseen: 'ignore' }), X).fit();
    expect(nStored(mach.transform(X))).toBe(299);
    const output = mach.transform({ age: [1, 2, 3, 4], shop: ['s7', 's299', 'new', null] });
    expect(output.names).toEqual(['age', ...levels.slice(0, -1).map((level) => `shop__${level}`)]);
    expect(toMatrix(output)).toEqual([
      [1, ...range(299, (j) => Number(j === 7))],
      [2, ...range(299, () => 0)],
      [3, ...range(299, () => 0)],
      [4, ...range(299, () => NaN)],
    ]);
  });
});

it('ColumnTransformer keeps classes beside text, and counts beside indicators', async () => {
  const ids = range(250, (i) => `w${i}`);
  const n = Int32Array.from(ids.keys());
  const kindsAfter = async (part, X) => {
    const mach = await machine(new mlts.ColumnTransformer({ part, remainder: 'keep' }), X).fit();
    const output = mach.transform(X);
    expect(nStored(output)).toBe(250);
    return ['n', 'kind'].map((name) => output.profileAt(output.positionOf(name)).type.kind);
  };
  const kind = categorical(ids.map((_, i) => i % 2));
  const words = mlts.onColumns('id', new mlts.CountTransformer());
  const indicators = mlts.onColumns('id', new mlts.OneHotEncoder());
  expect(await kindsAfter(words, { id: ids, n, kind })).toEqual(['continuous', 'finite']);
  expect(await kindsAfter(indicators, { id: categorical(ids), n, kind })).toEqual([
    'count',
    'finite',
  ]);
});

describe.each([
  ['anovaF', categorical(range(ROWS, (i) => i % 3))],
  ['chiSquared', categorical(range(ROWS, (i) => i % 3))],
  ['regressionF', range(ROWS, (i) => 1000 + Math.sin(i))],
])('UnivariateFeatureSelector by %s', (score, y) => {
  it.each([undefined, range(ROWS, (i) => 0.01 + (i % 5) / 7)])(
    'scores sparse columns as dense ones',
    async (weights) => {
      const cells = mixedTable(4).drop('kind');
      const filled = (await machine(new mlts.FillImputer(), cells).fit()).transform(cells);
      const X = (await machine(new mlts.MinMaxScaler(), filled).fit()).transform(filled);
      const model = new mlts.UnivariateFeatureSelector({ score, k: 2 });
      const scoresOn = async (data) =>
        mlts.table((await machine(model, data, y, { weights }).fit()).report().scores);
      expectSameCells(await scoresOn(X), await scoresOn(denseCopy(X)));
    },
  );
});

it.each(['TomekUndersampler', 'ENNUndersampler'])(
  '%s keeps the rows that it would of the dense copy',
  async (name) => {
    const cells = mixedTable(5).drop('kind');
    const X = (await machine(new mlts.FillImputer(), cells).fit()).transform(cells);
    const y = categorical(range(ROWS, (i) => i % 5 < 2));
    const [sparse, dense] = [X, denseCopy(X)].map(
      (data) => machine(new mlts[name]()).transform(data, y)[0],
    );
    expect(sparse.nRows).toBeLessThan(ROWS);
    expect(sparse.toRows()).toEqual(dense.toRows());
  },
);
