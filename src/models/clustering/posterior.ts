// The expectation step: what a mixture of normal distributions makes of each row.
import { diagonalOf, matrix, type Matrix, rowBlock, rowOf } from '../../numerics/arrays/matrix.js';
import type { Job } from '../../numerics/neighbours/job.js';
import { sum } from '../../numerics/statistics/statistics.js';
import type { Steps } from '../../numerics/wasm/steps.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import type { Mixture } from './mixture.js';
import { blockRowsOf, type MixtureLayout } from './moments.js';
import { padded } from './partition.js';

/** The probabilities of each component, which has a row of them, and each row's log-density. */
export interface Posterior {
  readonly probabilities: Matrix;
  readonly logDensities: Float64Array;
}

function packedSize(p: number, isDiagonal: boolean): number {
  return isDiagonal ? p : padded(p) * p;
}

/** Lays a whitener out for the kernel. The rest of `bands` must hold zeros. */
function pack({ rows, columns: p, data }: Matrix, bands: Float64Array): void {
  if (rows === 1) {
    bands.set(data);
    return;
  }
  for (let i = 0; i < p; i++) {
    const start = (i - (i % 4)) * p + (i % 4);
    for (let j = 0; j <= i; j++) {
      bands[start + 4 * j] = data[i * p + j];
    }
  }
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

/** Finds the posterior of the same points under one mixture after another. */
export class Expectation {
  readonly #workspace: Workspace;
  readonly #layout: MixtureLayout;
  readonly #whiteners: Matrix;
  readonly #centers: Matrix;
  readonly #panels: Matrix;
  readonly #input: Float64Array;
  readonly #scores: Matrix;

  /** The room that it needs in its workspace. */
  static size({ points, k, isDiagonal }: MixtureLayout): number {
    const p = points.columns;
    return k * (packedSize(p, isDiagonal) + 5 * p) + padded(blockRowsOf(points)) * (p + k);
  }

  constructor(workspace: Workspace, layout: MixtureLayout) {
    const { points, k, isDiagonal } = layout;
    const p = points.columns;
    const height = padded(blockRowsOf(points));
    this.#workspace = workspace;
    this.#layout = layout;
    this.#whiteners = workspace.matrix(k, packedSize(p, isDiagonal));
    this.#centers = workspace.matrix(k, p);
    this.#panels = workspace.matrix(k, 4 * p);
    this.#input = workspace.vector(height * p);
    this.#scores = workspace.matrix(k, height);
  }

  /** Writes the posterior to `found`. */
  *write(mixture: Mixture, found: Posterior): Steps {
    const { points, k } = this.#layout;
    const { shapes, centers } = mixture;
    const scores = this.#scores;
    const peaks = logPeaks(mixture);
    shapes.forEach(({ whitener }, c) => pack(whitener, rowOf(this.#whiteners, c)));
    this.#centers.data.set(centers.data);
    for (let first = 0; first < points.rows; first += scores.columns) {
      const { rows, data } = rowBlock(points, first, scores.columns);
      this.#input.set(data);
      scores.data.fill(0);
      const calls = Array.from({ length: k }, (_, c) => this.#call(rows, c, c % shapes.length));
      yield { kernel: 'addMahalanobisSquares', calls };
      toLogRatios(scores, peaks, found.logDensities.subarray(first, first + rows));
      this.#workspace.exp(scores.data);
      normalize(scores, first, rows, found);
    }
  }

  #call(rows: number, c: number, shape: number): number[] {
    return [
      rows,
      this.#centers.columns,
      this.#input.byteOffset,
      rowOf(this.#centers, c).byteOffset,
      Number(this.#layout.isDiagonal),
      rowOf(this.#whiteners, shape).byteOffset,
      rowOf(this.#panels, c).byteOffset,
      rowOf(this.#scores, c).byteOffset,
    ];
  }
}

/** The job that writes the posterior of these points to `found`. */
export function posteriorJob(mixture: Mixture, points: Matrix, found: Posterior): Job {
  const isDiagonal = mixture.shapes[0].whitener.rows === 1;
  const layout = { points, k: mixture.shares.length, isDiagonal };
  return {
    size: Expectation.size(layout),
    steps: (workspace) => new Expectation(workspace, layout).write(mixture, found),
  };
}
