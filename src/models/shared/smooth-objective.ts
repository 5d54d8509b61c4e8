import { axpy, dot, maxAbs } from '../../numerics/arrays/vector.js';
import {
  blocksOf,
  type DesignBlock,
  type DesignProducts,
  totalWeight,
} from '../../numerics/designs/design.js';
import { MltsError } from '../../support/errors.js';
import type { Linear } from './linear-fit.js';

/** Gives a number for the outputs `values + intercepts` of the rows from `first`, and overwrites both. */
type RowFunction = (values: Float64Array, intercepts: Float64Array, first: number) => number;

/** A convex loss of the linear outputs, summed over weighted rows. */
export interface SmoothLoss {
  /** The best intercept of each output with no coefficients, or one near it. */
  readonly baseline: Float64Array;
  /** About how much it curves at a row of weight 1. */
  readonly typicalCurvature?: number;
  /**
   * Gives the loss of the outputs `values + intercepts`, which lie one after another. It replaces each
   * value by the derivative there, and each intercept by the sum of those.
   */
  evaluate(values: Float64Array, intercepts: Float64Array, first: number): number;
  /** For each row, the second derivative in output `k`, where it was last evaluated. */
  curvatures(k: number): Float64Array;
}

/**
 * A loss in which no row depends on another, so that it can take the rows from `first`. If it has several
 * outputs, adding one number to all of them must change nothing, as in a softmax.
 */
export interface RowwiseLoss extends SmoothLoss {
  /** As `evaluate`, for a change of the outputs: it writes how much the derivatives change. */
  multiplyHessian(values: Float64Array, intercepts: Float64Array, first: number): void;
}

/** Whether Newton's method can minimise a loss. */
export function isRowwise(loss: SmoothLoss): loss is RowwiseLoss {
  return 'multiplyHessian' in loss;
}

/** The `multiplyHessian` of a loss of one output. */
export function timesCurvatures(
  curvatures: Float64Array,
  values: Float64Array,
  intercepts: Float64Array,
): void {
  const [intercept] = intercepts;
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    values[i] = curvatures[i] * (values[i] + intercept);
    total += values[i];
  }
  intercepts[0] = total;
}

/** A logistic loss curves about a tenth as much as a square does. */
const TYPICAL_CURVATURE = 0.1;

/**
 * The mean of a loss plus l2 ‖β‖² / 2. Its variables are, for each output, the coefficients and then the
 * intercept, each times a scale that makes the curvatures alike.
 */
export class ScaledObjective {
  readonly design: DesignProducts;
  readonly loss: SmoothLoss;
  readonly l2: number;
  readonly fitIntercept: boolean;
  readonly nOutputs: number;
  readonly scales: Float64Array;
  /** One over each scale. */
  readonly factors: Float64Array;
  /** The weight of all rows. */
  readonly total: number;
  /** Above 1, one block of rows in so many stands for them all. */
  stride = 1;
  /** Room for the coefficients, for their slopes, and for a block's share of those. */
  readonly #coefficients: Float64Array;
  readonly #slopes: Float64Array;
  readonly #part: Float64Array;
  /** Room for the outputs of a block of rows. */
  #values = new Float64Array(0);

  constructor(
    design: DesignProducts,
    weights: Float64Array | undefined,
    loss: SmoothLoss,
    { l2, fitIntercept }: { readonly l2: number; readonly fitIntercept: boolean },
  ) {
    this.design = design;
    this.loss = loss;
    this.l2 = l2;
    this.fitIntercept = fitIntercept;
    this.nOutputs = loss.baseline.length;
    this.total = totalWeight(design.rows, weights);
    this.scales = new Float64Array(design.columns + 1).fill(1);
    const padding = l2 / (loss.typicalCurvature ?? TYPICAL_CURVATURE);
    this.scales.set(
      design.squaredNorms(weights).map((norm) => Math.sqrt((norm + padding) / this.total) || 1),
    );
    if (!Number.isFinite(maxAbs(this.scales))) {
      const message = 'The squares of a column overflow. Divide it by a constant, to below 1e150.';
      throw new MltsError('NUMERICAL_FAILURE', message);
    }
    this.factors = this.scales.map((scale) => 1 / scale);
    this.#coefficients = new Float64Array(this.nOutputs * design.columns);
    this.#slopes = this.#coefficients.slice();
    this.#part = this.#coefficients.slice();
  }

