import { type Matrix, matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { axpy, weighted } from '../../numerics/arrays/vector.js';
import type { DesignProducts } from '../../numerics/designs/design.js';
import {
  borderedGram,
  type Preconditioner,
  solverWithin,
} from '../../numerics/solvers/curvature.js';
import type { Approximation, NewtonProblem } from '../../numerics/solvers/newton.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import type { RowwiseLoss, ScaledObjective } from './smooth-objective.js';

/** A larger factorisation would hold up the event loop, and more of them would take too much memory. */
const MAX_FACTORED_COLUMNS = 1024;
const MAX_FACTORED_NUMBERS = 2 ** 24;
/** So many rows for each column give a Gram matrix that is good enough to precondition. */
const ROWS_PER_COLUMN = 8;
/** How many Hessian products may be spent on more rows than that. One output gains most: all its rows make it exact. */
const GRAM_BUDGET = { ofOne: 6, ofSeveral: 2 };
/** The work between two pauses. */
const MAX_OPERATIONS = 2e8;

/** Rough times for one output, in floating-point operations of a dense matrix-vector product. */
function costsOf(design: DesignProducts): { product: number; gramRow: number; factor: number } {
  const { rows, columns, nEntries, isSparse } = design;
  return {
    product: (isSparse ? 8 : 4) * nEntries + 30 * rows + 30 * columns,
    gramRow: (isSparse ? 3 : 0.5) * (nEntries / rows) ** 2 + 1,
    factor: columns ** 3 / 4 + 40 * columns ** 2,
  };
}

/**
 * Weights with about the same sums, of which at most about `count` are not 0. Heavy rows stay, and of
 * the light ones, evenly spaced rows stand for the rest.
 */
function thinned(weights: Float64Array, count: number): Float64Array {
  if (weights.length <= count) {
    return weights;
  }
  let nWeighted = 0;
  for (let i = 0; i < weights.length; i++) {
    nWeighted += +(weights[i] > 0);
  }
  if (nWeighted <= count) {
    return weights;
  }
  const least = sum(weights) / count;
  const result = new Float64Array(weights.length);
  let owed = least / 2;
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] >= least) {
      result[i] = weights[i];
    } else if (owed + weights[i] >= least) {
      result[i] = least;
      owed += weights[i] - least;
    } else {
      owed += weights[i];
    }
  }
  return result;
}

/** Weights that sum to these, each with at most `count` that are not 0. */
function* slicesOf(weights: Float64Array, count: number): Generator<Float64Array> {
  if (weights.length <= count) {
    yield weights;
    return;
  }
  for (let end = 0; end < weights.length;) {
    const first = end;
    for (let taken = 0; taken < count && end < weights.length; end++) {
      taken += +(weights[end] > 0);
    }
    const slice = new Float64Array(weights.length);
    slice.set(weights.subarray(first, end), first);
    yield slice;
  }
}

/** Turns the bordered Gram matrix under an output's curvatures into its part of the Hessian, in place. */
export function toHessian({ factors, total, l2 }: ScaledObjective, gram: Matrix): Matrix {
  const { rows: width, data } = gram;
  for (let i = 0; i < width; i++) {
    data[i * width + i] += i < width - 1 ? l2 : 0;
    const factor = factors[i] / total;
    for (let j = 0; j < width; j++) {
      data[i * width + j] *= factor * factors[j];
    }
  }
  return gram;
}

/** Makes the vectors of all outputs sum to zero, place by place. Their softmax is the same. */
export function centreOutputs(values: Float64Array, nOutputs: number): void {
  const rows = rowsOf(matrix(nOutputs, values.length / nOutputs, values));
  const centre = new Float64Array(rows[0].length);
  rows.forEach((row) => axpy(1 / nOutputs, row, centre));
  rows.forEach((row) => axpy(-1, centre, row));
}

/**
 * A penalised loss as Newton's method takes it. The factor of its Hessian has a block for each output,
 * and leaves the links between outputs to the conjugate gradients.
 */
export class SmoothProblem implements NewtonProblem {
  readonly factorCost: number;
  readonly #objective: ScaledObjective;
  readonly #loss: RowwiseLoss;
  readonly #pause: Pause;
  /** The optimum's outputs sum to zero, unless an L1 term prefers zeros. Steps that keep that are far easier to find. */
  readonly #isCentred: boolean;
  readonly #nGramRows: number;

