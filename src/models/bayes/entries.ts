import { numericColumns } from '../../data/tables/matrix.js';
import { sparseOf } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import type { CsrMatrix } from '../../numerics/arrays/csr.js';

/** The entries of a table, row by row. A sparse one leaves out its zeros. Do not write to them. */
export function entriesOf(X: Table): CsrMatrix {
  return sparseOf(X) ?? allEntries(numericColumns(X), X.nRows);
}

function allEntries(columns: readonly Float64Array[], rows: number): CsrMatrix {
  const starts = new Int32Array(rows + 1);
  const indices = new Int32Array(rows * columns.length);
  const values = new Float64Array(indices.length);
  let next = 0;
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < columns.length; j++) {
      indices[next] = j;
      values[next++] = columns[j][row];
    }
    starts[row + 1] = next;
  }
  return { rows, columns: columns.length, starts, indices, values };
}
