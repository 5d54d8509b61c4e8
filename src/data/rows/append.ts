import { concatenate, isFloat64Array } from '../../support/values.js';
import { type Column, toColumn } from '../columns/column.js';
import { profileColumn } from '../columns/profile.js';
import {
  SparseColumn,
  type StoredColumn,
  toDenseColumn,
  toSparseColumn,
} from '../columns/sparse-column.js';
import type { Data } from '../data.js';
import { tableOfStored } from '../tables/sparse-table.js';
import { Table } from '../tables/table.js';
import { conformColumn } from '../typing/conform.js';

function appendColumn(first: Column, second: Column, name: string): Column {
  if (isFloat64Array(first) && isFloat64Array(second)) {
    return concatenate(Float64Array, [first, second]);
  }
  const joined = toColumn([...first, ...second]);
  return conformColumn(joined, profileColumn(first).type, name, true);
}

function appendSparse(first: SparseColumn, second: StoredColumn): SparseColumn {
  const later =
    second instanceof SparseColumn && second.fill === first.fill
      ? second
      : toSparseColumn(toDenseColumn(second) as Float64Array, first.fill);
  const rows = concatenate(Int32Array, [first.rows, later.rows.map((row) => row + first.length)]);
  const values = concatenate(Float64Array, [first.values, later.values]);
  return new SparseColumn(first.length + later.length, rows, values, first.fill);
}

/** The rows of `first`, then those of `second`, which has the same columns. Sparse columns stay sparse. */
export function appendRows(first: Data, second: Data): Data {
  if (!(first instanceof Table && second instanceof Table)) {
    return appendColumn(first as Column, second as Column, 'The vector');
  }
  const later = second.select(first.names);
  const columns = first.names.map((name, j) => {
    const upper = first.storedAt(j);
    return upper instanceof SparseColumn && later.profileAt(j).type.kind === 'continuous'
      ? appendSparse(upper, later.storedAt(j))
      : appendColumn(toDenseColumn(upper), later.columnAt(j), `Column '${name}'`);
  });
  return tableOfStored(first.names, columns, first.nRows + second.nRows);
}
