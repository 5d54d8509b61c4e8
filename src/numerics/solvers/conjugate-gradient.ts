import { matrix, rowOf, rowsOf } from '../arrays/matrix.js';
import { axpy, dot } from '../arrays/vector.js';
import type { DesignProducts } from '../designs/design.js';
import { scaleEach } from '../linear-algebra/design-gram.js';
import type { Convergence, SolverOptions } from './solver.js';

/** Options of {@link ridgeByConjugateGradient}. `tolerance` bounds the scaled gradient, relative to its start. */
export interface RidgeOptions extends SolverOptions {
  readonly weights?: Float64Array;
  readonly l2?: number;
  /**
   * So many steps go without the preconditioner. They are slower where columns differ in length, but of
   * equally good solutions they lead to the shortest.
   */
  readonly plainIterations?: number;
}

/** The search for one target. Its vectors are rows of arrays that all targets share. */
interface Search {
  readonly coefficients: Float64Array;
  readonly descent: Float64Array;
  readonly direction: Float64Array;
  readonly residual: Float64Array;
  readonly image: Float64Array;
  /** The squared gradient that counts as converged. */
  threshold?: number;
  /** The squared gradient, scaled by the columns' lengths, and scaled as the latest step had it. */
  error: number;
  slope: number;
}

/** Adds the penalty to the descent, and measures it. */
function measure(search: Search, inverseNorms: Float64Array, l2: number, tolerance: number): void {
  const { descent, coefficients } = search;
  let error = 0;
  for (let j = 0; j < descent.length; j++) {
    descent[j] -= l2 * coefficients[j];
    error += descent[j] * descent[j] * inverseNorms[j];
  }
  search.error = error;
  search.threshold ??= tolerance ** 2 * error;
}

function isOpen({ error, threshold = 0 }: Search): boolean {
  return error > threshold;
}

/** Turns the direction to the next conjugate one. */
function turn(search: Search, preconditioner: Float64Array, slope: number): void {
  const { descent, direction } = search;
  const kept = slope / search.slope;
  for (let j = 0; j < descent.length; j++) {
    direction[j] = kept * direction[j] + descent[j] * preconditioner[j];
  }
  search.slope = slope;
}

function advance(search: Search, l2: number, weights?: Float64Array): void {
  const { direction, image } = search;
  const step = search.slope / (dot(image, image, weights) + l2 * dot(direction, direction));
  axpy(step, direction, search.coefficients);
  axpy(-step, image, search.residual);
}

/**
 * Minimises Σ w (y − X β)² + l2 ‖β‖² with products alone, for sparse or very large data. For an
 * intercept, centre the design and the target. Columns are preconditioned by their lengths, so their
 * units do not matter. Several targets may lie end to end, and then share each pass over the data.
 */
export async function ridgeByConjugateGradient(
  design: DesignProducts,
  targets: Float64Array,
  options: RidgeOptions = {},
): Promise<Convergence & { coefficients: Float64Array }> {
  const { weights, l2 = 0, tolerance = 1e-10, maxIterations = 10_000, pause } = options;
  const { plainIterations = 0 } = options;
  const count = targets.length / design.rows;
  const [solutions, descents, directions] = [0, 1, 2].map(() => matrix(count, design.columns));
  const residuals = matrix(count, design.rows, targets.slice());
  const images = matrix(count, design.rows);
  const searches = rowsOf(solutions).map((coefficients, k): Search => ({
    coefficients,
    descent: rowOf(descents, k),
    direction: rowOf(directions, k),
    residual: rowOf(residuals, k),
    image: rowOf(images, k),
    error: Infinity,
    slope: Infinity,
  }));
  const inverseNorms = design
    .squaredNorms(weights)
    .map((norm) => (norm + l2 > 0 ? 1 / (norm + l2) : 0));
  const ones = new Float64Array(plainIterations > 0 ? design.columns : 0).fill(1);
  let open = searches;
  for (let iterations = 0; ; iterations++) {
    images.data.set(residuals.data);
    design.multiplyTransposed(scaleEach(images.data, weights), descents.data);
    open.forEach((search) => measure(search, inverseNorms, l2, tolerance));
    open = open.filter(isOpen);
    if (open.length === 0 || iterations >= maxIterations) {
      const converged = open.length === 0 && searches.every(({ error }) => error < Infinity);
      return { coefficients: solutions.data, converged, iterations };
    }
    for (const search of open) {
      // Directions are conjugate under one preconditioner only.
      search.slope = iterations === plainIterations ? Infinity : search.slope;
      if (iterations < plainIterations) {
        turn(search, ones, dot(search.descent, search.descent));
      } else {
        turn(search, inverseNorms, search.error);
      }
    }
    design.multiply(directions.data, images.data);
    open.forEach((search) => advance(search, l2, weights));
    await pause?.();
  }
}
