// The expectation step: what a mixture of normal distributions makes of each row.
import { diagonalOf, matrix, type Matrix, rowBlock, rowOf } from '../../numerics/arrays/matrix.js';
import type { Job } from '../../numerics/neighbours/job.js';
import { sum } from '../../numerics/statistics/statistics.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import { blockRowsOf, type Mixture } from './mixture.js';
import { padded } from './partition.js';

/** The probabilities of each component, which has a row of them, and each row's log-density. */
export interface Posterior {
  readonly probabilities: Matrix;
  readonly logDensities: Float64Array;
}

function packedSize({ rows, columns }: Matrix): number {
  return rows === 1 ? columns : padded(rows) * columns;
}

/** A copy of a whitener in the workspace, laid out for the kernel. */
function packed(workspace: Workspace, whitener: Matrix): Float64Array {
  const { rows, columns: p, data } = whitener;
  if (rows === 1) {
    return workspace.copy(data);
  }
  const bands = workspace.vector(packedSize(whitener));
  for (let i = 0; i < p; i++) {
    const start = (i - (i % 4)) * p + (i % 4);
    for (let j = 0; j <= i; j++) {
      bands[start + 4 * j] = data[i * p + j];
    }
  }
  return bands;
}

/** For each component, the log of its share times its density at its centre. */
function logPeaks({ shares, shapes }: Mixture): Float64Array {
  return shares.map((share, c) => {
    const { whitener } = shapes[c] ?? shapes[0];
    const pivots = whitener.rows === 1 ? whitener.data : diagonalOf(whitener);
    return (
      Math.log(share) + sum(pivots.map(Math.log)) - (pivots.length * Math.log(2 * Math.PI)) / 2
    );
  });
}

/** Turns squared distances into logs of share times density, less each row's `largest`. */
function toLogRatios(
  { rows: k, columns, data }: Matrix,
  peaks: Float64Array,
  largest: Float64Array,
): void {
  for (let i = 0; i < largest.length; i++) {
    let most = -Infinity;
    for (let c = 0; c < k; c++) {
      data[c * columns + i] = peaks[c] - data[c * columns + i] / 2;
      most = Math.max(most, data[c * columns + i]);
    }
    for (let c = 0; c < k; c++) {
      data[c * columns + i] -= most;
    }
    largest[i] = most;
  }
}

/** Scales the ratios of `count` rows to probabilities, which are those of the rows from `first`. */
function normalize(
  { rows: k, columns, data }: Matrix,
  first: number,
  count: number,
  found: Posterior,
): void {
  const { columns: n, data: out } = found.probabilities;
  for (let i = 0; i < count; i++) {
    let total = 0;
    for (let c = 0; c < k; c++) {
      total += data[c * columns + i];
    }
    for (let c = 0; c < k; c++) {
      out[c * n + first + i] = data[c * columns + i] / total;
    }
    found.logDensities[first + i] += Math.log(total);
  }
}

/** Room for the posterior of `rows` rows under `k` components. */
export function emptyPosterior(k: number, rows: number): Posterior {
  return { probabilities: matrix(k, rows), logDensities: new Float64Array(rows) };
}

/** The job that writes the posterior of these points to `found`. */
export function posteriorJob(mixture: Mixture, points: Matrix, found: Posterior): Job {
  const { centers, shapes } = mixture;
  const { rows: k, columns: p } = centers;
  const height = padded(blockRowsOf(points));
  return {
    size: shapes.length * packedSize(shapes[0].whitener) + (k + 4) * p + height * (p + k),
    *steps(workspace) {
      const peaks = logPeaks(mixture);
      const isDiagonal = Number(shapes[0].whitener.rows === 1);
      const whiteners = shapes.map(({ whitener }) =>
        workspace.address(packed(workspace, whitener)),
      );
      const centres = workspace.copyMatrix(centers);
      const panel = workspace.address(workspace.vector(4 * p));
      const input = workspace.vector(height * p);
      const scores = workspace.matrix(k, height);
      for (let first = 0; first < points.rows; first += height) {
        const { rows, data } = rowBlock(points, first, height);
        input.set(data);
        scores.data.fill(0);
        for (let c = 0; c < k; c++) {
          workspace.kernels.addMahalanobisSquares(
            rows,
            p,
            workspace.address(input),
            workspace.address(rowOf(centres, c)),
            isDiagonal,
            whiteners[c] ?? whiteners[0],
            panel,
            workspace.address(rowOf(scores, c)),
          );
          yield;
        }
        toLogRatios(scores, peaks, found.logDensities.subarray(first, first + rows));
        workspace.exp(scores.data);
        normalize(scores, first, rows, found);
      }
    },
  };
}
