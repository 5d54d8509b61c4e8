import { MltsError } from '../../support/errors.js';
import { MAX_BYTES } from '../limits.js';

/** The most that one file may hold. Beyond these, a JavaScript engine ends the process. */
export const LIMITS = {
  /** Of a JSON document, a line or a sheet's XML, each of which must be one string. */
  textBytes: 500e6,
  rows: 50e6,
  columns: 200e3,
  cells: 250e6,
  depth: 64,
};

/** Refuses a `count` of `things` above `limit`. */
export function checkLimit(count: number, limit: number, things: string, fix: string): void {
  if (count > limit) {
    const message = `It has more than the limit of ${limit.toLocaleString('en')} ${things}. ${fix}`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}

/** Refuses too many bytes, as stored or decompressed. */
export function checkBytes(count: number, maxBytes = MAX_BYTES): void {
  const limit = Math.min(maxBytes, MAX_BYTES);
  checkLimit(count, limit, 'bytes, decompressed', 'Split it into smaller files.');
}

/** Refuses a table that is too large. */
export function checkShape(nRows: number, nColumns: number): void {
  const fix = 'Save fewer rows or columns.';
  checkLimit(nRows, LIMITS.rows, 'rows', fix);
  checkLimit(nColumns, LIMITS.columns, 'columns', fix);
  checkLimit(nRows * nColumns, LIMITS.cells, 'cells, empty ones included', fix);
}

/** Refuses values that are nested too deeply. */
export function checkDepth(depth: number): void {
  checkLimit(depth, LIMITS.depth, 'levels of nesting', 'Flatten the data first.');
}
