// A mixture of normal distributions, and the maximisation step that finds the likeliest one.
import { cholesky, invertLower } from '../../numerics/linear-algebra/cholesky.js';
import { type Matrix, matrix, rowBlock, rowOf, rowsOf } from '../../numerics/arrays/matrix.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { axpy, scale, weighted } from '../../numerics/arrays/vector.js';
import { withWorkspace } from '../../numerics/wasm/workspace.js';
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

/** So many cells stay in the cache while every component passes over them. */
const BLOCK_CELLS = 2 ** 14;
const MIN_BLOCK_ROWS = 64;
/** A row with less of a component's weight changes no digit of its covariance. */
const LEAST_MEMBERSHIP = 2 ** -90;

/** How many rows the steps take at a time. */
export function blockRowsOf({ rows, columns }: Matrix): number {
  return Math.min(rows, Math.max(MIN_BLOCK_ROWS, Math.floor(BLOCK_CELLS / (columns + 8))));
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

/** For each row of `memberships`, which sums to 1, the mean and covariance of the points. */
function momentsOf(
  points: Matrix,
  memberships: readonly Float64Array[],
  isDiagonal: boolean,
  pause: Pause,
): Promise<{ centers: Matrix; covariances: Matrix[] }> {
  const [k, p, height] = [memberships.length, points.columns, blockRowsOf(points)];
  const size = k * p * (isDiagonal ? 2 : p + 1) + height * (2 * p + 1) + p;
  return withWorkspace(size, async (workspace) => {
    const { kernels } = workspace;
    const centers = workspace.matrix(k, p);
    const covariances = memberships.map(() => workspace.matrix(isDiagonal ? 1 : p, p));
    const [input, deviations] = [0, 1].map(() => workspace.matrix(height, p));
    const [weights, part] = [height, p].map((length) => workspace.vector(length));
    const [from, by, to] = [input.data, weights, deviations.data].map((a) => workspace.address(a));
    const forEachBlock = async (visit: (rows: number, c: number) => void): Promise<void> => {
      for (let first = 0; first < points.rows; first += height) {
        const { rows, data } = rowBlock(points, first, height);
        input.data.set(data);
        for (let c = 0; c < k; c++) {
          weights.set(memberships[c].subarray(first, first + rows));
          visit(rows, c);
          await pause();
        }
      }
    };
    await forEachBlock((rows, c) => {
      workspace.multiplyTransposed(rowBlock(input, 0, rows), weights.subarray(0, rows), part);
      workspace.axpy(1, part, rowOf(centers, c));
    });
    await forEachBlock((rows, c) => {
      const centre = workspace.address(rowOf(centers, c));
      const count = kernels.gatherDeviations(rows, p, from, centre, by, LEAST_MEMBERSHIP, to);
      if (isDiagonal) {
        kernels.addColumnSquares(count, p, to, workspace.address(covariances[c].data));
      } else if (count > 0) {
        workspace.gram(rowBlock(deviations, 0, count), covariances[c], { accumulate: true });
      }
    });
    const kept = (a: Matrix): Matrix => ({ ...a, data: a.data.slice() });
    return { centers: kept(centers), covariances: covariances.map(kept) };
  });
}

/** The likeliest mixture, given a row of probabilities for each component. `floor` is added to the variances. */
export async function maximize(
  { points, weights }: WeightedRows,
  probabilities: Matrix,
  type: CovarianceType,
  floor: Float64Array,
  pause: Pause,
): Promise<Mixture> {
  const p = points.columns;
  const memberships = rowsOf(probabilities).map((row) => weighted(row, weights));
  const total = sum(weights);
  const shares = Float64Array.from(memberships, (row) => sum(row) / total);
  memberships.forEach((row, c) => scale(1 / Math.max(shares[c] * total, 1e-300), row));
  const isDiagonal = type === 'diagonal' || type === 'spherical';
  const { centers, covariances } = await momentsOf(points, memberships, isDiagonal, pause);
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
