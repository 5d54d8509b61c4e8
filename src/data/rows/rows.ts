import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';

/** Row numbers, counted from 0. */
export type Rows = ArrayLike<number>;

/** The rows 0 to `n` − 1. */
export function allRows(n: number): Int32Array {
  const rows = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    rows[i] = i;
  }
  return rows;
}

/** A copy of `rows`, each checked to be one of `nRows` rows. */
export function checkedRows(rows: Rows, nRows: number): Int32Array {
  if (typeof rows !== 'object' || typeof rows?.length !== 'number') {
    const message = `Rows must be a list of row numbers, such as [0, 1], not ${formatValue(rows)}.`;
    throw new MltsError('INVALID_DATA', message);
  }
  const checked = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (!Number.isInteger(row) || row < 0 || row >= nRows) {
      const message =
        `There is no row ${formatValue(row)} in data of ${plural(nRows, 'row')}. ` +
        `Rows are whole numbers, counted from 0.`;
      throw new MltsError('INVALID_DATA', message);
    }
    checked[i] = row;
  }
  return checked;
}

/** The numbers at `rows`, which must be valid. */
export function gatherNumbers(values: ArrayLike<number>, rows: Rows): Float64Array {
  const gathered = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    gathered[i] = values[rows[i]];
  }
  return gathered;
}

/** The integers at `rows`, which must be valid. */
export function gatherIntegers(values: ArrayLike<number>, rows: Rows): Int32Array {
  const gathered = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    gathered[i] = values[rows[i]];
  }
  return gathered;
}
