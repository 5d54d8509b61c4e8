import { KNNImputer, machine, sparseTable, toArquero, toMatrix } from 'mlts';
import { expect, test } from 'vitest';
import { sparseOf } from '../../src/data/tables/sparse-table.js';
import { expectError, expectRejection } from '../helpers/expect.js';

const good = { rowStarts: [0, 2, 2, 3], columns: [0, 2, 1], values: [1, 2, 3], nColumns: 3 };

test('reads compressed rows, and copies them', () => {
  const values = Float64Array.from(good.values);
  const X = sparseTable({ ...good, values });
  values.fill(9);
  expect(X.names).toEqual(['x1', 'x2', 'x3']);
  expect(toMatrix(X)).toEqual([
    [1, 0, 2],
    [0, 0, 0],
    [0, 3, 0],
  ]);
});

test('sorts each row, drops zeros, and reads null as missing', () => {
  const names = ['a', 'b', 'c'];
  const X = sparseTable({ rowStarts: [0, 3], columns: [2, 1, 0], values: [5, 0, null], names });
  expect(X.toRows()).toEqual([{ a: null, b: 0, c: 5 }]);
  expect([...sparseOf(X).indices]).toEqual([0, 2]);
});

test.each([
  [{ rowStarts: [0, 2, 2] }, 'INVALID_DATA', /end with the number of values, 3/],
  [{ rowStarts: [] }, 'INVALID_DATA', /begin with 0/],
  [{ rowStarts: [0, 2, 1, 3] }, 'INVALID_DATA', /position 2, 1 follows 2/],
  [{ columns: [0, 3, 1] }, 'INVALID_DATA', /row 0 has the column 3/],
  [{ columns: [0, 0.5, 1] }, 'INVALID_DATA', /whole numbers/],
  [{ columns: [2, 2, 1] }, 'INVALID_DATA', /row 0 has column 2 twice/],
  [{ columns: [0, 1] }, 'INVALID_DATA', /columns has 2 entries and values has 3/],
  [{ values: [1, '2', 3] }, 'INVALID_DATA', /row 0 holds '2'/],
  [{ values: undefined }, 'INVALID_OPTION', /values/],
  [{ nColumns: undefined }, 'INVALID_OPTION', /nColumns/],
  [{ names: ['a'] }, 'INVALID_OPTION', /3 names/],
  [{ names: ['a', 'a', 'b'] }, 'INVALID_DATA', /called 'a'/],
  [{ indptr: [] }, 'INVALID_OPTION', /indptr/],
])('refuses %j', (change, code, pattern) => {
  expectError(() => sparseTable({ ...good, ...change }), code, pattern);
});

test('a table too large to write out is refused before it is', async () => {
  const rowStarts = new Int32Array(600_001);
  const X = sparseTable({ rowStarts, columns: [], values: [], nColumns: 1000 });
  expectError(() => toMatrix(X), 'LIMIT_EXCEEDED', /600,000 rows of 1,000 columns/);
  expectError(() => X.toRows(), 'LIMIT_EXCEEDED');
  await expectRejection(toArquero(X), 'LIMIT_EXCEEDED');
  await expectRejection(machine(new KNNImputer(), X).fit(), 'LIMIT_EXCEEDED');
});
