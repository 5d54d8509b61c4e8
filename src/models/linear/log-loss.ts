import { matrix, rowsOf } from '../../numerics/matrix.js';
import { sum } from '../../numerics/statistics.js';
import { weighted } from '../../numerics/vector.js';
import { withWorkspaceSync, type Workspace } from '../../numerics/workspace.js';
import type { SmoothLoss } from './smooth-solver.js';

/** Rows are taken in blocks that stay in the cache. Summing by block also keeps rounding small. */
const BLOCK = 1024;

abstract class LogLoss {
  readonly isRowwise = true;
  protected readonly ranks: Int32Array;
  protected readonly weights: Float64Array | undefined;
  protected readonly logShares: Float64Array;

  constructor(ranks: Int32Array, nClasses: number, weights: Float64Array | undefined) {
    this.ranks = ranks;
    this.weights = weights;
    const masses = new Float64Array(nClasses);
    for (let row = 0; row < ranks.length; row++) {
      masses[ranks[row]] += weights ? weights[row] : 1;
    }
    this.logShares = masses.map((mass) => Math.log(mass / masses[0]));
  }

  evaluate(values: Float64Array, intercepts: Float64Array, start: number): number {
    const n = values.length / intercepts.length;
    const given = intercepts.slice();
    const outputs = rowsOf(matrix(intercepts.length, n, values));
    intercepts.fill(0);
    return withWorkspaceSync(BLOCK * (outputs.length + 1), (workspace) => {
      const scratch = workspace.vector(BLOCK * (outputs.length + 1));
      let loss = 0;
      for (let first = 0; first < n; first += BLOCK) {
        const size = Math.min(BLOCK, n - first);
        const parts = outputs.map((output) => output.subarray(first, first + size));
        loss += this.block(workspace, scratch, parts, given, start + first);
        parts.forEach((slopes, k) => {
          intercepts[k] += sum(slopes);
        });
      }
      return loss;
    });
  }

  /** As `evaluate`, for the rows from `first`. */
  protected abstract block(
    workspace: Workspace,
    scratch: Float64Array,
    outputs: Float64Array[],
    intercepts: Float64Array,
    first: number,
  ): number;
}

class BinaryLoss extends LogLoss implements SmoothLoss {
  readonly baseline = this.logShares.slice(1);
  readonly #curvatures = new Float64Array(this.ranks.length);

  curvatures(): Float64Array {
    return this.#curvatures;
  }

  protected block(
    workspace: Workspace,
    scratch: Float64Array,
    [values]: Float64Array[],
    [intercept]: Float64Array,
    first: number,
  ): number {
    const { ranks, weights } = this;
    const curvatures = this.#curvatures;
    const odds = scratch.subarray(0, values.length);
    for (let i = 0; i < values.length; i++) {
      odds[i] = -Math.abs(values[i] + intercept);
    }
    workspace.exp(odds);
    let loss = 0;
    for (let i = 0; i < values.length; i++) {
      // Arithmetic stands in for branches, which the processor could not predict.
      const weight = weights ? weights[first + i] : 1;
      const sign = 1 - 2 * ranks[first + i];
      const against = sign * (values[i] + intercept);
      const isWrong = +(against > 0);
      const total = 1 + odds[i];
      const larger = 1 / total;
      const smaller = odds[i] * larger;
      // What the sum lost to rounding is all the loss that a confident row has.
      const lost = odds[i] - (total - 1);
      loss += weight * (isWrong * against + lost * larger);
      values[i] = weight * sign * (smaller + isWrong * (larger - smaller));
      curvatures[first + i] = weight * smaller * larger;
      odds[i] = total;
    }
    workspace.log(odds);
    return loss + sum(weights ? weighted(odds, weights.subarray(first)) : odds);
  }
}

class SoftmaxLoss extends LogLoss implements SmoothLoss {
  readonly baseline = this.logShares;
  readonly #probabilities = Array.from(this.logShares, () => new Float64Array(this.ranks.length));

  curvatures(k: number, l: number): Float64Array {
    const result = weighted(this.#probabilities[k], this.weights);
    const other = this.#probabilities[l];
    for (let row = 0; row < result.length; row++) {
      result[row] *= +(k === l) - other[row];
    }
    return result;
  }

  protected block(
    workspace: Workspace,
    scratch: Float64Array,
    outputs: Float64Array[],
    intercepts: Float64Array,
    first: number,
  ): number {
    const { ranks, weights } = this;
    const nClasses = outputs.length;
    const size = outputs[0].length;
    let loss = 0;
    for (let i = 0; i < size; i++) {
      let largest = -Infinity;
      for (let k = 0; k < nClasses; k++) {
        largest = Math.max(largest, outputs[k][i] + intercepts[k]);
      }
      for (let k = 0; k < nClasses; k++) {
        scratch[i * nClasses + k] = outputs[k][i] + intercepts[k] - largest;
      }
      loss -= (weights ? weights[first + i] : 1) * scratch[i * nClasses + ranks[first + i]];
    }
    workspace.exp(scratch.subarray(0, size * nClasses));
    for (let i = 0; i < size; i++) {
      const weight = weights ? weights[first + i] : 1;
      const own = ranks[first + i];
      let others = 0;
      for (let k = 0; k < nClasses; k++) {
        others += +(k !== own) * scratch[i * nClasses + k];
      }
      const total = others + scratch[i * nClasses + own];
      for (let k = 0; k < nClasses; k++) {
        const probability = scratch[i * nClasses + k] / total;
        this.#probabilities[k][first + i] = probability;
        outputs[k][i] = weight * probability;
      }
      outputs[own][i] = (-weight * others) / total;
      loss += weight * Math.log1p(scratch[i * nClasses + own] - 1 + others);
    }
    return loss;
  }
}

/** The log loss of classes numbered below `nClasses`, which all occur. Two classes share one output. */
export function logLossOf(
  ranks: Int32Array,
  nClasses: number,
  weights: Float64Array | undefined,
): SmoothLoss {
  return new (nClasses === 2 ? BinaryLoss : SoftmaxLoss)(ranks, nClasses, weights);
}
