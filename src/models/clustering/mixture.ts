// The two steps of expectation-maximisation for a mixture of normal distributions.
import { cholesky, invertLower } from '../../numerics/linear-algebra/cholesky.js';
import {
  diagonalOf,
  type Matrix,
  matrix,
  rowBlock,
  rowOf,
  rowsOf,
  shiftedRows,
  transpose,
} from '../../numerics/arrays/matrix.js';
import { blockHeight, gram, multiply } from '../../numerics/linear-algebra/products.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { argMax, mean, sum } from '../../numerics/statistics/statistics.js';
import { axpy, scale, weighted } from '../../numerics/arrays/vector.js';
import { MltsError } from '../../support/errors.js';
import type { WeightedRows } from './cloud.js';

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

/** Each row's probabilities of the components, and its log-density. */
export interface Posterior {
  readonly probabilities: Matrix;
  readonly logDensities: Float64Array;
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

/** The likeliest mixture, given each row's probabilities. `floor` is added to the variances. */
export async function maximize(
  { points, weights }: WeightedRows,
  probabilities: Matrix,
  type: CovarianceType,
  floor: Float64Array,
  pause: Pause,
): Promise<Mixture> {
  const p = points.columns;
  const memberships = rowsOf(transpose(probabilities)).map((column) => weighted(column, weights));
  const total = sum(weights);
  const shares = Float64Array.from(memberships, (column) => sum(column) / total);
  const centers = matrix(shares.length, p);
  const covariances: Matrix[] = [];
  const deviations = matrix(points.rows, p);
  for (const [c, membership] of memberships.entries()) {
    scale(1 / Math.max(shares[c] * total, 1e-300), membership);
    rowOf(centers, c).set(
      multiply(matrix(points.rows, 1, membership), points, { transposeA: true }).data,
    );
    shiftedRows(points, rowOf(centers, c), -1, deviations);
    const isDiagonal = type === 'diagonal' || type === 'spherical';
    covariances.push((isDiagonal ? columnSquares : gram)(deviations, membership));
    await pause();
  }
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

/** Writes the log of share times density into column `c` of `out`. */
function writeLogJoint(
  { shares, shapes }: Mixture,
  c: number,
  deviations: Matrix,
  out: Matrix,
): void {
  const { whitener } = shapes[c] ?? shapes[0];
  const { rows, columns: p } = deviations;
  const isDiagonal = whitener.rows === 1;
  const pivots = isDiagonal ? whitener.data : diagonalOf(whitener);
  const offset = Math.log(shares[c]) + sum(pivots.map(Math.log)) - (p * Math.log(2 * Math.PI)) / 2;
  const { data } = isDiagonal ? deviations : multiply(deviations, whitener, { transposeB: true });
  const factors = isDiagonal ? pivots : pivots.map(() => 1);
  for (let i = 0; i < rows; i++) {
    let square = 0;
    for (let j = 0; j < p; j++) {
      square += (data[i * p + j] * factors[j]) ** 2;
    }
    out.data[i * out.columns + c] = offset - square / 2;
  }
}

/** What a mixture makes of each row. */
export function posterior(mixture: Mixture, points: Matrix): Posterior {
  const k = mixture.shares.length;
  const probabilities = matrix(points.rows, k);
  const deviations = matrix(points.rows, points.columns);
  rowsOf(mixture.centers).forEach((centre, c) =>
    writeLogJoint(mixture, c, shiftedRows(points, centre, -1, deviations), probabilities),
  );
  const { data } = probabilities;
  const logDensities = new Float64Array(points.rows).map((_, i) => {
    const largest = data[i * k + argMax(data, i * k, k)];
    let total = 0;
    for (let at = i * k; at < (i + 1) * k; at++) {
      data[at] = Math.exp(data[at] - largest);
      total += data[at];
    }
    for (let at = i * k; at < (i + 1) * k; at++) {
      data[at] /= total;
    }
    return largest + Math.log(total);
  });
  return { probabilities, logDensities };
}

/** As {@link posterior}, for a fit: it awaits `pause` between blocks of rows. */
export async function posteriorAsync(
  mixture: Mixture,
  points: Matrix,
  pause: Pause,
): Promise<Posterior> {
  const k = mixture.shares.length;
  const probabilities = matrix(points.rows, k);
  const logDensities = new Float64Array(points.rows);
  const height = blockHeight(points.rows, points.columns);
  for (let first = 0; first < points.rows; first += height) {
    const part = posterior(mixture, rowBlock(points, first, height));
    probabilities.data.set(part.probabilities.data, first * k);
    logDensities.set(part.logDensities, first);
    await pause();
  }
  return { probabilities, logDensities };
}

/** The number of free parameters. */
export function parameterCount(type: CovarianceType, k: number, p: number): number {
  const triangle = (p * (p + 1)) / 2;
  return (
    k - 1 + k * p + { full: k * triangle, tied: triangle, diagonal: k * p, spherical: k }[type]
  );
}
