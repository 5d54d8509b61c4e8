import { toRowMajor } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { matrix, type Matrix, rowOf } from '../../numerics/arrays/matrix.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';

/** Beyond this, sums of squares could overflow. */
const MAX_MAGNITUDE = 1e150;

/** The rows of a numeric table as points, between which all distances are finite. */
export function pointsOf(X: Table): Matrix {
  const data = toRowMajor(X);
  for (let at = 0; at < data.length; at++) {
    if (Math.abs(data[at]) > MAX_MAGNITUDE) {
      const message =
        `Column ${formatValue(X.names[at % X.names.length])} holds ${data[at]}, but distances ` +
        `need values within ±${MAX_MAGNITUDE}. Rescale the column.`;
      throw new MltsError('INVALID_DATA', message);
    }
  }
  return matrix(X.nRows, X.names.length, data);
}

/** A copy of these rows. */
export function takePoints(points: Matrix, rows: Int32Array): Matrix {
  const taken = matrix(rows.length, points.columns);
  rows.forEach((row, i) => taken.data.set(rowOf(points, row), i * points.columns));
  return taken;
}

/** Training rows as points, each with a weight. */
export interface WeightedPoints {
  readonly points: Matrix;
  readonly weights: Float64Array;
}

/** The rows of `X` as points. Without weights, each weighs 1. */
export function weightedPoints(X: Table, weights: Float64Array | undefined): WeightedPoints {
  return { points: pointsOf(X), weights: weights?.slice() ?? new Float64Array(X.nRows).fill(1) };
}
