import { matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { weighted } from '../../numerics/arrays/vector.js';
import { withWorkspaceSync, type Workspace } from '../../numerics/wasm/workspace.js';
import { type RowwiseLoss, timesCurvatures } from '../shared/smooth-objective.js';

/** Blocks stay in the cache and keep rounding small. The kernel takes no more than its `MAX_ODDS`. */
const BLOCK = 2000;
/** The arrays of a block's length that the kernel of two classes needs. */
const BINARY_ARRAYS = 5;

interface Room {
  readonly workspace: Workspace;
  readonly scratch: Float64Array;
}

abstract class LogLoss {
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
    const room = (Math.min(n, BLOCK) + 1) * Math.max(outputs.length, BINARY_ARRAYS);
    return withWorkspaceSync(room, (workspace) => {
      const scratch = workspace.scratch(room);
      let loss = 0;
      for (let first = 0; first < n; first += BLOCK) {
        const size = Math.min(BLOCK, n - first);
        const parts = outputs.map((output) => output.subarray(first, first + size));
        loss += this.block({ workspace, scratch }, parts, given, start + first, intercepts);
      }
      return loss;
    });
  }

  /** As `evaluate`, for the rows from `first`. It adds each output's slopes to its entry of `sums`. */
  protected abstract block(
    room: Room,
    outputs: Float64Array[],
    intercepts: Float64Array,
    first: number,
    sums: Float64Array,
  ): number;
}

class BinaryLoss extends LogLoss implements RowwiseLoss {
  readonly baseline = this.logShares.slice(1);
  readonly #curvatures = new Float64Array(this.ranks.length);

  curvatures(): Float64Array {
    return this.#curvatures;
  }

  multiplyHessian(values: Float64Array, intercepts: Float64Array, first: number): void {
    timesCurvatures(this.#curvatures.subarray(first), values, intercepts);
  }

  protected block(
    { workspace, scratch }: Room,
    [values]: Float64Array[],
    [intercept]: Float64Array,
    first: number,
    sums: Float64Array,
  ): number {
    const n = values.length;
    const size = n + (n & 1);
    const addressOf = (array: number): number => scratch.byteOffset + 8 * array * size;
    const end = first + n;
    scratch.set(values);
    new Int32Array(scratch.buffer, addressOf(1), n).set(this.ranks.subarray(first, end));
    if (this.weights) {
      scratch.fill(0, 2 * size + n, 3 * size).set(this.weights.subarray(first, end), 2 * size);
    }
    const loss = workspace.kernels.binaryLogLoss(
      n,
      addressOf(0),
      intercept,
      addressOf(1),
      this.weights ? addressOf(2) : 0,
      addressOf(3),
      addressOf(4),
    );
    values.set(scratch.subarray(0, n));
    sums[0] += scratch[3 * size];
    this.#curvatures.set(scratch.subarray(4 * size, 4 * size + n), first);
    return loss;
  }
}

/** Adds the intercept to an output's changes, and their share to the `expected` ones. */
function addExpected(
  changes: Float64Array,
  intercept: number,
  probabilities: Float64Array,
  expected: Float64Array,
): void {
  for (let i = 0; i < changes.length; i++) {
    changes[i] += intercept;
    expected[i] += probabilities[i] * changes[i];
  }
}

/** Replaces an output's changes by those of its slopes, and gives their sum. */
function toSlopeChanges(
  changes: Float64Array,
  expected: Float64Array,
  probabilities: Float64Array,
  weights: Float64Array | undefined,
): number {
  let total = 0;
  for (let i = 0; i < changes.length; i++) {
    changes[i] = (weights ? weights[i] : 1) * probabilities[i] * (changes[i] - expected[i]);
    total += changes[i];
  }
  return total;
}

class SoftmaxLoss extends LogLoss implements RowwiseLoss {
  readonly baseline = this.logShares;
  readonly #probabilities = Array.from(this.logShares, () => new Float64Array(this.ranks.length));

  curvatures(k: number): Float64Array {
    const probabilities = this.#probabilities[k];
    const result = weighted(probabilities, this.weights);
    for (let row = 0; row < result.length; row++) {
      result[row] *= 1 - probabilities[row];
    }
    return result;
  }

  /** Each probability changes in proportion to its output's change, less the expected change. */
  multiplyHessian(values: Float64Array, intercepts: Float64Array, first: number): void {
    const n = values.length / intercepts.length;
    const outputs = rowsOf(matrix(intercepts.length, n, values));
    const probabilities = this.#probabilities.map((all) => all.subarray(first, first + n));
    const weights = this.weights?.subarray(first, first + n);
    const expected = new Float64Array(n);
    outputs.forEach((changes, k) =>
      addExpected(changes, intercepts[k], probabilities[k], expected),
    );
    outputs.forEach((changes, k) => {
      intercepts[k] = toSlopeChanges(changes, expected, probabilities[k], weights);
    });
  }

  protected block(
    { workspace, scratch }: Room,
    outputs: Float64Array[],
    intercepts: Float64Array,
    first: number,
    sums: Float64Array,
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
    outputs.forEach((slopes, k) => {
      sums[k] += sum(slopes);
    });
    return loss;
  }
}

/** The log loss of classes numbered below `nClasses`, which all occur. Two classes share one output. */
export function logLossOf(
  ranks: Int32Array,
  nClasses: number,
  weights: Float64Array | undefined,
): RowwiseLoss {
  return new (nClasses === 2 ? BinaryLoss : SoftmaxLoss)(ranks, nClasses, weights);
}
