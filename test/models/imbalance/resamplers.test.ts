import fc from 'fast-check';
import {
  BorderlineSMOTE,
  categorical,
  checkBalance,
  ENNUndersampler,
  machine,
  makeImbalanced,
  RandomOversampler,
  RandomUndersampler,
  RandomWalkOversampler,
  ROSE,
  schema,
  SMOTE,
  SMOTENC,
  table,
  TomekUndersampler,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { isSparse, SparseTable } from '../../../src/data/tables/sparse-table.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { mean } from '../../../src/numerics/statistics/statistics.js';
import { expectClose, expectError } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const { X, y } = makeImbalanced({ shares: [0.6, 0.3, 0.1], separation: 1.5 });
const countsOf = (labels) => checkBalance(labels).map(({ count }) => count);
const resample = (model, features = X, target = y) => machine(model).transform(features, target);
const countsAfter = (model, ...data) => countsOf(resample(model, ...data)[1]);
const OVERSAMPLERS = [
  RandomOversampler,
  RandomWalkOversampler,
  ROSE,
  SMOTE,
  SMOTENC,
  BorderlineSMOTE,
];

describe('ratios', () => {
  it.each(OVERSAMPLERS.map((type) => [type.name, type]))('%s appends class by class', (_, Type) => {
    const [Xnew, ynew] = resample(new Type());
    expect([...ynew].slice(100)).toEqual([...Array(30).fill(1), ...Array(50).fill(2)]);
    expect(Xnew.toRows().slice(0, 100)).toEqual(X.toRows());
    expect(resample(new Type())[0]).toEqual(Xnew);
    expect(resample(new Type({ rng: 1 }))[0]).not.toEqual(Xnew);
  });

  it('spares the reference class unless it is named, and classes that are not named', () => {
    expect(countsAfter(new SMOTE({ ratios: 1.5 }))).toEqual([60, 90, 90]);
    expect(countsAfter(new SMOTE({ ratios: { 0: 1.5, 2: 0.25 } }))).toEqual([90, 30, 15]);
    expect(countsAfter(new RandomUndersampler({ ratios: 0.5 }))).toEqual([5, 5, 10]);
    expect(countsAfter(new RandomUndersampler({ ratios: { 0: 2 } }))).toEqual([20, 30, 10]);
  });

  it('warns of a class that is beyond its ratio already', () => {
    expect(countsAfter(new ROSE({ ratios: 0.25 }))).toEqual([60, 30, 15]);
    expect(countsAfter(new RandomUndersampler({ ratios: 4 }))).toEqual([40, 30, 10]);
    expect(takeWarnings()).toEqual([
      expect.stringMatching(/ROSE: the class 1 already has more/),
      expect.stringMatching(/RandomUndersampler: the class 1 already has fewer/),
    ]);
  });

  it('is a floor for the cleaners, which then spare random rows', () => {
    const strict = new ENNUndersampler({ k: 20, keepCondition: 'all' });
    expect(countsAfter(strict.with({ ratios: { 0: 5, 1: 2 } }))).toEqual([50, 20, 10]);
    expect(countsAfter(strict.with({ k: 99, ratios: 0 }))).toEqual([1, 1, 1]);
    expect(resample(strict.with({ rng: 1 }))[0]).not.toEqual(resample(strict)[0]);
  });

  it('refuses what is no ratio, an unknown class and a size that no table holds', () => {
    for (const ratios of [-1, NaN, [1], { a: '1' }, new Map()]) {
      expectError(() => new SMOTE({ ratios }), 'INVALID_OPTION', /ratios/);
    }
    expectError(() => resample(new SMOTE({ ratios: { a: 1 } })), 'INVALID_OPTION', /'a'.*0, 1, 2/);
    expectError(() => resample(new SMOTE({ ratios: 1e9 })), 'LIMIT_EXCEEDED', /ratios/);
  });

  it('balances any labels, and undersampling repeats and reorders no row', () => {
    const labels = fc.array(fc.integer({ min: 0, max: 3 }), { minLength: 1, maxLength: 30 });
    const property = fc.property(labels, (codes) => {
      const target = categorical(codes, { levels: [3, 2, 1, 0], ordered: true });
      const features = { id: codes.map((_, row) => row) };
      const counts = countsOf(target);
      const all = (size) => counts.map((count) => count && size);
      for (const [model, size] of [
        [new RandomOversampler(), Math.max(...counts)],
        [new RandomUndersampler(), Math.min(...counts.filter(Boolean))],
      ]) {
        const [Xnew, ynew] = resample(model, features, target);
        expect(countsOf(ynew)).toEqual(all(size));
        expect(ynew).toEqual(target.selectRows(Xnew.column('id')));
      }
      const ids = resample(new RandomUndersampler(), features, target)[0].column('id');
      expect(ids.every((id, i) => i === 0 || id > ids[i - 1])).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe('columns', () => {
  const mixed = X.withColumn(
    'count',
    Int32Array.from(y.codes, (_, row) => (row % 4 === 0 ? 9 : 0)),
  ).withColumn('size', categorical(y.codes, { levels: [9, 2, 1, 0], ordered: true }));

  it.each([RandomWalkOversampler, SMOTENC, ROSE, SMOTE])('keep their scitypes: %#', (Type) => {
    const features = [ROSE, SMOTE].includes(Type) ? mixed.drop('size') : mixed;
    const [Xnew, ynew] = resample(new Type(), features);
    expect(schema(Xnew).scitypes).toEqual(schema(features).scitypes);
    expect([...Xnew.column('count')].every((x) => Number.isInteger(x) && x >= 0)).toBe(true);
    if (features === mixed) {
      expect([...Xnew.column('size')]).toEqual([...ynew]);
    }
  });

  it('may be of any kind, and have gaps, where rows are only picked', () => {
    const any = table({ text: ['a', null, 'c'], day: [new Date(0), new Date(1), null] });
    const [Xnew] = resample(new RandomOversampler(), any, [true, false, true]);
    expect(Xnew.toRows()).toEqual(any.selectRows([0, 1, 2, 1]).toRows());
  });

  it('give the same rows when sparse, and stay so where rows are only picked', () => {
    const entries = X.toRows().map(({ x1, x2 }) => new Map([x1, x2].entries()));
    const sparse = new SparseTable(X.names, csrFromRows(entries, 2));
    for (const Type of [SMOTE, RandomOversampler, TomekUndersampler]) {
      const [Xnew] = resample(new Type(), sparse);
      expect(Xnew.toRows()).toEqual(resample(new Type())[0].toRows());
      expect(isSparse(Xnew)).toBe(Type !== SMOTE);
    }
  });

  it('are refused where distances have no meaning or numbers overflow', () => {
    expectError(() => resample(new SMOTE(), mixed), 'SCITYPE_MISMATCH', /'size'/);
    const two = [true, false, false, true, true];
    const cleaner = new TomekUndersampler();
    expectError(() => resample(cleaner, { x: [1, NaN, 2, 3, 4] }, two), 'MISSING_VALUES', /'x'/);
    const huge = { x: [0, 1e300, -1e300, 0, 0] };
    expectError(() => resample(new ROSE(), huge, two), 'NUMERICAL_FAILURE', /'x'/);
    expectError(() => machine(new SMOTE()).transform(X), 'MISSING_TARGET');
  });

  it('are refused by SMOTENC before it encodes an identifier', () => {
    const id = categorical(Array.from({ length: 24_001 }, (_, row) => row));
    const target = Array.from(id, (row) => row < 12_000);
    expectError(() => resample(new SMOTENC(), { id }, target), 'LIMIT_EXCEEDED', /12,000 rows/);
  });
});

it('SMOTE makes do with a small class, and says so', () => {
  const target = categorical([...'aaaabbc']);
  const [Xnew] = resample(new SMOTE(), { x: [0, 1, 2, 3, 10, 11, 20] }, target);
  const added = [...Xnew.column('x')].slice(7);
  expect(added.map(Math.floor)).toEqual([10, 10, 20, 20, 20]);
  expect(takeWarnings()).toEqual([
    expect.stringMatching(/'b' has no more than k rows/),
    expect.stringMatching(/'c' has one row/),
  ]);
});

it('BorderlineSMOTE leaves a class with no border, and says so', () => {
  const apart = makeImbalanced({ shares: [0.8, 0.2], separation: 50 });
  expect(countsAfter(new BorderlineSMOTE(), apart.X, apart.y)).toEqual([80, 20]);
  expect(takeWarnings()).toEqual([expect.stringMatching(/no row on a border/)]);
});

it.each([
  ['exists', [0, 1, 2, 3, 5]],
  ['mode', [0, 1, 2, 3, 5]],
  ['onlyMode', [0, 1, 3, 5]],
  ['all', [0, 1, 3, 5]],
])('ENNUndersampler keeps by the condition %s', (keepCondition, kept) => {
  // Of the two nearest, rows 0 and 1 have two of their class, row 2 has one, and row 4 has none.
  const features = { x: [0, 1, 2, 3.5, 10, 11] };
  const model = new ENNUndersampler({ k: 2, keepCondition, ratios: { a: 0 } });
  const [Xnew] = resample(model, features, categorical([...'aaabab']));
  expect([...Xnew.column('x')]).toEqual(kept.map((row) => features.x[row]));
});

it('checkBalance counts and draws every level', () => {
  const labels = categorical([...'nnnnnnyy', null], { levels: ['n', 'y', 'z'] });
  const balance = checkBalance(labels);
  expect(balance[1]).toEqual({ level: 'y', count: 2, share: 0.25, ratio: 1 / 3 });
  expect(String(balance).split('\n').slice(2)).toEqual([
    `n         6  75.0  ${'█'.repeat(30)}`,
    `y         2  25.0  ${'█'.repeat(10)}`,
    'z         0   0.0',
    '1 row with no class',
  ]);
  expect(countsOf(['b', 'a', 'b'])).toEqual([1, 2]);
});

describe('makeImbalanced', () => {
  it('gives the columns, shares and separation asked for', () => {
    const data = makeImbalanced({ n: 3001, p: 1, nLevels: [4], shares: [0.7, 0.3], separation: 3 });
    expect(schema(data.X).scitypes.map(String)).toEqual(['Continuous', 'Multiclass(4)']);
    expect(countsOf(data.y)).toEqual([2101, 900]);
    const rare = data.X.selectRows([...data.y].flatMap((code, row) => (code ? [row] : [])));
    expectClose(Math.abs(mean(rare.column('x1'))), 3, 0.04);
    expectClose(Math.max(...countsOf(rare.column('x2'))) / 900, 0.625, 0.05);
  });

  it('refuses bad options', () => {
    expectError(() => makeImbalanced({ shares: [0.5, 0.2] }), 'INVALID_OPTION', /add up to 1/);
    expectError(() => makeImbalanced({ n: 3 }), 'INVALID_OPTION', /every class a row/);
    expectError(() => makeImbalanced({ p: 0 }), 'INVALID_OPTION', /nLevels/);
  });
});
