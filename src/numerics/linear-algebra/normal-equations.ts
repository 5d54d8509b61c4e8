// Ridge and plain least squares through a Gram matrix. The primal equations (Xᵀ W X + l2·I) β = Xᵀ W y
// have an unknown for each column. The dual ones (√W X Xᵀ √W + l2·I) α = √W y have one for each row, and
// give β = Xᵀ √W α.
import { diagonalOf, type Matrix, rowsOf } from '../arrays/matrix.js';
import { axpy, dot, maxAbs, weighted } from '../arrays/vector.js';
import { type DesignProducts, MAX_GRAM_COLUMNS, totalWeight } from '../designs/design.js';
import { mean } from '../statistics/statistics.js';
import type { Schedule } from '../wasm/steps.js';
import { choleskySolve, invertLargeLower, largeCholesky } from './cholesky.js';
import { columnGram, rowGram, type WeightedSchedule } from './design-gram.js';

/** Options of {@link NormalEquations}. */
export interface NormalOptions extends WeightedSchedule {
  /** Whether the design and the targets are centred. */
  readonly center?: boolean;
}

/** Coefficients for each target, and the number of independent columns. */
export interface Solutions {
  readonly solutions: Float64Array[];
  readonly rank: number;
}

/** The matrix of the primal or the dual equations. */
export interface GramForm {
  readonly isDual: boolean;
  readonly gram: Matrix;
  /**
   * Centring leaves the dual matrix singular along √w. No target has a part there, so that direction is
   * given this eigenvalue instead, which changes no solution.
   */
  readonly lift: number;
}

/** Beyond this, the normal equations lose more digits than one refinement gives back. */
const MAX_VARIANCE_INFLATION = 1e7;
/** Wide data that the dual equations cannot solve tries the primal ones, up to so many columns. */
const MAX_WIDE_PRIMAL = 1000;

/** Pivots alone can hide a bad condition number; the diagonal of the inverse cannot. */
async function isWellConditioned(
  gram: Matrix,
  l2: number,
  lower: Matrix,
  schedule: Schedule,
): Promise<boolean> {
  const diagonal = diagonalOf(gram);
  // No eigenvalue is below l2, which often settles the matter.
  if (maxAbs(diagonal) < l2 * MAX_VARIANCE_INFLATION) {
    return true;
  }
  const inverse = await invertLargeLower(lower, schedule);
  return rowsOf(inverse).every((row) => dot(row, row, diagonal) < MAX_VARIANCE_INFLATION);
}

/** The equations of one design, for any targets and penalties. Each Gram matrix is made once, when it is first needed. */
export class NormalEquations {
  readonly design: DesignProducts;
  readonly options: NormalOptions;
  #primal: GramForm | undefined;
  #dual: GramForm | undefined;

  constructor(design: DesignProducts, options: NormalOptions) {
    this.design = design;
    this.options = options;
  }

  /** The most independent columns that there can be among so many rows. */
  get #freedom(): number {
    return this.design.rows - (this.options.center ? 1 : 0);
  }

  /** The first result that `attempt` gives, trying the smaller form first, and none of over `maxSize` unknowns. */
  async firstOf<T>(
    maxSize: number,
    attempt: (form: GramForm) => Promise<T | undefined>,
  ): Promise<T | undefined> {
    const { rows, columns } = this.design;
    const isWide = columns > this.#freedom;
    if (isWide && rows <= maxSize) {
      this.#dual ??= await this.#dualForm();
      const found = await attempt(this.#dual);
      if (found) {
        return found;
      }
    }
    if (columns > Math.min(maxSize, isWide ? MAX_WIDE_PRIMAL : Infinity)) {
      return undefined;
    }
    this.#primal ??= { isDual: false, gram: await columnGram(this.design, this.options), lift: 0 };
    return attempt(this.#primal);
  }

  /** The shortest solutions, or undefined where squaring the design would lose too much. */
  solve(
    targets: readonly Float64Array[],
    l2: number,
    maxSize = MAX_GRAM_COLUMNS,
  ): Promise<Solutions | undefined> {
    const { columns } = this.design;
    return this.firstOf(maxSize, async ({ isDual, gram }) => {
      const lower = await largeCholesky(gram, { ...this.options, shift: l2 });
      if (!lower || !(await isWellConditioned(gram, l2, lower, this.options))) {
        return undefined;
      }
      const solutions: Float64Array[] = [];
      for (const target of targets) {
        solutions.push(await this.#refined(isDual, lower, target, l2));
      }
      return { solutions, rank: l2 > 0 ? columns : Math.min(columns, this.#freedom) };
    });
  }

  async #dualForm(): Promise<GramForm> {
    const { rows } = this.design;
    const { weights, center } = this.options;
    const gram = await rowGram(this.design, this.options);
    const lift = center ? mean(diagonalOf(gram)) : 0;
    const roots = weights?.map(Math.sqrt) ?? new Float64Array(rows).fill(1);
    const factor = lift / totalWeight(rows, weights);
    rowsOf(gram).forEach((row, i) => axpy(factor * roots[i], roots, row));
    return { isDual: true, gram, lift };
  }

  /** Solves the equations, and then again for what is left of the target. */
  async #refined(
    isDual: boolean,
    lower: Matrix,
    target: Float64Array,
    l2: number,
  ): Promise<Float64Array> {
    const { design } = this;
    const { weights, pause } = this.options;
    const factors = isDual ? weights?.map(Math.sqrt) : weights;
    const scaled = (x: Float64Array): Float64Array => (factors ? weighted(x, factors) : x);
    const transposedTimes = (x: Float64Array): Float64Array => {
      const product = new Float64Array(design.columns);
      design.multiplyTransposed(scaled(x), product);
      return product;
    };
    const sideOf = isDual ? scaled : transposedTimes;
    const coefficientsOf = isDual ? transposedTimes : (x: Float64Array): Float64Array => x;
    await pause?.();
    const unknowns = choleskySolve(lower, sideOf(target));
    const coefficients = coefficientsOf(unknowns);
    await pause?.();
    const excess = new Float64Array(design.rows);
    design.multiply(coefficients, excess);
    axpy(-1, target, excess);
    await pause?.();
    const side = sideOf(excess);
    axpy(l2, unknowns, side);
    axpy(-1, coefficientsOf(choleskySolve(lower, side)), coefficients);
    return coefficients;
  }
}
