import type { FitContext } from '../../core/context.js';
import { borderedGram } from '../../numerics/solvers/curvature.js';
import {
  blocksOf,
  type DesignProducts,
  toDataScale,
  totalWeight,
} from '../../numerics/designs/design.js';
import { lbfgs } from '../../numerics/solvers/lbfgs.js';
import { type Matrix, matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { axpy, dot, maxAbs } from '../../numerics/arrays/vector.js';
import { MltsError } from '../../support/errors.js';
import { coefficientRows, joinOutputs, type Linear } from '../shared/linear-fit.js';
import type { Solution, SolverSettings } from '../shared/problem.js';

/** A convex loss of the linear outputs, summed over weighted rows. */
export interface SmoothLoss {
  /** The best intercept of each output with no coefficients, or one near it. */
  readonly baseline: Float64Array;
  /** Whether no row's loss depends on another row, so that `evaluate` can take rows from `first`. */
  readonly isRowwise?: boolean;
  /**
   * Gives the loss of the outputs `values + intercepts`, which lie one after another. It replaces each
   * value by the derivative there, and each intercept by the sum of those.
   */
  evaluate(values: Float64Array, intercepts: Float64Array, first: number): number;
  /** For each row, the second derivative in outputs `k` and `l`, where it was last evaluated. */
  curvatures(k: number, l: number): Float64Array;
}

/** Adds l1 ‖β‖₁ + l2 ‖β‖² / 2 to the loss. */
export interface SmoothSettings extends SolverSettings {
  readonly l1: number;
  readonly l2: number;
  /** A solution on the same design to start from. */
  readonly start?: Linear;
}

/** Up to this many unknowns, the Hessian pays for itself. */
export const MAX_NEWTON_UNKNOWNS = 500;
const MIN_HESSIAN_PERIOD = 8;

/**
 * The mean penalised loss. Its variables are, for each output, the coefficients and then the intercept,
 * each times a scale that makes the curvatures alike.
 */
class ScaledObjective {
  readonly scales: Float64Array;
  readonly total: number;
  readonly #design: DesignProducts;
  readonly #loss: SmoothLoss;
  readonly #settings: SmoothSettings;
  /** Room for the outputs of a block of rows. */
  #values = new Float64Array(0);

  constructor(
    design: DesignProducts,
    weights: Float64Array | undefined,
    loss: SmoothLoss,
    settings: SmoothSettings,
  ) {
    this.#design = design;
    this.#loss = loss;
    this.#settings = settings;
    this.total = totalWeight(design.rows, weights);
    this.scales = new Float64Array(design.columns + 1).fill(1);
    // A logistic loss curves about a tenth as much as a square does.
    const padding = 10 * settings.l2;
    this.scales.set(
      design.squaredNorms(weights).map((norm) => Math.sqrt((norm + padding) / this.total) || 1),
    );
    if (!Number.isFinite(maxAbs(this.scales))) {
      const message = 'The squares of a column overflow. Divide it by a constant, to below 1e150.';
      throw new MltsError('NUMERICAL_FAILURE', message);
    }
  }

  /** The functions of the design's columns that the variables stand for. */
  linearAt(x: Float64Array): Linear {
    const p = this.#design.columns;
    return joinOutputs(
      rowsOf(matrix(this.#loss.baseline.length, p + 1, x)).map((row) => ({
        coefficients: row.subarray(0, p).map((value, j) => value / this.scales[j]),
        intercept: row[p],
      })),
    );
  }

  /** The loss and its slopes. Where it can, it finishes with a block of rows while that is in the cache. */
  #sumOverRows({ coefficients, intercepts }: Linear): { loss: number; slopes: Linear } {
    const design = this.#design;
    const blocks = this.#loss.isRowwise ? blocksOf(design) : [{ block: design, first: 0 }];
    const slopes = { coefficients: coefficients.map(() => 0), intercepts: intercepts.map(() => 0) };
    const part = new Float64Array(coefficients.length);
    let loss = 0;
    for (const { block, first } of blocks) {
      const values = this.#room(block.rows * intercepts.length);
      const interceptPart = intercepts.slice();
      block.multiply(coefficients, values);
      loss += this.#loss.evaluate(values, interceptPart, first);
      block.multiplyTransposed(values, part);
      axpy(1, part, slopes.coefficients);
      axpy(1, interceptPart, slopes.intercepts);
    }
    return { loss, slopes };
  }

  #room(length: number): Float64Array {
    if (this.#values.length < length) {
      this.#values = new Float64Array(length);
    }
    return this.#values.subarray(0, length);
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    const { l2, fitIntercept } = this.#settings;
    const p = this.#design.columns;
    const linear = this.linearAt(x);
    const { coefficients } = linear;
    const { loss, slopes } = this.#sumOverRows(linear);
    slopes.intercepts.forEach((interceptSlope, k) => {
      for (let j = 0; j < p; j++) {
        const slope = slopes.coefficients[k * p + j] + l2 * coefficients[k * p + j];
        gradient[k * (p + 1) + j] = slope / (this.scales[j] * this.total);
      }
      gradient[k * (p + 1) + p] = fitIntercept ? interceptSlope / this.total : 0;
    });
    return (loss + (l2 * dot(coefficients, coefficients)) / 2) / this.total;
  }

  /** The lower triangle of the Hessian, which is all that a factorisation reads. */
  async hessian(context: FitContext): Promise<Matrix> {
    const size = this.#loss.baseline.length * this.scales.length;
    const hessian = matrix(size, size);
    for (let k = 0; k < this.#loss.baseline.length; k++) {
      for (let l = 0; l <= k; l++) {
        await context.pause();
        this.#writeBlock(hessian, k, l);
      }
    }
    return hessian;
  }

  #writeBlock(hessian: Matrix, k: number, l: number): void {
    const { l2, fitIntercept } = this.#settings;
    const width = this.scales.length;
    const block = borderedGram(this.#design, this.#loss.curvatures(k, l), fitIntercept);
    for (let i = 0; i < width; i++) {
      block.data[i * width + i] += k === l && i < width - 1 ? l2 : 0;
      for (let j = 0; j < width; j++) {
        hessian.data[(k * width + i) * hessian.rows + l * width + j] =
          block.data[i * width + j] / (this.total * this.scales[i] * this.scales[j]);
      }
    }
  }
}

