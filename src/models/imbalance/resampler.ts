import { MLTS } from '../../core/packages.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Table } from '../../data/tables/table.js';
import { toRowMajor } from '../../data/tables/matrix.js';
import { type Matrix, matrix } from '../../numerics/arrays/matrix.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';

/** What a resampler's `transform` returns. */
export type Resampled = [X: Table, y: Categorical];

/** What every resampler declares. */
export const RESAMPLER = {
  package: MLTS,
  kind: 'static',
  target: vectorOf(Finite),
  isResampler: true,
  reportsOrigins: true,
} as const;

/** These rows of the data, in a table that shares no memory with `X`. */
export function resampledAt(X: Table, y: Categorical, rows: Int32Array): Resampled {
  const pair: Resampled = [X.take(rows), y.take(rows)];
  return Object.defineProperty(pair, 'origins', { value: rows });
}

/** The rows of a numeric table, as points for a neighbour search. */
export function pointsOf(X: Table): Matrix {
  return matrix(X.nRows, X.names.length, toRowMajor(X));
}
