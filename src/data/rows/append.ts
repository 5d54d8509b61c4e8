import type { CsrMatrix } from '../../numerics/arrays/csr.js';
import { concatenate, isFloat64Array } from '../../support/values.js';
import { type Column, toColumn } from '../columns/column.js';
import { profileColumn } from '../columns/profile.js';
import type { Data } from '../data.js';
import { sparseOf, SparseTable } from '../tables/sparse-table.js';
import { Table } from '../tables/table.js';
import { conformColumn } from '../typing/conform.js';

function appendColumn(first: Column, second: Column, name: string): Column {
  if (isFloat64Array(first) && isFloat64Array(second)) {
    return concatenate(Float64Array, [first, second]);
  }
  const joined = toColumn([...first, ...second]);
  return conformColumn(joined, profileColumn(first).type, name, true);
}

function appendCsr(first: CsrMatrix, second: CsrMatrix): CsrMatrix {
  const laterStarts = second.starts.subarray(1).map((start) => start + first.values.length);
  return {
    rows: first.rows + second.rows,
    columns: first.columns,
    starts: concatenate(Int32Array, [first.starts, laterStarts]),
    indices: concatenate(Int32Array, [first.indices, second.indices]),
    values: concatenate(Float64Array, [first.values, second.values]),
  };
}

/** The rows of `first`, then those of `second`, which has the same columns. Sparse tables stay sparse. */
export function appendRows(first: Data, second: Data): Data {
  if (!(first instanceof Table && second instanceof Table)) {
    return appendColumn(first as Column, second as Column, 'The vector');
  }
  const [upper, lower] = [sparseOf(first), sparseOf(second)];
  if (upper && lower) {
    return new SparseTable(first.names, appendCsr(upper, lower));
  }
  const columns = first.names.map((name, j) =>
    appendColumn(first.columnAt(j), second.column(name), `Column '${name}'`),
  );
  return new Table(first.names, columns, first.nRows + second.nRows);
}
