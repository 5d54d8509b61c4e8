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
export const RESAMPLER = { package: MLTS, kind: 'static', target: vectorOf(Finite) } as const;

const origins = new WeakMap<object, Int32Array>();

/** These rows of the data, in a table that shares no memory with `X`. */
export function resampledAt(X: Table, y: Categorical, rows: Int32Array): Resampled {
  const target = y.take(rows);
  origins.set(target, rows);
  return [X.take(rows), target];
}

/** For a target that one of our resamplers returned: the input row that each row was made from. */
export function originsOf(y: object): Int32Array | undefined {
  return origins.get(y);
}

/** The rows of a numeric table, as points for a neighbour search. */
export function pointsOf(X: Table): Matrix {
  return matrix(X.nRows, X.names.length, toRowMajor(X));
}