  /** The functions of the design's columns that the variables stand for, valid until the next call. */
  linearAt(x: Float64Array): Linear {
    const p = this.design.columns;
    const coefficients = this.#coefficients;
    const factors = this.factors;
    const intercepts = new Float64Array(this.nOutputs);
    for (let k = 0; k < intercepts.length; k++) {
      for (let j = 0; j < p; j++) {
        coefficients[k * p + j] = x[k * (p + 1) + j] * factors[j];
      }
      intercepts[k] = x[k * (p + 1) + p];
    }
    return { coefficients, intercepts };
  }

  /** Gives the value at `x`, and overwrites `gradient`. */
  evaluate(x: Float64Array, gradient: Float64Array): number {
    const loss = this.#backPropagate(x, gradient, (...rows) => this.loss.evaluate(...rows));
    return (loss + (this.l2 * dot(this.#coefficients, this.#coefficients)) / 2) / this.total;
  }

  /** out = H v, for the Hessian at the point last valued. */
  multiplyHessian(loss: RowwiseLoss, v: Float64Array, out: Float64Array): void {
    const { design } = this;
    if (this.nOutputs === 1 && design.multiplyGram) {
      const { coefficients, intercepts } = this.linearAt(v);
      const total = design.multiplyGram(
        loss.curvatures(0),
        coefficients,
        intercepts[0],
        this.#slopes,
      );
      this.#writeSlopes(Float64Array.of(total), out);
      return;
    }
    this.#backPropagate(v, out, (...rows) => {
      loss.multiplyHessian(...rows);
      return 0;
    });
  }

  /** The blocks of rows that count. */
  blocks(): Iterable<DesignBlock> {
    const { design } = this;
    return isRowwise(this.loss)
      ? blocksOf(design, this.stride)
      : [{ block: design, first: 0, end: design.rows }];
  }

  /**
   * Finds the outputs at `x`, lets `ofRows` turn them into slopes, and writes the slopes in the variables,
   * with the penalty's. Where it can, it finishes with a block of rows while that is in the cache.
   */
  #backPropagate(x: Float64Array, out: Float64Array, ofRows: RowFunction): number {
    const { coefficients, intercepts } = this.linearAt(x);
    const interceptSlopes = new Float64Array(intercepts.length);
    let total = 0;
    for (const { block, first } of this.blocks()) {
      const values = this.#room(block.rows * intercepts.length);
      const interceptPart = intercepts.slice();
      block.multiply(coefficients, values);
      total += ofRows(values, interceptPart, first);
      block.multiplyTransposed(values, first === 0 ? this.#slopes : this.#part);
      if (first > 0) {
        axpy(1, this.#part, this.#slopes);
      }
      axpy(1, interceptPart, interceptSlopes);
    }
    this.#writeSlopes(interceptSlopes, out);
    return total * this.stride;
  }

  #writeSlopes(interceptSlopes: Float64Array, out: Float64Array): void {
    const { l2, fitIntercept, stride } = this;
    const p = this.design.columns;
    const share = 1 / this.total;
    const [coefficients, slopes, factors] = [this.#coefficients, this.#slopes, this.factors];
    for (let k = 0; k < interceptSlopes.length; k++) {
      for (let j = 0; j < p; j++) {
        const slope = stride * slopes[k * p + j] + l2 * coefficients[k * p + j];
        out[k * (p + 1) + j] = slope * factors[j] * share;
      }
      out[k * (p + 1) + p] = fitIntercept ? stride * interceptSlopes[k] * share : 0;
    }
  }

  #room(length: number): Float64Array {
    if (this.#values.length < length) {
      this.#values = new Float64Array(length);
    }
    return this.#values.subarray(0, length);
  }
}
