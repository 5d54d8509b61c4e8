import { inspect } from 'node:util';
import { Matrix } from 'ml-matrix';
import { categorical, Continuous, Count, schema, table, toMatrix } from 'mlts';
import { expect, test } from 'vitest';
import { fromRowMajor, toRowMajor } from '../../src/data/tables/matrix.js';
import { RowView } from '../../src/data/tables/row-view.js';
import { combinedWeights } from '../../src/data/rows/weights.js';
import { expectError } from '../helpers/expect.js';

const data = table({ a: [1, null, 3], b: categorical(['x', 'y', 'x']), c: ['p', 'q', null] });

test('the scitype follows the representation', () => {
  const columns = {
    number: [1, 2],
    float: new Float32Array(2),
    int: new Uint8Array(2),
    big: [1n, null],
    flag: [true, true],
    text: ['a', undefined],
    date: [new Date(0), new Date(NaN)],
    mixed: [1, 'a'],
  };
  expect(schema(columns).scitypes.map(String)).toEqual([
    'Continuous',
    'Continuous',
    'Count',
    'Count | Missing',
    'OrderedFactor(2)',
    'Textual | Missing',
    'ScientificDateTime | Missing',
    'Continuous | Textual',
  ]);
});

test('rows, columns and matrices give the same table', () => {
  const expected = table({ x1: [1, 3], x2: [2, NaN] });
  const rows = [
    [1, 2],
    [3, NaN],
  ];
  expect(table([{ x1: 1, x2: 2 }, { x1: 3 }])).toEqual(expected);
  expect(table(rows)).toEqual(expected);
  expect(table(new Matrix(rows))).toEqual(expected);
  expect(toMatrix(expected)).toEqual(rows);
  expect(fromRowMajor(toRowMajor(expected), expected.names)).toEqual(expected);
  expect(table(rows, { names: ['u', 'v'] })).toEqual(table({ u: [1, 3], v: [2, null] }));
  expect(table([], { names: ['u'] }).names).toEqual(['u']);
});

test('a table copies its source, and its methods leave it as it is', () => {
  const values = Float64Array.of(1, 2);
  const copied = table({ values });
  values[0] = 9;
  expect(copied.column('values', Continuous)[0]).toBe(1);
  expect(data.withColumn('a', [0, 0, 0]).drop('b').select(['c', 'a']).toRows()[2]).toEqual({
    c: null,
    a: 0,
  });
  expect(data.toRows()[1]).toEqual({ a: null, b: 'y', c: 'q' });
  expect(data.drop(data.names).nRows).toBe(3);
  expect(inspect(data)).toMatch(/^Table of 3 rows × 3 columns\na +b +c/);
});

test('bad tables get errors that say what to do', () => {
  expectError(() => table({ a: [1], b: [1, 2] }), 'LENGTH_MISMATCH', /'b' has 2 rows/);
  expectError(() => table({ a: 1 }), 'INVALID_DATA', /\[row\]/);
  expectError(() => table(Promise.resolve()), 'INVALID_DATA', /await/);
  expectError(() => table([[1, 2], [3]]), 'INVALID_DATA', /Row 1/);
  expectError(() => table({ id: [2n ** 60n] }), 'INVALID_DATA', /'id'.*2\^53/);
  expectError(() => table([[1, 2]], { names: ['a'] }), 'INVALID_OPTION', /2 names/);
  expectError(() => table({ a: [1] }, { names: ['b'] }), 'INVALID_OPTION', /of its own/);
  expectError(() => data.column('A'), 'UNKNOWN_COLUMN', /Did you mean 'a'/);
  expectError(() => data.column('a', Count), 'SCITYPE_MISMATCH', /coerce/);
  expectError(() => data.selectRows([3]), 'INVALID_DATA', /no row 3/);
  expectError(() => toMatrix(data), 'SCITYPE_MISMATCH', /'b'/);
});

test('levels are sorted unless given, and survive row selection', () => {
  expect(categorical([10, 9, NaN]).levels).toEqual([9, 10]);
  const sizes = categorical(['M', null, 'S'], { levels: ['S', 'M', 'L'], ordered: true });
  expect([...sizes.codes]).toEqual([1, -1, 0]);
  expect([sizes.at(-1), sizes.at(1), sizes.at(3)]).toEqual(['S', null, undefined]);
  expect(String(sizes.selectRows([0]))).toBe("OrderedFactor(3) ['M']");
  expectError(() => categorical(['a'], { levels: ['b'] }), 'UNSEEN_LEVEL', /Row 0/);
  expectError(() => categorical(['a'], { levels: ['a', 'a'] }), 'INVALID_OPTION', /distinct/);
});

test('a view of a view refers to the base, and has only its own missing values', () => {
  const view = new RowView(new RowView(data, Int32Array.of(2, 1, 0)), Int32Array.of(0, 2));
  expect(view.base).toBe(data);
  expect(view.toRows()).toEqual(data.selectRows([2, 0]).toRows());
  expect(schema(view).scitypes.map(String)).toEqual([
    'Continuous',
    'Multiclass(2)',
    'Textual | Missing',
  ]);
  expect(view.column('a')).toBe(view.column('a'));
});

test('row weights and class weights multiply, and are checked', () => {
  const combine = (options, y = data.column('b')) => combinedWeights('fit', options, y, 3);
  expect(combine({})).toBeUndefined();
  expect([...combine({ weights: [1, 2, 3], classWeights: { x: 2, y: 5 } })]).toEqual([2, 10, 6]);
  expectError(() => combine({ weights: [1] }), 'LENGTH_MISMATCH', /1 value/);
  expectError(() => combine({ weights: [1, -1, 1] }), 'INVALID_DATA', /weights\[1\]/);
  expectError(() => combine({ classWeights: { x: 1, z: 1 } }), 'INVALID_OPTION', /'x', 'y'/);
  expectError(() => combine({ classWeights: {} }, data.column('a')), 'INVALID_OPTION', /classes/);
});
