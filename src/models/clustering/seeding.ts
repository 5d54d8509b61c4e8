// The first centres of k-means.
import type { Matrix } from '../../numerics/arrays/matrix.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import type { Random } from '../../support/random.js';

/** The distance kernels serve four candidates for the price of one. */
export const TRIALS = 4;

/** Weighted rows in a workspace, as seeding needs them. */
export interface Candidates {
  readonly workspace: Workspace;
  readonly weights: Float64Array;
  /** Writes the squared distances from every row to these {@link TRIALS} rows. */
  measureTrials(trials: Int32Array, squares: Matrix): void;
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

/** Greedy k-means++: each centre is the best of a few rows drawn far from the earlier ones. */
export class Seeding {
  readonly #rows: Candidates;
  readonly #squares: Matrix;
  readonly #nearest: Float64Array;
  readonly #totals: Float64Array;
  readonly #gains: Float64Array;

  /** The room that it needs in the workspace of `n` rows. */
  static size(n: number): number {
    return n * (TRIALS + 2) + TRIALS;
  }

  constructor(rows: Candidates) {
    const { workspace, weights } = rows;
    this.#rows = rows;
    this.#squares = workspace.matrix(weights.length, TRIALS);
    this.#nearest = workspace.vector(weights.length);
    this.#totals = workspace.vector(weights.length);
    this.#gains = workspace.vector(TRIALS);
  }

  /** The rows that become the centres. */
  async choose(k: number, random: Random, pause: Pause): Promise<Int32Array> {
    const { workspace, weights } = this.#rows;
    const nearest = this.#nearest.fill(Infinity);
    const [squares, least] = [this.#squares.data, nearest].map((array) => workspace.address(array));
    const chosen = new Int32Array(k);
    for (let c = 0; c < k; c++) {
      const draw = rowSampler(random, weights, c > 0 ? nearest : undefined, this.#totals);
      const trials = new Int32Array(TRIALS).map(draw);
      this.#rows.measureTrials(trials, this.#squares);
      const best = c > 0 ? this.#bestTrial() : 0;
      workspace.kernels.adoptTrial(weights.length, squares, best, least);
      chosen[c] = trials[best];
      await pause();
    }
    return chosen;
  }

  #bestTrial(): number {
    const { workspace, weights } = this.#rows;
    const arrays = [this.#squares.data, this.#nearest, weights, this.#gains];
    const [squares, nearest, by, gains] = arrays.map((array) => workspace.address(array));
    workspace.kernels.trialGains(weights.length, squares, nearest, by, gains);
    return argMax(this.#gains);
  }
}
