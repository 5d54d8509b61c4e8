// Expectation-maximisation for a mixture of normal distributions, with momentum where it creeps.
import type { Matrix } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { runSteps, type Schedule, type Steps } from '../../numerics/wasm/steps.js';
import type { WeightedRows } from './cloud.js';
import { type CovarianceType, isDiagonalType, maximize, type Mixture } from './mixture.js';
import { Moments } from './moments.js';
import { emptyPosterior, Expectation } from './posterior.js';

/** Clusters that lie apart settle in so many plain steps. Only overlapping ones need momentum. */
const PLAIN_STEPS = 8;
/** A plain step that gains fewer tolerances, or one with momentum twice that, is near the end. */
const NEAR_END = 3;

/** How a mixture is fitted. */
export interface MixtureSettings {
  readonly maxIterations: number;
  readonly tolerance: number;
  readonly covariance: CovarianceType;
  /** What is added to the variances. */
  readonly floor: Float64Array;
}

/** A mixture, and what it makes of the training rows. */
interface Estimate {
  readonly mixture: Mixture;
  readonly probabilities: Matrix;
  readonly logLikelihood: number;
}

/** One maximisation from these probabilities, and then one expectation. */
type Step = (probabilities: Matrix) => Steps<Estimate>;

/** The end of a climb. */
export type FittedMixture = Convergence & Omit<Estimate, 'probabilities'>;

/**
 * Probabilities that go on by `momentum` times their last change. Unlike means and covariances, they
 * are easily kept valid: none falls below a part of what it was, and those of a row sum to 1.
 */
function extrapolated(before: Matrix, now: Matrix, momentum: number): Matrix {
  const { rows: k, columns: n } = now;
  const data = new Float64Array(k * n);
  for (let i = 0; i < n; i++) {
    let total = 0;
    for (let at = i; at < k * n; at += n) {
      const ahead = now.data[at] + momentum * (now.data[at] - before.data[at]);
      data[at] = Math.max(ahead, now.data[at] / 4);
      total += data[at];
    }
    for (let at = i; at < k * n; at += n) {
      data[at] /= total;
    }
  }
  return { ...now, data };
}

/**
 * Climbs with Nesterov's momentum. A step
 * that loses likelihood by it is undone. Only a plain step can show convergence.
 */
function* climb(
  step: Step,
  start: Matrix,
  leastGain: number,
  maxIterations: number,
): Steps<FittedMixture> {
  let before = start;
  let now = yield* step(start);
  let iterations = 1;
  let converged = false;
  let streak = 0;
  for (; !converged && iterations < maxIterations; iterations++) {
    const momentum = streak > 0 ? (streak + 1) / (streak + 4) : 0;
    const from = streak > 0 ? extrapolated(before, now.probabilities, momentum) : now.probabilities;
    const next = yield* step(from);
    const gain = next.logLikelihood - now.logLikelihood;
    converged = streak === 0 && Math.abs(gain) < leastGain;
    if (streak === 0 || gain > 0) {
      before = now.probabilities;
      now = next;
    }
    const isNearEnd = gain < NEAR_END * leastGain * (streak > 0 ? 2 : 1);
    streak = isNearEnd || iterations < PLAIN_STEPS ? 0 : streak + 1;
  }
  return { mixture: now.mixture, logLikelihood: now.logLikelihood, converged, iterations };
}

/** The mixture that is reached from `start`, a row of probabilities for each component. */
export function fitMixture(
  rows: WeightedRows,
  start: Matrix,
  { covariance, floor, tolerance, maxIterations }: MixtureSettings,
  schedule: Schedule,
): Promise<FittedMixture> {
  const { points, weights } = rows;
  const layout = { points, k: start.rows, isDiagonal: isDiagonalType(covariance) };
  const perStep = 2 * start.data.length * points.columns * (layout.isDiagonal ? 2 : points.columns);
  const size = Moments.size(layout) + Expectation.size(layout);
  const cost = { size, operations: perStep * Math.min(PLAIN_STEPS, maxIterations) };
  return runSteps(cost, schedule, (workspace) => {
    const moments = new Moments(workspace, layout);
    const expectation = new Expectation(workspace, layout);
    function* step(probabilities: Matrix): Steps<Estimate> {
      const mixture = yield* maximize(rows, probabilities, covariance, floor, moments);
      const found = emptyPosterior(layout.k, points.rows);
      yield* expectation.write(mixture, found);
      const logLikelihood = dot(found.logDensities, weights);
      return { mixture, probabilities: found.probabilities, logLikelihood };
    }
    return climb(step, start, tolerance * sum(weights), maxIterations);
  });
}
