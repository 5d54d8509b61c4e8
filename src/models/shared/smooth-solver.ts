import type { FitContext } from '../../core/context.js';
import { type Matrix, matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import { type DesignProducts, toDataScale } from '../../numerics/designs/design.js';
import { borderedGram } from '../../numerics/solvers/curvature.js';
import { lbfgs } from '../../numerics/solvers/lbfgs.js';
import { newton, type NewtonOptions } from '../../numerics/solvers/newton.js';
import type { Minimum } from '../../numerics/solvers/search-steps.js';
import type { Pause, SolverOptions } from '../../numerics/solvers/solver.js';
import { coefficientRows, joinOutputs, type Linear } from './linear-fit.js';
import type { Solution, SolverSettings } from './problem.js';
import { SmoothProblem, toHessian } from './smooth-hessian.js';
import {
  isRowwise,
  type RowwiseLoss,
  ScaledObjective,
  type SmoothLoss,
} from './smooth-objective.js';

export type { SmoothLoss };

/** Adds l1 ‖β‖₁ + l2 ‖β‖² / 2 to the loss. Only a `RowwiseLoss` can have `l1`. */
export interface SmoothSettings extends SolverSettings {
  readonly l1: number;
  readonly l2: number;
  /** A solution to start from. */
  readonly start?: Linear;
}

/** Up to this many unknowns, the whole Hessian pays for itself. */
const MAX_NEWTON_UNKNOWNS = 500;
const MIN_HESSIAN_PERIOD = 8;
/** A sample has at least so many rows, and takes one block in so many. */
const MIN_SAMPLE = 8000;
const MIN_STRIDE = 4;
const MAX_STRIDE = 16;
/** A sample's optimum is no nearer than this to that of all rows. */
const ROUGH = { tolerance: 3e-3, maxIterations: 6 };

function startingPoint(
  design: DesignProducts,
  loss: SmoothLoss,
  scales: Float64Array,
  settings: SmoothSettings,
): Float64Array {
  const { start, fitIntercept } = settings;
  const x = matrix(loss.baseline.length, scales.length);
  const given = start && coefficientRows(start);
  rowsOf(x).forEach((row, k) => {
    if (given) {
      row.set(given[k].map((value, j) => value * scales[j]));
      row[design.columns] = start.intercepts[k] + dot(given[k], design.means);
    } else if (fitIntercept) {
      row[design.columns] = loss.baseline[k];
    }
  });
  return x.data;
}

/** L-BFGS, for a loss of one output whose curvatures give its Hessian only roughly. */
function byLbfgs(
  objective: ScaledObjective,
  start: Float64Array,
  options: SolverOptions,
): Promise<Minimum> {
  const { design, loss, fitIntercept } = objective;
  // A Hessian costs about as much as one step for every ten unknowns.
  const period = Math.max(MIN_HESSIAN_PERIOD, Math.ceil(start.length / 20));
  const compute = (): Matrix =>
    toHessian(objective, borderedGram(design, loss.curvatures(0), fitIntercept));
  const hessian = start.length <= MAX_NEWTON_UNKNOWNS ? { period, compute } : undefined;
  return lbfgs((x, gradient) => objective.evaluate(x, gradient), start, { ...options, hessian });
}

/** Newton's method. On tall data it takes its first, rough steps on a sample of the rows. */
async function byNewton(
  objective: ScaledObjective,
  loss: RowwiseLoss,
  start: Float64Array,
  options: NewtonOptions & { readonly pause: Pause; readonly isWarm: boolean },
): Promise<Minimum> {
  const { design } = objective;
  const problem = new SmoothProblem(objective, loss, options.l1 !== undefined, options.pause);
  const stride = Math.min(MAX_STRIDE, Math.floor(design.rows / MIN_SAMPLE));
  if (options.isWarm || !design.blocks || stride < MIN_STRIDE) {
    return newton(problem, start, options);
  }
  objective.stride = stride;
  const rough = await newton(problem, start, { ...options, ...ROUGH });
  objective.stride = 1;
  return newton(problem, rough.x, options);
}

/** Minimises a penalised loss, on a design that is centred if there is an intercept. */
export async function fitSmooth(
  design: DesignProducts,
  weights: Float64Array | undefined,
  loss: SmoothLoss,
  settings: SmoothSettings,
  context: FitContext,
): Promise<Solution & { readonly meanLoss: number }> {
  const objective = new ScaledObjective(design, weights, loss, settings);
  const { scales, total } = objective;
  const start = startingPoint(design, loss, scales, settings);
  const l1At = (_: number, at: number): number => {
    const j = at % scales.length;
    return j < design.columns ? settings.l1 / (total * scales[j]) : 0;
  };
  const l1 = settings.l1 > 0 ? start.map(l1At) : undefined;
  const pause = (): Promise<void> | undefined => context.pause();
  const options = { tolerance: settings.tolerance, maxIterations: settings.maxIterations, pause };
  const { x, value, converged, iterations } = await (isRowwise(loss)
    ? byNewton(objective, loss, start, { ...options, l1, isWarm: settings.start !== undefined })
    : byLbfgs(objective, start, options));
  const found = objective.linearAt(x);
  const outputs = coefficientRows(found).map((row, k) =>
    toDataScale(design, row, found.intercepts[k]),
  );
  return { ...joinOutputs(outputs), converged, iterations, meanLoss: value };
}
