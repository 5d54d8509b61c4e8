import { diagonalOf, type Matrix, matrix } from '../arrays/matrix.js';
import { dot, maxAbs, weighted } from '../arrays/vector.js';
import { type Design, type Residual, totalWeight } from '../designs/design.js';
import {
  type Descent,
  gramResidual,
  moveTo,
  solveOnGram,
  sweep,
  violationAt,
} from './coordinate-descent.js';
import { submatrix } from './curvature.js';
import type { Convergence, Pause, SolverOptions } from './solver.js';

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

/** For more columns, tall data too makes only the part of its Gram matrix that the solution needs. */
const MAX_COLUMNS_FOR_GRAM_FORM = 500;
/** Sweeps over the working set, between two looks at all columns. */
const SWEEPS = 10;
/** The working set gains at least so many violators at a time, and else as many as it has. */
const MIN_NEWCOMERS = 32;
/** The most columns whose products with each other are kept. */
const MAX_KEPT_COLUMNS = 2500;
/** The working set is solved to this share of the threshold, as later steps disturb earlier ones. */
const MARGIN = 0.1;

/** Whether a design is best solved through its whole Gram matrix: dense, tall and not very wide. */
export function suitsGram({ rows, columns, isSparse }: Design): boolean {
  return !isSparse && columns <= Math.min(rows, MAX_COLUMNS_FOR_GRAM_FORM);
}

/** The part of a Gram matrix that working sets have needed. It lasts as long as its problem. */
class PartialGram {
  /** For each column, in the order of arrival: its place, and its products with itself and earlier ones. */
  readonly #kept = new Map<number, { place: number; products: Float64Array }>();

