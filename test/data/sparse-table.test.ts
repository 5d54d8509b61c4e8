import { ConstantRegressor, machine } from 'mlts';
import { afterEach, expect, test, vi } from 'vitest';
import { conform, layoutOf } from '../../src/data/typing/conform.js';
import { viewRows } from '../../src/data/data.js';
import { RowView } from '../../src/data/tables/row-view.js';
import { sparseOf, SparseTable } from '../../src/data/tables/sparse-table.js';
import { Table } from '../../src/data/tables/table.js';
import { loadedCodec } from '../../src/support/codec.js';
import { pack, unpackValue } from '../../src/support/packing.js';
import { expectError } from '../helpers/expect.js';
import { csrOf } from '../numerics/random-data.js';

const names = ['a', 'b', 'c'];
const columns = [
  Float64Array.of(1, 0, 0, 2),
  Float64Array.of(0, 0, 0, 0),
  Float64Array.of(0, 3, 0, 4),
];
const dense = new Table(names, columns);
const sparse = new SparseTable(names, csrOf(columns));
const rows = Int32Array.of(3, 0, 3);

afterEach(() => vi.restoreAllMocks());

test.each([
  ['selectRows', (X) => X.selectRows(rows)],
  ['select', (X) => X.select(['c', 'a'])],
  ['drop', (X) => X.drop('a')],
  ['viewRows', (X) => viewRows(X, rows)],
  ['conform', (X) => conform(X, layoutOf(dense.select(['c', 'b'])))],
  ['packing', (X) => unpackValue(pack(viewRows(X, rows)), loadedCodec)],
])('%s gives what a dense table gives, without making a column', async (_, change) => {
  const columnAt = vi.spyOn(SparseTable.prototype, 'columnAt');
  const changed = await change(sparse);
  expect(columnAt).not.toHaveBeenCalled();
  const wanted = await change(dense);
  expect(sparseOf(changed)).toEqual(csrOf(wanted.columns()));
  expect(changed.toRows()).toEqual(wanted.toRows());
});

test('a machine trains and predicts without making a column', async () => {
  const columnAt = vi.spyOn(SparseTable.prototype, 'columnAt');
  const mach = machine(new ConstantRegressor(), sparse, [1.5, 2, 3, 4]);
  await mach.fit({ rows: [0, 1, 3] });
  expect(mach.predict(sparse)).toHaveLength(4);
  expect(columnAt).not.toHaveBeenCalled();
});

test('sparseOf sees through a view, and knows a dense table', () => {
  expect(sparseOf(new RowView(sparse, rows))).toEqual(sparseOf(sparse.take(rows)));
  expect(sparseOf(dense)).toBeUndefined();
});

test('profiles find the first missing and infinite rows', () => {
  const faulty = [Float64Array.of(0, NaN, Infinity, NaN), columns[0]];
  const X = new SparseTable(['a', 'b'], csrOf(faulty));
  const wanted = new Table(['a', 'b'], faulty);
  expect([0, 1].map((j) => X.profileAt(j))).toEqual([0, 1].map((j) => wanted.profileAt(j)));
});

test('absent columns are named', () => {
  expectError(() => sparse.select('d'), 'UNKNOWN_COLUMN', /'d'/);
  expectError(() => conform(sparse.drop('b'), layoutOf(dense)), 'UNKNOWN_COLUMN', /lacks.*'b'/);
});
