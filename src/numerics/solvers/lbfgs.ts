import { type Preconditioner, solverWithin } from './curvature.js';
import type { Matrix } from '../arrays/matrix.js';
import {
  evaluator,
  firstPoint,
  type Minimum,
  type PausingObjective,
  plus,
  type Point,
  smoothStep,
} from './search-steps.js';
import type { SolverOptions } from './solver.js';
import { axpy, dot, maxAbs, scale } from '../arrays/vector.js';

/** Gives the value at `x`, and overwrites `gradient` with the gradient there. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

/** Options of {@link lbfgs}. `tolerance` bounds the largest entry of the gradient. */
export interface LbfgsOptions extends SolverOptions {
  /** How many past steps shape the next. */
  readonly memory?: number;
  /**
   * The Hessian, or an estimate of it, at the point last valued. It is asked for every `period` steps,
   * and the past steps then only correct it, so that correlated variables do not slow the search.
   */
  readonly hessian?: { readonly period: number; compute(): Matrix };
}

interface Correction {
  readonly move: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

/** What is added to the Hessian's diagonal, as a share of the gradient. */
const DAMPING = 1e-4;
const SLOPE_SHARE = 0.9;

/** The two-loop recursion. With no history, the steepest descent at length 1. */
function directionOf(
  gradient: Float64Array,
  history: readonly Correction[],
  precondition?: Preconditioner,
): Float64Array {
  let direction: Float64Array = gradient.slice();
  const shares = new Float64Array(history.length);
  for (let k = history.length - 1; k >= 0; k--) {
    shares[k] = dot(history[k].move, direction) / history[k].curvature;
    axpy(-shares[k], history[k].change, direction);
  }
  const last = history.at(-1);
  if (precondition) {
    direction = precondition(direction);
  }
  if (last) {
    const image = precondition?.(last.change) ?? last.change;
    scale(last.curvature / (dot(last.change, image) || last.curvature), direction);
  } else if (!precondition) {
    scale(dot(gradient, gradient) ** -0.5, direction);
  }
  history.forEach(({ move, change, curvature }, k) => {
    axpy(shares[k] - dot(change, direction) / curvature, move, direction);
  });
  scale(-1, direction);
  return direction;
}

function correctionOf(from: Point, to: Point): Correction {
  const move = plus(to.x, -1, from.x);
  const change = plus(to.gradient, -1, from.gradient);
  return { move, change, curvature: dot(move, change) };
}

/** Minimises a smooth function by L-BFGS. The tolerance is absolute, so give it a mean loss over standardised columns. */
export async function lbfgs(
  objective: PausingObjective,
  start: Float64Array,
  options: LbfgsOptions = {},
): Promise<Minimum> {
  const { hessian, memory = 10, tolerance = 1e-6, maxIterations = 1000, pause } = options;
  const evaluate = evaluator(objective, pause);
  let point = await firstPoint(evaluate, start);
  let history: Correction[] = [];
  let iterations = 0;
  let precondition: Preconditioner | undefined;
  let renewal = 0;
  while (maxAbs(point.gradient) > tolerance && iterations < maxIterations) {
    if (hessian && iterations >= renewal) {
      await pause?.();
      const damping = DAMPING * maxAbs(point.gradient);
      precondition = solverWithin(hessian.compute(), Array.from(start.keys()), damping);
      renewal = iterations + hessian.period;
      history = [];
    }
    const direction = directionOf(point.gradient, history, precondition);
    const next = await smoothStep(evaluate, point, direction, SLOPE_SHARE);
    if (next) {
      const correction = correctionOf(point, next);
      history = correction.curvature > 0 ? [...history, correction].slice(-memory) : history;
      point = next;
      iterations++;
    } else if (history.length > 0) {
      history = [];
    } else {
      break;
    }
  }
  return {
    x: point.x,
    value: point.value,
    converged: maxAbs(point.gradient) <= tolerance,
    iterations,
  };
}
