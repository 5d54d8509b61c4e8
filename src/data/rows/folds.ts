import { invalidOption } from '../../support/options.js';
import { isVectorSource } from '../columns/column.js';
import type { DataSource } from '../data.js';
import { type RowsOf, rowSource } from './row-source.js';
import { checkedRows, type Rows } from './rows.js';

const MAX_ROWS = 2 ** 31;

function checkFolds(owner: string, folds: readonly Rows[], i: number): void {
  if (!Array.isArray(folds) || folds.length === 0 || !folds.every(isVectorSource)) {
    throw invalidOption(owner, 'folds', 'a list of lists of row numbers', folds);
  }
  if (!Number.isInteger(i) || i < 0 || i >= folds.length) {
    throw invalidOption(owner, 'the fold', `a whole number from 0 to ${folds.length - 1}`, i);
  }
}

function otherRows(folds: readonly Rows[], i: number): number[] {
  return folds.flatMap((fold, k) => (k === i ? [] : Array.from(fold)));
}

function select<D>(data: D, rows: Rows): RowsOf<D> {
  const source = rowSource(data);
  return source.take(checkedRows(rows, source.nRows)) as RowsOf<D>;
}

/** The rows of every fold but fold `i`, joined in order. */
export function complement(folds: readonly Rows[], i: number): Int32Array {
  checkFolds('complement', folds, i);
  return checkedRows(otherRows(folds, i), MAX_ROWS);
}

/** The part of a table or vector that lies in fold `i`. */
export function restrict<D extends DataSource>(
  data: D,
  folds: readonly Rows[],
  i: number,
): RowsOf<D> {
  checkFolds('restrict', folds, i);
  return select(data, folds[i]);
}

/** The part of a table or vector that lies in the folds other than fold `i`. */
export function corestrict<D extends DataSource>(
  data: D,
  folds: readonly Rows[],
  i: number,
): RowsOf<D> {
  checkFolds('corestrict', folds, i);
  return select(data, otherRows(folds, i));
}
