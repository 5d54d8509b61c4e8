import { type ColumnMatrix, copyRows, matrix, type Matrix } from '../../numerics/arrays/matrix.js';
import { checkDenseSize } from './sparse-table.js';
import { Table } from './table.js';

/** The numbers of each column, which must be `Continuous` or `Count`. Copy what is to be kept. */
export function numericColumns(table: Table): Float64Array[] {
  checkDenseSize(table);
  return table.names.map((_, j) => table.numbersAt(j));
}

/** The numbers of a table as a matrix of its own columns, uncopied. */
export function columnMatrix(table: Table): ColumnMatrix {
  return { rows: table.nRows, columns: table.names.length, vectors: numericColumns(table) };
}

/** The numbers of a table as a new matrix. */
export function featureMatrix(table: Table): Matrix {
  return copyRows(columnMatrix(table), 0, matrix(table.nRows, table.names.length));
}

/** The numbers of a table on one buffer, row after row. */
export function toRowMajor(table: Table): Float64Array {
  return featureMatrix(table).data;
}

/** A `Continuous` table from numbers that lie row after row. */
export function fromRowMajor(flat: Float64Array, names: readonly string[]): Table {
  const nRows = flat.length / names.length;
  const columns = names.map((_, j) => {
    const column = new Float64Array(nRows);
    for (let row = 0; row < nRows; row++) {
      column[row] = flat[row * names.length + j];
    }
    return column;
  });
  return new Table(names, columns);
}
