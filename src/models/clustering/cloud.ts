import {
  copyRows,
  matrix,
  type Matrix,
  rowBlock,
  rowOf,
  type RowSource,
} from '../../numerics/arrays/matrix.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { argMax, sum } from '../../numerics/statistics/statistics.js';
import { withWorkspace, type Workspace } from '../../numerics/wasm/workspace.js';
import type { Random } from '../../support/random.js';
import { checkNoOverflow } from './centres.js';

/** Rows, each with a weight above 0. */
export interface WeightedRows<Points extends RowSource = Matrix> {
  readonly points: Points;
  readonly weights: Float64Array;
}

/** The points with these weights, or else with 1 each. */
export function weightedRows<Points extends RowSource>(
  points: Points,
  weights?: Float64Array,
): WeightedRows<Points> {
  return { points, weights: weights ?? new Float64Array(points.rows).fill(1) };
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
  /** The greatest length of a row. */
  readonly radius: number;
  readonly #candidates: Matrix;
  readonly #squares: Matrix;
  readonly #nearest: Float64Array;
  readonly #totals: Float64Array;
  readonly #gains: Float64Array;

  constructor(workspace: Workspace, { points, weights }: WeightedRows<RowSource>) {
    const { rows: n, columns: p } = points;
    const total = sum(weights);
    this.workspace = workspace;
    this.points = copyRows(points, 0, workspace.matrix(n, p));
    this.weights = workspace.copy(weights);
    this.#candidates = workspace.matrix(TRIALS, p);
    this.#squares = workspace.matrix(n, TRIALS);
    this.#nearest = workspace.vector(n);
    this.#totals = workspace.vector(n);
    this.#gains = workspace.vector(TRIALS);
    const centre = rowBlock(this.#candidates, 0, 1);
    workspace.multiplyTransposed(this.points, this.weights, centre.data);
    workspace.scale(1 / total, centre.data);
    this.origin = centre.data.slice();
    const squares = matrix(n, 1, this.#squares.data.subarray(0, n));
    workspace.squaredDistances(this.points, centre, squares);
    this.variance = workspace.dot(squares.data, this.weights) / (total * p);
    checkNoOverflow(this.variance);
    this.radius = Math.sqrt(squares.data[argMax(squares.data)]);
    const from = workspace.address(centre.data);
    const to = workspace.address(this.points.data);
    for (let i = 0; i < n; i++) {
      workspace.kernels.axpy(p, -1, from, to + 8 * i * p);
    }
  }

  /** Greedy k-means++: each centre is the best of a few rows drawn far from the earlier ones. */
  async spreadCentres(k: number, random: Random, pause: Pause): Promise<Matrix> {
    const { workspace, points, weights } = this;
    const nearest = this.#nearest.fill(Infinity);
    const [squares, least] = [this.#squares.data, nearest].map((array) => workspace.address(array));
    const centers = matrix(k, points.columns);
    for (let c = 0; c < k; c++) {
      const draw = rowSampler(random, weights, c > 0 ? nearest : undefined, this.#totals);
      for (let trial = 0; trial < TRIALS; trial++) {
        rowOf(this.#candidates, trial).set(rowOf(points, draw()));
      }
      workspace.squaredDistances(points, this.#candidates, this.#squares);
      const best = c > 0 ? this.#bestTrial() : 0;
      workspace.kernels.adoptTrial(points.rows, squares, best, least);
      rowOf(centers, c).set(rowOf(this.#candidates, best));
      await pause();
    }
    return centers;
  }

  #bestTrial(): number {
    const { workspace, points, weights } = this;
    const arrays = [this.#squares.data, this.#nearest, weights, this.#gains];
    const [squares, nearest, by, gains] = arrays.map((array) => workspace.address(array));
    workspace.kernels.trialGains(points.rows, squares, nearest, by, gains);
    return argMax(this.#gains);
  }
}

/** Lends `use` the cloud of these rows, in a workspace with `room` for more numbers. */
export function withCloud<T>(
  rows: WeightedRows<RowSource>,
  room: number,
  pause: Pause,
  use: (cloud: Cloud) => Promise<T>,
): Promise<T> {
  const { rows: n, columns: p } = rows.points;
  const size = n * (p + 3 + TRIALS) + TRIALS * (p + 1) + room;
  return withWorkspace(size, async (workspace) => {
    await workspace.warm(size, pause);
    return use(new Cloud(workspace, rows));
  });
}
