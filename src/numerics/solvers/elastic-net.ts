import { solverWithin } from './curvature.js';
import { type Design, type Residual, totalWeight } from '../designs/design.js';
import { diagonalOf, type Matrix, matrix, rowsOf } from '../arrays/matrix.js';
import type { Convergence, Pause, SolverOptions } from './solver.js';
import { axpy, dot, maxAbs, weighted } from '../arrays/vector.js';

/** One point of a path. `tolerance` bounds the subgradient, as if columns and target were standardised. */
export interface ElasticNetOptions extends SolverOptions {
  readonly l1: number;
  readonly l2?: number;
  /** Where to start, such as the solution for the last penalty. */
  readonly start?: Float64Array;
}

/** A solution, on the design's scale. */
export interface ElasticNetFit extends Convergence {
  readonly coefficients: Float64Array;
}

const MAX_COLUMNS_FOR_GRAM_FORM = 500;
/** Sweeps over the non-zero coefficients, between sweeps over all of them. */
const ACTIVE_SWEEPS = 9;
/** The most non-zero coefficients that are solved for at once. */
const MAX_JUMP_COLUMNS = 500;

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
  readonly #blankResidual: () => Residual;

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
    this.#blankResidual = () =>
      gram
        ? gramResidual(gram, new Float64Array(columns))
        : design.residual(new Float64Array(rows), weights);
    this.maxL1 = maxAbs(this.#moments);
  }

  /** The solution for one penalty. An iteration is a sweep over all coefficients. */
  async solve(options: ElasticNetOptions): Promise<ElasticNetFit> {
    const { l1, l2 = 0, start, tolerance = 1e-10, maxIterations = 1000, pause } = options;
    const coefficients = this.#norms.map((norm, j) => (norm > 0 && start ? start[j] : 0));
    const usable = Array.from(this.#norms.keys()).filter((j) => this.#norms[j] > 0);
    const active = (): number[] => usable.filter((j) => coefficients[j] !== 0);
    let residual = this.#residualAt(coefficients);
    const threshold = tolerance * Math.sqrt(this.#meanSquare);
    let lastJump = 0;
    for (let iterations = 1; ; iterations++) {
      this.#sweep(usable, coefficients, residual, l1, l2);
      const violation = this.#violation(usable, coefficients, residual, l1, l2);
      if (!(violation > threshold) || iterations >= maxIterations) {
        return { coefficients, converged: violation <= threshold, iterations };
      }
      const nonZero = active();
      for (let sweep = 0; sweep < ACTIVE_SWEEPS; sweep++) {
        await pause?.();
        this.#sweep(nonZero, coefficients, residual, l1, l2);
      }
      // A jump costs about one sweep for each column, so it waits until as many have been spent.
      const spent = (iterations - lastJump - 1) * ACTIVE_SWEEPS;
      if (nonZero.length <= Math.min(spent, MAX_JUMP_COLUMNS)) {
        await this.#jump(active(), coefficients, l1, l2, pause);
        residual = this.#residualAt(coefficients);
        lastJump = iterations;
      }
    }
  }

  #residualAt(beta: Float64Array): Residual {
    const residual = this.#newResidual();
    beta.forEach((value, j) => value !== 0 && residual.subtract(j, value));
    return residual;
  }

  /**
   * Sweeps crawl along correlated columns. While no sign changes the objective is quadratic, so this
   * goes straight for its minimum, leaving behind each coefficient that reaches zero on the way.
   */
  async #jump(
    columns: number[],
    beta: Float64Array,
    l1: number,
    l2: number,
    pause?: Pause,
  ): Promise<void> {
    const gram = matrix(columns.length, columns.length);
    const rows = rowsOf(gram);
    for (const [k, row] of rows.entries()) {
      await pause?.();
      const blank = this.#blankResidual();
      blank.subtract(columns[k], -1);
      row.set(columns.map((j) => blank.correlation(j)));
      row[k] += l2;
    }
    const values = Float64Array.from(columns, (j) => beta[j]);
    let free = Array.from(columns.keys());
    for (let length = 0; length < 1 && free.length > 0;) {
      await pause?.();
      const pull = values.map(
        (value, k) => this.#moments[columns[k]] - dot(rows[k], values) - l1 * Math.sign(value),
      );
      const step = solverWithin(gram, free)?.(pull) ?? pull.fill(0);
      const reach = values.map((value, k) =>
        l1 > 0 && value * step[k] < 0 ? -value / step[k] : Infinity,
      );
      length = Math.min(1, ...reach);
      values.set(values.map((value, k) => (reach[k] <= length ? 0 : value + length * step[k])));
      free = free.filter((k) => values[k] !== 0);
    }
    columns.forEach((j, k) => beta.fill(values[k], j, j + 1));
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

  /** The largest entry of the shortest subgradient. Unlike a duality gap, it ignores the units of columns. */
  #violation(
    columns: number[],
    beta: Float64Array,
    residual: Residual,
    l1: number,
    l2: number,
  ): number {
    return columns.reduce((worst, j) => {
      const pull = residual.correlation(j) - l2 * beta[j];
      const excess = beta[j] === 0 ? Math.abs(pull) - l1 : Math.abs(pull - l1 * Math.sign(beta[j]));
      return Math.max(worst, excess / Math.sqrt(this.#norms[j] + l2));
    }, 0);
  }
}
