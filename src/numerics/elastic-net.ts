import { type Design, type Residual, totalWeight } from './design.js';
import { diagonalOf, type Matrix, rowsOf } from './matrix.js';
import type { Convergence, SolverOptions } from './solver.js';
import { axpy, dot, maxAbs, weighted } from './vector.js';

/** One point of a path. `tolerance` bounds the duality gap, relative to the mean square of y. */
export interface ElasticNetOptions extends SolverOptions {
  readonly l1: number;
  readonly l2?: number;
  /** Where to start, such as the solution for the last penalty. */
  readonly start?: Float64Array;
}

/** A solution, whose objective is within `gap` of the least. */
export interface ElasticNetFit extends Convergence {
  readonly coefficients: Float64Array;
  readonly gap: number;
}

const MAX_COLUMNS_FOR_GRAM_FORM = 500;
/** Sweeps over the non-zero coefficients, between sweeps over all of them. */
const ACTIVE_SWEEPS = 9;

function gramResidual(gram: Matrix, moments: Float64Array): Residual {
  const rows = rowsOf(gram);
  const correlations = moments.slice();
  return {
    correlation: (j) => correlations[j],
    subtract: (j, step) => axpy(-step, rows[j], correlations),
  };
}

/**
 * Minimises Σ w (y − X β)² / (2 Σ w) + l1 ‖β‖₁ + l2 ‖β‖² / 2 by coordinate descent. Build it once and
 * `solve` for each penalty, one at a time. For an intercept, centre the design and the target.
 */
export class ElasticNetProblem {
  /** The least l1 at which every coefficient is zero. */
  readonly maxL1: number;
  readonly #moments: Float64Array;
  readonly #norms: Float64Array;
  readonly #meanSquare: number;
  readonly #newResidual: () => Residual;

  /** By default, dense data that is tall and not very wide is solved through its Gram matrix. */
  constructor(
    design: Design,
    target: Float64Array,
    options: { readonly weights?: Float64Array; readonly useGram?: boolean } = {},
  ) {
    const { rows, columns, isSparse } = design;
    const total = totalWeight(rows, options.weights);
    const weights = (options.weights ?? new Float64Array(rows).fill(1)).map((w) => w / total);
    const suitsGram = !isSparse && columns <= Math.min(rows, MAX_COLUMNS_FOR_GRAM_FORM);
    const gram = (options.useGram ?? suitsGram) ? design.gram(weights) : undefined;
    this.#moments = new Float64Array(columns);
    design.multiplyTransposed(weighted(target, weights), this.#moments);
    this.#norms = gram ? diagonalOf(gram) : design.squaredNorms(weights);
    this.#meanSquare = dot(target, target, weights);
    this.#newResidual = () =>
      gram ? gramResidual(gram, this.#moments) : design.residual(target, weights);
    this.maxL1 = maxAbs(this.#moments);
  }

  /** The solution for one penalty. An iteration is a sweep over all coefficients. */
  async solve(options: ElasticNetOptions): Promise<ElasticNetFit> {
    const { l1, l2 = 0, start, tolerance = 1e-8, maxIterations = 1000, pause } = options;
    const coefficients = this.#norms.map((norm, j) => (norm > 0 && start ? start[j] : 0));
    const residual = this.#newResidual();
    const usable = Array.from(this.#norms.keys()).filter((j) => this.#norms[j] > 0);
    const active = (): number[] => usable.filter((j) => coefficients[j] !== 0);
    active().forEach((j) => residual.subtract(j, coefficients[j]));
    const threshold = tolerance * this.#meanSquare;
    for (let iterations = 1; ; iterations++) {
      this.#sweep(usable, coefficients, residual, l1, l2);
      const gap = this.#gap(coefficients, residual, l1, l2);
      if (!(gap > threshold) || iterations >= maxIterations) {
        return { coefficients, gap, converged: gap <= threshold, iterations };
      }
      const nonZero = active();
      for (let sweep = 0; sweep < ACTIVE_SWEEPS; sweep++) {
        await pause?.();
        this.#sweep(nonZero, coefficients, residual, l1, l2);
      }
    }
  }

  #sweep(columns: number[], beta: Float64Array, residual: Residual, l1: number, l2: number): void {
    for (const j of columns) {
      const pull = residual.correlation(j) + this.#norms[j] * beta[j];
      const next = Math.abs(pull) > l1 ? (pull - Math.sign(pull) * l1) / (this.#norms[j] + l2) : 0;
      if (next !== beta[j]) {
        residual.subtract(j, next - beta[j]);
        beta[j] = next;
      }
    }
  }

  /** The lesser gap of two dual points: the residual scaled into the L1 bound, and the residual itself. */
  #gap(beta: Float64Array, residual: Residual, l1: number, l2: number): number {
    const correlations = this.#norms.map((norm, j) => (norm > 0 ? residual.correlation(j) : 0));
    if (l1 === 0 && l2 === 0) {
      // With no penalty there is no gap to be had. The scaled gradient stands in for it.
      const scaled = correlations.map((value, j) => value / Math.sqrt(this.#norms[j] || 1));
      return maxAbs(scaled) * Math.sqrt(this.#meanSquare);
    }
    const explained = dot(beta, correlations);
    const squaredError = this.#meanSquare - dot(beta, this.#moments) - explained;
    const penalty = beta.reduce((total, b) => total + l1 * Math.abs(b) + (l2 * b * b) / 2, 0);
    const shrink = l1 > 0 ? Math.min(1, l1 / maxAbs(correlations)) : 0;
    const scaledGap = penalty - shrink * explained + ((1 - shrink) ** 2 * squaredError) / 2;
    const excess = correlations.map((value) => Math.max(0, Math.abs(value) - l1));
    const plainGap = l2 > 0 ? penalty - explained + dot(excess, excess) / (2 * l2) : Infinity;
    return Math.min(scaledGap, plainGap);
  }
}
