import { allRows, gatherNumbers } from '../../data/rows.js';
import { type Matrix, matrix, rowBlock, rowOf, takeMatrixRows } from '../../numerics/matrix.js';
import type { Pause } from '../../numerics/solver.js';
import { sum } from '../../numerics/statistics.js';
import { withWorkspace, type Workspace } from '../../numerics/workspace.js';
import type { Random } from '../../support/random.js';
import { checkNoOverflow } from './centres.js';

/** Rows, each with a weight above 0. */
export interface WeightedRows {
  readonly points: Matrix;
  readonly weights: Float64Array;
}

/** The rows that count: those of weight 0 are left out. */
export function weightedRows(points: Matrix, weights?: Float64Array): WeightedRows {
  if (!weights?.includes(0)) {
    return { points, weights: weights ?? new Float64Array(points.rows).fill(1) };
  }
  const kept = allRows(points.rows).filter((row) => weights[row] > 0);
  return { points: takeMatrixRows(points, kept), weights: gatherNumbers(weights, kept) };
}

/** Draws rows with chances in proportion to `weights`, times `factors` if there are any. */
export function rowSampler(
  random: Random,
  weights: Float64Array,
  factors?: Float64Array,
  totals: Float64Array = new Float64Array(weights.length),
): () => number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    total += factors ? weights[i] * factors[i] : weights[i];
    totals[i] = total;
  }
  return () => {
    const target = random.uniform() * total;
    let low = 0;
    let high = totals.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (totals[middle] > target) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  };
}

/** The distance kernel serves four candidates for the price of one. */
const TRIALS = 4;

/** Weighted rows in a workspace, moved so that their mean is 0, which keeps their sums accurate. */
export class Cloud implements WeightedRows {
  readonly workspace: Workspace;
  readonly points: Matrix;
  readonly weights: Float64Array;
  /** What was subtracted from each row. */
  readonly origin: Float64Array;
  /** The mean of the variances of the columns. */
  readonly variance: number;
  readonly #candidates: Matrix;
  readonly #squares: Matrix;

  constructor(workspace: Workspace, { points, weights }: WeightedRows) {
    const { rows: n, columns: p } = points;
    const total = sum(weights);
    this.workspace = workspace;
    this.points = workspace.copyMatrix(points);
    this.weights = workspace.copy(weights);
    this.#candidates = workspace.matrix(TRIALS, p);
    this.#squares = workspace.matrix(n, TRIALS);
    const centre = rowBlock(this.#candidates, 0, 1);
    workspace.multiplyTransposed(this.points, this.weights, centre.data);
    workspace.scale(1 / total, centre.data);
    this.origin = centre.data.slice();
    const squares = matrix(n, 1, this.#squares.data.subarray(0, n));
    workspace.squaredDistances(this.points, centre, squares);
    this.variance = workspace.dot(squares.data, this.weights) / (total * p);
    checkNoOverflow(this.variance);
    const from = workspace.address(centre.data);
    const to = workspace.address(this.points.data);
    for (let i = 0; i < n; i++) {
      workspace.kernels.axpy(p, -1, from, to + 8 * i * p);
    }
  }

  /** Greedy k-means++: each centre is the best of a few rows drawn far from the earlier ones. */
  async spreadCentres(k: number, random: Random, pause: Pause): Promise<Matrix> {
    const { points, weights } = this;
    const nearest = new Float64Array(points.rows).fill(Infinity);
    const totals = new Float64Array(points.rows);
    const centers = matrix(k, points.columns);
    for (let c = 0; c < k; c++) {
      const draw = rowSampler(random, weights, c > 0 ? nearest : undefined, totals);
      for (let trial = 0; trial < TRIALS; trial++) {
        rowOf(this.#candidates, trial).set(rowOf(points, draw()));
      }
      this.workspace.squaredDistances(points, this.#candidates, this.#squares);
      const best = c > 0 ? this.#bestTrial(nearest) : 0;
      this.#adopt(best, nearest);
      rowOf(centers, c).set(rowOf(this.#candidates, best));
      await pause();
    }
    return centers;
  }

  #bestTrial(nearest: Float64Array): number {
    const squares = this.#squares.data;
    const { weights } = this;
    const gains = new Float64Array(TRIALS);
    for (let i = 0; i < nearest.length; i++) {
      for (let trial = 0; trial < TRIALS; trial++) {
        // x + |x| is twice max(x, 0), with no branch to mispredict.
        const gain = nearest[i] - squares[i * TRIALS + trial];
        gains[trial] += weights[i] * (gain + Math.abs(gain));
      }
    }
    return gains.indexOf(Math.max(...gains));
  }

  #adopt(trial: number, nearest: Float64Array): void {
    const squares = this.#squares.data;
    for (let i = 0; i < nearest.length; i++) {
      nearest[i] = Math.min(nearest[i], squares[i * TRIALS + trial]);
    }
  }
}

/** Lends `use` the cloud of these rows, in a workspace with `room` for more numbers. */
export function withCloud<T>(
  rows: WeightedRows,
  room: number,
  use: (cloud: Cloud) => Promise<T>,
): Promise<T> {
  const { rows: n, columns: p } = rows.points;
  const size = n * (p + 1 + TRIALS) + TRIALS * p + room;
  return withWorkspace(size, (workspace) => use(new Cloud(workspace, rows)));
}
