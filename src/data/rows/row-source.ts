import { MltsError } from '../../support/errors.js';
import { isTypedArray, type TypedArray } from '../../support/values.js';
import { type Column, takeRows } from '../columns/column.js';
import { isDataTuple, nRowsOf, toData } from '../data.js';
import { tryOpenSource } from '../sources/sources.js';
import { Table } from '../tables/table.js';

/** Some rows of `D`: a vector keeps its type, and any source of a table gives a `Table`. */
export type RowsOf<D> = D extends Column | TypedArray
  ? D
  : D extends readonly (infer Item)[]
    ? [Item] extends [string | number | bigint | boolean | Date | null | undefined]
      ? Item[]
      : Table
    : Table;

/** Data from which valid rows can be taken. */
export interface RowSource {
  readonly nRows: number;
  take(rows: Int32Array): unknown;
}

function takeTyped(source: TypedArray, rows: Int32Array): TypedArray {
  const taken = new (source.constructor as new (length: number) => TypedArray)(rows.length);
  for (let i = 0; i < rows.length; i++) {
    taken[i] = source[rows[i]];
  }
  return taken;
}

/** Arrays and typed arrays are not turned into columns, so that row numbers stay row numbers. */
export function rowSource(source: unknown): RowSource {
  if (isTypedArray(source)) {
    return { nRows: source.length, take: (rows) => takeTyped(source, rows) };
  }
  if (isDataTuple(source)) {
    const message =
      'Expected one table or vector, but found a list of them. ' +
      'To split several alike, use partition(list, fractions, { multi: true }).';
    throw new MltsError('INVALID_DATA', message);
  }
  if (Array.isArray(source) && !tryOpenSource(source)) {
    return { nRows: source.length, take: (rows) => Array.from(rows, (row) => source[row]) };
  }
  const data = toData(source);
  const take = (rows: Int32Array): unknown =>
    data instanceof Table ? data.take(rows) : takeRows(data, rows);
  return { nRows: nRowsOf(data), take };
}