function startingPoint(
  design: DesignProducts,
  loss: SmoothLoss,
  scales: Float64Array,
  settings: SmoothSettings,
): Float64Array {
  const { start, fitIntercept } = settings;
  const x = matrix(loss.baseline.length, scales.length);
  const given = start && coefficientRows(start);
  rowsOf(x).forEach((row, k) => {
    if (given) {
      row.set(given[k].map((value, j) => value * scales[j]));
      row[design.columns] = start.intercepts[k] + dot(given[k], design.means);
    } else if (fitIntercept) {
      row[design.columns] = loss.baseline[k];
    }
  });
  return x.data;
}

/** Minimises a penalised loss by L-BFGS or OWL-QN, on a design that is centred if there is an intercept. */
export async function fitSmooth(
  design: DesignProducts,
  weights: Float64Array | undefined,
  loss: SmoothLoss,
  settings: SmoothSettings,
  context: FitContext,
): Promise<Solution & { readonly meanLoss: number }> {
  const objective = new ScaledObjective(design, weights, loss, settings);
  const { scales, total } = objective;
  const start = startingPoint(design, loss, scales, settings);
  const l1At = (_: number, at: number): number => {
    const j = at % scales.length;
    return j < design.columns ? settings.l1 / (total * scales[j]) : 0;
  };
  // A Hessian costs about as much as one step for every ten unknowns.
  const period = Math.max(MIN_HESSIAN_PERIOD, Math.ceil(start.length / 20));
  const hessian = { period, compute: () => objective.hessian(context) };
  const { x, value, converged, iterations } = await lbfgs(
    (at, gradient) => objective.evaluate(at, gradient),
    start,
    {
      l1: settings.l1 > 0 ? start.map(l1At) : undefined,
      hessian: start.length <= MAX_NEWTON_UNKNOWNS ? hessian : undefined,
      tolerance: settings.tolerance,
      maxIterations: settings.maxIterations,
      pause: () => context.pause(),
    },
  );
  const found = objective.linearAt(x);
  const outputs = coefficientRows(found).map((row, k) =>
    toDataScale(design, row, found.intercepts[k]),
  );
  return { ...joinOutputs(outputs), converged, iterations, meanLoss: value };
}
