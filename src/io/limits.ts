import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';

/** The most text that is read into memory at once. Positions in it must fit 32 bits. */
export const MAX_BYTES = 2_000_000_000;
/** The longest cell, in bytes. */
export const MAX_CELL_BYTES = 16 << 20;
/** The longest row, in bytes. */
export const MAX_ROW_BYTES = 64 << 20;
/** The most columns. */
export const MAX_COLUMNS = 100_000;
/** The most levels of a column in a scan, which must keep them all. */
export const MAX_SCANNED_LEVELS = 100_000;
/** The header must end within this many bytes, from which the dialect is also told. */
export const HEAD_BYTES = 4 << 20;
/** Gzip that has grown beyond `bytes`, and by more than `ratio`, is no ordinary table. */
export const MAX_INFLATION = { bytes: 32 << 20, ratio: 500 };

/** The error for a line that goes beyond a limit. */
export function beyondLimit(line: number, what: string, limit: number, unit: string): MltsError {
  const message =
    `Line ${line} has ${what} of more than ${plural(limit, unit)}, which is the limit. ` +
    `Check the delimiter, and that every quote is closed.`;
  return new MltsError('LIMIT_EXCEEDED', message);
}

/** Refuses more text than `maxBytes`. */
export function checkTextSize(nBytes: number, maxBytes: number): void {
  if (nBytes > maxBytes) {
    const message =
      `The file holds more than ${plural(maxBytes, 'byte')}, which is the limit (maxBytes). ` +
      `scanCsv, with no maxBytes, reads a file of any size in chunks.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}
