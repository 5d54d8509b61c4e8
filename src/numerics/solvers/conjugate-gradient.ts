import type { Design } from '../designs/design.js';
import type { Convergence, SolverOptions } from './solver.js';
import { axpy, dot, scale, weighted } from '../arrays/vector.js';

/** Options of {@link ridgeByConjugateGradient}. `tolerance` bounds the scaled gradient, relative to its start. */
export interface RidgeOptions extends SolverOptions {
  readonly weights?: Float64Array;
  readonly l2?: number;
}

/**
 * Minimises Σ w (y − X β)² + l2 ‖β‖² with products alone, for sparse or very wide data. For an
 * intercept, centre the design and the target. Columns are preconditioned by their lengths, so their
 * units do not matter.
 */
export async function ridgeByConjugateGradient(
  design: Design,
  target: Float64Array,
  options: RidgeOptions = {},
): Promise<Convergence & { coefficients: Float64Array }> {
  const { weights, l2 = 0, tolerance = 1e-10, maxIterations = 10_000, pause } = options;
  const coefficients = new Float64Array(design.columns);
  const descent = new Float64Array(design.columns);
  const direction = new Float64Array(design.columns);
  const image = new Float64Array(design.rows);
  const residual = target.slice();
  const diagonal = design.squaredNorms(weights).map((norm) => norm + l2);
  let threshold: number | undefined;
  let previous = Infinity;
  for (let iterations = 0; ; iterations++) {
    design.multiplyTransposed(weighted(residual, weights), descent);
    axpy(-l2, coefficients, descent);
    const scaled = descent.map((value, j) => (diagonal[j] > 0 ? value / diagonal[j] : 0));
    const squared = dot(descent, scaled);
    threshold ??= tolerance ** 2 * squared;
    if (!(squared > threshold) || iterations >= maxIterations) {
      return { coefficients, converged: squared <= threshold && squared < Infinity, iterations };
    }
    scale(squared / previous, direction);
    axpy(1, scaled, direction);
    design.multiply(direction, image);
    const step = squared / (dot(image, image, weights) + l2 * dot(direction, direction));
    axpy(step, direction, coefficients);
    axpy(-step, image, residual);
    previous = squared;
    await pause?.();
  }
}
