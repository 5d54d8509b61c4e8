import type { ColumnTable } from 'arquero';
import { isFloat64Array } from '../../support/values.js';
import type { Column } from '../columns/column.js';
import { numericColumns } from './matrix.js';
import { CountVector } from '../columns/simple-vectors.js';
import { table, type TableSource } from '../sources/sources.js';

/** The rows of a table of numbers, with NaN for missing. `table(rows, { names })` goes back. */
export function toMatrix(source: TableSource): number[][] {
  const data = table(source);
  const columns = numericColumns(data);
  return Array.from({ length: data.nRows }, (_, row) => columns.map((column) => column[row]));
}

/** Typed arrays where they can hold the values, so that the scitype survives the way back. */
function arqueroValues(column: Column): ArrayLike<unknown> {
  if (isFloat64Array(column)) {
    return column.some(Number.isNaN)
      ? Array.from(column, (x) => (Number.isNaN(x) ? null : x))
      : column.slice();
  }
  if (column instanceof CountVector && column.values.every((x) => x === (x | 0))) {
    return Int32Array.from(column.values);
  }
  return [...column];
}

/** A copy of a table in arquero, with labels for classes and null for missing values. */
export async function toArquero(source: TableSource): Promise<ColumnTable> {
  const data = table(source);
  const arquero = await import('arquero');
  const columns = data.columns().map((column, j) => [data.names[j], arqueroValues(column)]);
  return arquero.table(Object.fromEntries(columns), [...data.names]);
}