  constructor(objective: ScaledObjective, loss: RowwiseLoss, hasL1: boolean, pause: Pause) {
    const { design, nOutputs } = objective;
    const { rows, columns } = design;
    const { product, gramRow, factor } = costsOf(design);
    const budget = nOutputs === 1 ? GRAM_BUDGET.ofOne : GRAM_BUDGET.ofSeveral;
    this.#objective = objective;
    this.#loss = loss;
    this.#pause = pause;
    this.#isCentred = nOutputs > 1 && !hasL1;
    this.#nGramRows = Math.max(ROWS_PER_COLUMN * columns, (budget * product) / gramRow);
    const fits = columns <= MAX_FACTORED_COLUMNS && nOutputs * columns ** 2 <= MAX_FACTORED_NUMBERS;
    const cost = Math.min(rows, this.#nGramRows) * gramRow + factor;
    this.factorCost = fits ? cost / product : Infinity;
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    return this.#objective.evaluate(x, gradient);
  }

  multiplyHessian(v: Float64Array, out: Float64Array): void {
    this.#objective.multiplyHessian(this.#loss, v, out);
  }

  diagonal(damping: number): Approximation {
    const { design, nOutputs, factors, total, l2 } = this.#objective;
    const p = design.columns;
    const inverse = new Float64Array(nOutputs * (p + 1));
    for (let k = 0; k < nOutputs; k++) {
      const curvatures = this.#loss.curvatures(k);
      const norms = design.squaredNorms(curvatures);
      for (let j = 0; j < p; j++) {
        inverse[k * (p + 1) + j] =
          1 / (((norms[j] + l2) * factors[j] * factors[j]) / total + damping);
      }
      inverse[k * (p + 1) + p] = 1 / (sum(curvatures) / total + damping);
    }
    return { solve: this.#centred((vector) => weighted(vector, inverse)), isExact: false };
  }

  async factor(damping: number, held?: Uint8Array): Promise<Approximation> {
    const { nOutputs, scales } = this.#objective;
    const width = scales.length;
    const solvers: Preconditioner[] = [];
    let isExact = nOutputs === 1;
    for (let k = 0; k < nOutputs; k++) {
      const curvatures = this.#loss.curvatures(k);
      const sample = thinned(curvatures, this.#nGramRows);
      const hessian = toHessian(this.#objective, await this.#gram(sample, curvatures));
      const free = Array.from(scales.keys()).filter((j) => !held?.[k * width + j]);
      await this.#pause();
      const solver = solverWithin(hessian, free, damping);
      if (!solver) {
        return this.diagonal(damping);
      }
      solvers.push(solver);
      isExact &&= sample === curvatures;
    }
    const solve = (vector: Float64Array): Float64Array => {
      const result = new Float64Array(vector.length);
      rowsOf(matrix(nOutputs, width, vector)).forEach((part, k) => {
        result.set(solvers[k](part), k * width);
      });
      return result;
    };
    return { solve: this.#centred(solve), isExact };
  }

  /** The bordered Gram matrix under `sample`, which stands for the weights `all`. */
  async #gram(sample: Float64Array, all: Float64Array): Promise<Matrix> {
    const { design, fitIntercept, stride } = this.#objective;
    const p = design.columns;
    const gram = matrix(p + 1, p + 1);
    const norms = new Float64Array(p);
    const rowsPerPause = Math.ceil(MAX_OPERATIONS / costsOf(design).gramRow);
    for (const { block, first, end } of this.#objective.blocks()) {
      for (const slice of slicesOf(sample.subarray(first, end), rowsPerPause)) {
        await this.#pause();
        axpy(stride, borderedGram(block, slice, fitIntercept).data, gram.data);
      }
      if (sample !== all) {
        axpy(stride, block.squaredNorms(all.subarray(first, end)), norms);
      }
    }
    // The sample may have missed the few rows in which a column is large. The diagonal gets them back.
    norms.forEach((norm, j) => {
      gram.data[j * (p + 2)] += Math.max(0, norm - 2 * gram.data[j * (p + 2)]);
    });
    return gram;
  }

  #centred(solve: Preconditioner): Preconditioner {
    if (!this.#isCentred) {
      return solve;
    }
    const { nOutputs } = this.#objective;
    return (vector) => {
      const centred = vector.slice();
      centreOutputs(centred, nOutputs);
      const result = solve(centred);
      centreOutputs(result, nOutputs);
      return result;
    };
  }
}
