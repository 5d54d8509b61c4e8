// MacKay's fixed-point updates of the precisions that make the data most likely.
import { choleskySolve, invertLower } from '../../numerics/linear-algebra/cholesky.js';
import { dampedCholesky, submatrix } from '../../numerics/solvers/curvature.js';
import { type Design, totalWeight } from '../../numerics/designs/design.js';
import { type Matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import type { Convergence, Pause } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, dot, weighted } from '../../numerics/arrays/vector.js';
import { MltsError } from '../../support/errors.js';
import type { SolverSettings } from '../shared/problem.js';

/** The shape and rate of the nearly flat Gamma prior on every precision. */
const VAGUE = 1e-6;

/** The normal posterior of the coefficients. */
export interface Posterior {
  /** The columns whose precision is finite. All others have a coefficient of 0. */
  readonly kept: number[];
  /** One number for every column. */
  readonly mean: Float64Array;
  /** R, over the kept columns, where Rᵀ R is the covariance. */
  readonly root: Matrix;
}

/** The posterior under the precisions that were found. */
export interface Evidence extends Posterior, Convergence {
  readonly noisePrecision: number;
  readonly precisions: Float64Array;
}

/** The prior on the coefficients. */
export interface Prior {
  readonly start: number;
  /** New precisions, from the posterior mean and the share of each coefficient that the data decides. */
  update(mean: Float64Array, decided: Float64Array, precisions: Float64Array): Float64Array;
}

/** One precision for all coefficients, whose columns have about this mean square. */
export function sharedPrior(meanSquare: number): Prior {
  return {
    start: meanSquare,
    update: (mean, decided) =>
      new Float64Array(mean.length).fill(
        (sum(decided) + 2 * VAGUE) / (dot(mean, mean) + (2 * VAGUE) / meanSquare),
      ),
  };
}

/** A precision for each coefficient. One that reaches `threshold` becomes infinite, and stays so. */
export function separatePrior(threshold: number): Prior {
  return {
    start: 1,
    update: (mean, decided, precisions) =>
      precisions.map((previous, j) => {
        const next = (decided[j] + 2 * VAGUE) / (mean[j] ** 2 + 2 * VAGUE);
        return previous < Infinity && next < threshold ? next : Infinity;
      }),
  };
}

function posteriorOf(
  gram: Matrix,
  moments: Float64Array,
  noisePrecision: number,
  precisions: Float64Array,
): Posterior {
  const kept = Array.from(precisions.keys()).filter((j) => precisions[j] < Infinity);
  const system = submatrix(gram, kept);
  kept.forEach((j, k) => {
    system.data[k * (kept.length + 1)] += precisions[j] / noisePrecision;
  });
  const lower = dampedCholesky(system);
  if (!lower) {
    throw new MltsError(
      'NUMERICAL_FAILURE',
      'The posterior has overflowed. Standardise the features.',
    );
  }
  const mean = new Float64Array(precisions.length);
  choleskySolve(
    lower,
    Float64Array.from(kept, (j) => moments[j]),
  ).forEach((value, k) => {
    mean[kept[k]] = value;
  });
  const inverse = invertLower(lower);
  return {
    kept,
    mean,
    root: { ...inverse, data: inverse.data.map((value) => value / Math.sqrt(noisePrecision)) },
  };
}

function decidedShares({ kept, root }: Posterior, precisions: Float64Array): Float64Array {
  const variances = new Float64Array(kept.length);
  rowsOf(root).forEach((row) => axpy(1, weighted(row, row), variances));
  const shares = new Float64Array(precisions.length);
  kept.forEach((j, k) => {
    shares[j] = Math.max(0, 1 - precisions[j] * variances[k]);
  });
  return shares;
}

/** For a standardised target. `tolerance` bounds the move of the coefficients, as if on standardised columns. */
export async function maximiseEvidence(
  design: Design,
  { target, weights }: { target: Float64Array; weights: Float64Array | undefined },
  prior: Prior,
  { tolerance, maxIterations }: SolverSettings,
  pause: Pause,
): Promise<Evidence> {
  const total = totalWeight(design.rows, weights);
  const gram = design.gram(weights);
  const sizes = design.squaredNorms(weights).map((norm) => Math.sqrt(norm / total));
  const moments = new Float64Array(design.columns);
  design.multiplyTransposed(weighted(target, weights), moments);
  const residuals = new Float64Array(design.rows);
  let noisePrecision = 1;
  let precisions: Float64Array = new Float64Array(design.columns).fill(prior.start);
  let posterior = posteriorOf(gram, moments, noisePrecision, precisions);
  let converged = false;
  let iterations = 0;
  for (; !converged && iterations < maxIterations; iterations++) {
    await pause();
    const { mean } = posterior;
    design.multiply(mean, residuals);
    axpy(-1, target, residuals);
    const decided = decidedShares(posterior, precisions);
    const freedom = Math.max(0, total - sum(decided));
    noisePrecision = (freedom + 2 * VAGUE) / (dot(residuals, residuals, weights) + 2 * VAGUE);
    precisions = prior.update(mean, decided, precisions);
    posterior = posteriorOf(gram, moments, noisePrecision, precisions);
    converged = posterior.mean.every(
      (value, j) => Math.abs(value - mean[j]) * sizes[j] <= tolerance,
    );
  }
  return { ...posterior, noisePrecision, precisions, converged, iterations };
}