  /** How many of these columns are new. */
  countMissing(columns: readonly number[]): number {
    return columns.filter((j) => !this.#kept.has(j)).length;
  }

  /** Makes the products of any new columns, with the help of a residual of zeros. */
  async extend(columns: readonly number[], blank: Residual, pause?: Pause): Promise<void> {
    if (this.#kept.size + this.countMissing(columns) > MAX_KEPT_COLUMNS) {
      this.#kept.clear();
    }
    for (const j of columns.filter((column) => !this.#kept.has(column))) {
      blank.subtract(j, -1);
      const products = Float64Array.from([...this.#kept.keys(), j], (k) => blank.correlation(k));
      blank.subtract(j, 1);
      this.#kept.set(j, { place: this.#kept.size, products });
      await pause?.();
    }
  }

  /** The Gram matrix of these columns, none of which may be new. */
  of(columns: readonly number[]): Matrix {
    const entries = columns.flatMap((j) => this.#kept.get(j) ?? []);
    const gram = matrix(columns.length, columns.length);
    entries.forEach((row, i) => {
      entries.forEach((column, j) => {
        const isLater = row.place > column.place;
        const product = isLater ? row.products[column.place] : column.products[row.place];
        gram.data[i * columns.length + j] = product;
      });
    });
    return gram;
  }
}

/** The non-zero coefficients, and the worst violators among the rest. */
function workingSet(coefficients: Float64Array, violations: Float64Array): number[] {
  const nonZero: number[] = [];
  const violators: number[] = [];
  for (let j = 0; j < coefficients.length; j++) {
    if (coefficients[j] !== 0) {
      nonZero.push(j);
    } else if (violations[j] > 0) {
      violators.push(j);
    }
  }
  violators.sort((a, b) => violations[b] - violations[a]);
  return nonZero.concat(violators.slice(0, Math.max(MIN_NEWCOMERS, nonZero.length)));
}

/**
 * Minimises Σ w (y − X β)² / (2 Σ w) + l1 ‖β‖₁ + l2 ‖β‖² / 2 by coordinate descent on a growing set of
 * columns. Build it once and `solve` for each penalty, one at a time. For an intercept, centre the design and the target.
 */
export class ElasticNetProblem {
  /** The least l1 at which every coefficient is zero. */
  readonly maxL1: number;
  readonly #design: Design;
  readonly #target: Float64Array;
  readonly #weights: Float64Array;
  readonly #moments: Float64Array;
  readonly #norms: Float64Array;
  readonly #rootMeanSquare: number;
  readonly #gram: Matrix | undefined;
  readonly #partialGram = new PartialGram();
  /** Sweeps over the data that have not yet been matched by work on the partial Gram matrix. */
  #sweepsSpent = 0;

  /** Given Xᵀ W X as `gram`, it makes no more passes over the data. */
  constructor(
    design: Design,
    target: Float64Array,
    options: { readonly weights?: Float64Array; readonly gram?: Matrix } = {},
  ) {
    const { rows, columns } = design;
    const { gram } = options;
    const total = totalWeight(rows, options.weights);
    const weights = new Float64Array(rows).fill(1 / total);
    this.#weights = weighted(weights, options.weights);
    this.#design = design;
    this.#target = target;
    this.#gram = gram && { ...gram, data: gram.data.map((product) => product / total) };
    this.#moments = new Float64Array(columns);
    design.multiplyTransposed(weighted(target, this.#weights), this.#moments);
    this.#norms = this.#gram ? diagonalOf(this.#gram) : design.squaredNorms(this.#weights);
    this.#rootMeanSquare = Math.sqrt(dot(target, target, this.#weights));
    this.maxL1 = maxAbs(this.#moments);
  }

  /** The solution for one penalty. An iteration ends with a look at all columns. */
  async solve(options: ElasticNetOptions): Promise<ElasticNetFit> {
    const { l1, l2 = 0, start, tolerance = 1e-10, maxIterations = 1000, pause } = options;
    const norms = this.#norms;
    const coefficients = norms.map((norm, j) => (norm > 0 && start ? start[j] : 0));
    const threshold = tolerance * this.#rootMeanSquare;
    let descent: Descent = {
      l1,
      l2,
      norms,
      coefficients,
      residual: this.#residualAt(coefficients),
    };
    let violations = this.#violations(descent);
    for (let iterations = 1; ; iterations++) {
      const columns = workingSet(coefficients, violations);
      if (iterations === 1 && !start) {
        // Columns that only echo others drop out of the working set before any Gram matrix is made.
        sweep(descent, columns);
      } else {
        descent = await this.#descend(descent, columns, MARGIN * threshold, pause);
      }
      violations = this.#violations(descent);
      const worst = maxAbs(violations);
      if (!(worst > threshold) || iterations >= maxIterations) {
        return { coefficients, converged: worst <= threshold, iterations };
      }
    }
  }

  #violations(descent: Descent): Float64Array {
    return this.#norms.map((norm, j) => (norm > 0 ? violationAt(descent, j) : 0));
  }

  #residualAt(coefficients: Float64Array): Residual {
    const residual = this.#gram
      ? gramResidual(this.#gram, this.#moments.slice())
      : this.#design.residual(this.#target, this.#weights);
    coefficients.forEach((value, j) => value !== 0 && residual.subtract(j, value));
    return residual;
  }

  /** A new column of the Gram matrix costs half a sweep, so it waits until sweeps have spent as much. */
  async #descend(
    given: Descent,
    columns: readonly number[],
    threshold: number,
    pause?: Pause,
  ): Promise<Descent> {
    const cost = this.#gram ? 0 : this.#partialGram.countMissing(columns) / 2;
    if (columns.length > MAX_KEPT_COLUMNS || cost > this.#sweepsSpent) {
      for (let count = 0; count < SWEEPS && sweep(given, columns) > threshold; count++) {
        this.#sweepsSpent++;
        await pause?.();
      }
      return given;
    }
    const descent = cost > 0 ? await this.#extendGram(given, columns, pause) : given;
    this.#sweepsSpent -= cost;
    const gram = this.#gram ? submatrix(this.#gram, columns) : this.#partialGram.of(columns);
    const values = await solveOnGram(descent, columns, gram, { threshold, pause });
    columns.forEach((j, k) => moveTo(descent, j, values[k]));
    return descent;
  }

  /** A design has one residual at a time, so that of the descent is made anew afterwards. */
  async #extendGram(descent: Descent, columns: readonly number[], pause?: Pause): Promise<Descent> {
    const blank = this.#design.residual(new Float64Array(this.#design.rows), this.#weights);
    await this.#partialGram.extend(columns, blank, pause);
    return { ...descent, residual: this.#residualAt(descent.coefficients) };
  }
}
