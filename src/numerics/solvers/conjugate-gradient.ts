import { type Matrix, matrix, rowOf, rowsOf } from '../arrays/matrix.js';
import { axpy, dot, maxAbs } from '../arrays/vector.js';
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

/** A penalty of this share of the longest column's square keeps the rounding errors of an updated gradient harmless. */
const LEAST_PENALTY_FOR_UPDATES = 1e-7;

/** The search for one target. */
interface Search {
  readonly index: number;
  readonly coefficients: Float64Array;
  /** Minus half the gradient. */
  readonly descent: Float64Array;
  readonly direction: Float64Array;
  /** The squared descent, scaled by the columns' lengths, and its value that counts as converged. */
  error: number;
  threshold: number;
  /** The squared descent, scaled as the latest direction had it. */
  slope: number;
}

/** The searches of all targets, whose vectors are the rows of these matrices. */
interface State {
  readonly design: DesignProducts;
  readonly descents: Matrix;
  readonly directions: Matrix;
  readonly inverseNorms: Float64Array;
  readonly weights: Float64Array | undefined;
  readonly l2: number;
}

/** Moves each of these searches to the minimum along its direction, and renews its descent and error. */
type Advance = (open: readonly Search[]) => void;

/** Turns the direction to the next conjugate one. */
function turn(search: Search, preconditioner: Float64Array, slope: number): void {
  const { descent, direction } = search;
  const kept = slope / search.slope;
  for (let j = 0; j < descent.length; j++) {
    direction[j] = kept * direction[j] + descent[j] * preconditioner[j];
  }
  search.slope = slope;
}

/** Works out the descent from the residuals, which is accurate however collinear the columns are. */
function byResiduals(state: State, targets: Float64Array): Advance {
  const { design, descents, directions, inverseNorms, weights, l2 } = state;
  const residuals = matrix(descents.rows, design.rows, targets.slice());
  const images = matrix(descents.rows, design.rows);
  return (open) => {
    design.multiply(directions.data, images.data);
    for (const { index, direction, coefficients, slope } of open) {
      const image = rowOf(images, index);
      const step = slope / (dot(image, image, weights) + l2 * dot(direction, direction));
      axpy(step, direction, coefficients);
      axpy(-step, image, rowOf(residuals, index));
    }
    images.data.set(residuals.data);
    design.multiplyTransposed(scaleEach(images.data, weights), descents.data);
    for (const search of open) {
      axpy(-l2, search.coefficients, search.descent);
      search.error = dot(search.descent, search.descent, inverseNorms);
    }
  };
}

/** Adds the penalty's part to `product`, and gives the curvature along the direction. */
function curvatureOf(direction: Float64Array, product: Float64Array, l2: number): number {
  let curvature = 0;
  for (let j = 0; j < direction.length; j++) {
    product[j] += l2 * direction[j];
    curvature += direction[j] * product[j];
  }
  return curvature;
}

function update(search: Search, product: Float64Array, { inverseNorms, l2 }: State): void {
  const { coefficients, descent, direction } = search;
  const step = search.slope / curvatureOf(direction, product, l2);
  let error = 0;
  for (let j = 0; j < descent.length; j++) {
    coefficients[j] += step * direction[j];
    descent[j] -= step * product[j];
    error += descent[j] * descent[j] * inverseNorms[j];
  }
  search.error = error;
}

/** Updates the descent of a single target, which takes one pass over the data instead of two. */
function byUpdates(state: State): Advance {
  const { design } = state;
  const weights = state.weights ?? new Float64Array(design.rows).fill(1);
  const product = new Float64Array(design.columns);
  return ([search]) => {
    design.multiplyGram?.(weights, search.direction, 0, product);
    update(search, product, state);
  };
}

function startSearches(state: State, solutions: Matrix, tolerance: number): Search[] {
  return rowsOf(solutions).map((coefficients, index) => {
    const descent = rowOf(state.descents, index);
    const direction = rowOf(state.directions, index);
    const error = dot(descent, descent, state.inverseNorms);
    const threshold = tolerance ** 2 * error;
    return { index, coefficients, descent, direction, error, threshold, slope: Infinity };
  });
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
  const norms = design.squaredNorms(weights);
  const inverseNorms = norms.map((norm) => (norm + l2 > 0 ? 1 / (norm + l2) : 0));
  const ones = new Float64Array(plainIterations > 0 ? design.columns : 0).fill(1);
  const state = { design, descents, directions, inverseNorms, weights, l2 };
  const canUpdate = design.multiplyGram && l2 > LEAST_PENALTY_FOR_UPDATES * maxAbs(norms);
  const advance = count === 1 && canUpdate ? byUpdates(state) : byResiduals(state, targets);
  design.multiplyTransposed(scaleEach(targets.slice(), weights), descents.data);
  const searches = startSearches(state, solutions, tolerance);
  for (let iterations = 0; ; iterations++) {
    const open = searches.filter(({ error, threshold }) => error > threshold);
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
    advance(open);
    await pause?.();
  }
}
