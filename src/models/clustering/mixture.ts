// A mixture of normal distributions, and the maximisation step that finds the likeliest one.
import { cholesky, invertLower } from '../../numerics/linear-algebra/cholesky.js';
import { type Matrix, matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { axpy, scale, weighted } from '../../numerics/arrays/vector.js';
import type { Steps } from '../../numerics/wasm/steps.js';
import { MltsError } from '../../support/errors.js';
import type { WeightedRows } from './cloud.js';
import type { Moments } from './moments.js';

/** The shapes that covariances may have. */
export const COVARIANCE_TYPES = ['full', 'tied', 'diagonal', 'spherical'] as const;
/** One of {@link COVARIANCE_TYPES}. */
export type CovarianceType = (typeof COVARIANCE_TYPES)[number];

/** A covariance and the inverse of its Cholesky factor. If they are diagonal, each is one row. */
interface Shape {
  readonly covariance: Matrix;
  readonly whitener: Matrix;
}

/** A mixture of normal distributions. If they are tied, there is one shape for all. */
export interface Mixture {
  readonly shares: Float64Array;
  readonly centers: Matrix;
  readonly shapes: readonly Shape[];
}

/** Whether covariances of this type are kept as one row. */
export function isDiagonalType(type: CovarianceType): boolean {
  return type === 'diagonal' || type === 'spherical';
}

function shapeOf(covariance: Matrix, floor: Float64Array): Shape {
  const { rows, columns: p, data } = covariance;
  floor.forEach((value, j) => {
    data[rows === 1 ? j : j * p + j] += value;
  });
  const lower = rows > 1 ? cholesky(covariance) : undefined;
  if (lower) {
    return { covariance, whitener: invertLower(lower) };
  }
  if (rows === 1 && data.every((value) => value > 0)) {
    return {
      covariance,
      whitener: matrix(
        1,
        p,
        data.map((value) => value ** -0.5),
      ),
    };
  }
  const message =
    'GaussianMixtureClusterer: the covariance of a cluster is singular. Raise regularization, or lower k.';
  throw new MltsError('NUMERICAL_FAILURE', message);
}

/** Σ w·x², column by column, as a matrix of one row. */
export function columnSquares({ rows, columns, data }: Matrix, weights: Float64Array): Matrix {
  const totals = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      totals[j] += weights[i] * data[i * columns + j] ** 2;
    }
  }
  return matrix(1, columns, totals);
}

/** The likeliest mixture, given a row of probabilities for each component. `floor` is added to the variances. */
export function* maximize(
  { points, weights }: WeightedRows,
  probabilities: Matrix,
  type: CovarianceType,
  floor: Float64Array,
  moments: Moments,
): Steps<Mixture> {
  const p = points.columns;
  const memberships = rowsOf(probabilities).map((row) => weighted(row, weights));
  const total = sum(weights);
  const shares = Float64Array.from(memberships, (row) => sum(row) / total);
  memberships.forEach((row, c) => scale(1 / Math.max(shares[c] * total, 1e-300), row));
  const { centers, covariances } = yield* moments.of(memberships);
  if (type === 'tied') {
    const pooled = matrix(p, p);
    covariances.forEach(({ data }, c) => axpy(shares[c], data, pooled.data));
    return { shares, centers, shapes: [shapeOf(pooled, floor)] };
  }
  if (type === 'spherical') {
    covariances.forEach(({ data }) => data.fill(mean(data)));
  }
  return { shares, centers, shapes: covariances.map((covariance) => shapeOf(covariance, floor)) };
}

/** The number of free parameters. */
export function parameterCount(type: CovarianceType, k: number, p: number): number {
  const triangle = (p * (p + 1)) / 2;
  return (
    k - 1 + k * p + { full: k * triangle, tied: triangle, diagonal: k * p, spherical: k }[type]
  );
}
