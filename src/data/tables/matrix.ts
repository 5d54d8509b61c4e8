import { type ColumnMatrix, copyRows, type Matrix, matrix } from '../../numerics/arrays/matrix.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { numbersIn } from '../columns/column.js';
import { Table } from './table.js';

/** The numbers of each column, which must be `Continuous` or `Count`. Copy what is to be kept. */
export function numericColumns(table: Table): Float64Array[] {
  return table.names.map((name, j) => {
    const numbers = numbersIn(table.readAt(j));
    if (!numbers) {
      const message =
        `Column ${formatValue(name)} is ${table.profileAt(j).element}, but a matrix holds only ` +
        `numbers. Encode it with ContinuousEncoder, or drop it.`;
      throw new MltsError('SCITYPE_MISMATCH', message);
    }
    return numbers;
  });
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
