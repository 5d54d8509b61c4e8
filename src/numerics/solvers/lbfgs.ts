import { MltsError } from '../../support/errors.js';
import { type Preconditioner, solverWithin } from './curvature.js';
import {
  MAX_TRIALS,
  ROUNDING,
  SUFFICIENT_DECREASE,
  type Trial,
  wolfeSearch,
} from './line-search.js';
import type { Matrix } from '../arrays/matrix.js';
import type { Convergence, Pause, SolverOptions } from './solver.js';
import { axpy, dot, maxAbs, scale } from '../arrays/vector.js';

/** Gives the value at `x`, and overwrites `gradient` with the gradient there. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

/** An {@link Objective}, or one so slow that it must pause on its way. */
type PausingObjective = (x: Float64Array, gradient: Float64Array) => number | Promise<number>;

/** Options of {@link lbfgs}. `tolerance` bounds the largest entry of the gradient. */
export interface LbfgsOptions extends SolverOptions {
  /** Adds Σ l1[j]·|x[j]| to the objective. Give an intercept 0. */
  readonly l1?: Float64Array;
  /** How many past steps shape the next. */
  readonly memory?: number;
  /**
   * The Hessian, or an estimate of it, at the point last valued. It is asked for every `period` steps,
   * and the past steps then only correct it, so that correlated variables do not slow the search.
   */
  readonly hessian?: { readonly period: number; compute(): Promise<Matrix> };
}

/** The best point found, and its value with the L1 term. */
export interface Minimum extends Convergence {
  readonly x: Float64Array;
  readonly value: number;
}

interface Point {
  readonly x: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
  /** The shortest subgradient: with no L1 term, the gradient. */
  readonly steepest: Float64Array;
}

interface Correction {
  readonly move: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

const SMOOTH_DAMPING = 1e-4;

type Evaluate = (x: Float64Array) => Promise<Point>;

function evaluator(objective: PausingObjective, l1?: Float64Array, pause?: Pause): Evaluate {
  return async (x) => {
    await pause?.();
    const gradient = new Float64Array(x.length);
    const value = await objective(x, gradient);
    if (!l1) {
      return { x, value, gradient, steepest: gradient };
    }
    const steepest = gradient.map((slope, j) =>
      x[j] === 0
        ? Math.sign(slope) * Math.max(0, Math.abs(slope) - l1[j])
        : slope + Math.sign(x[j]) * l1[j],
    );
    return { x, value: value + dot(l1, x.map(Math.abs)), gradient, steepest };
  };
}

function plus(x: Float64Array, alpha: number, y: Float64Array): Float64Array {
  const result = x.slice();
  axpy(alpha, y, result);
  return result;
}

/** The two-loop recursion. With no history, the steepest descent at length 1. */
function directionOf(
  steepest: Float64Array,
  history: readonly Correction[],
  precondition?: Preconditioner,
): Float64Array {
  let direction: Float64Array = steepest.slice();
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
    scale(dot(steepest, steepest) ** -0.5, direction);
  }
  history.forEach(({ move, change, curvature }, k) => {
    axpy(shares[k] - dot(change, direction) / curvature, move, direction);
  });
  scale(-1, direction);
  return direction;
}

async function smoothStep(
  evaluate: Evaluate,
  from: Point,
  direction: Float64Array,
): Promise<Point | undefined> {
  let reached = from;
  const trialOf = (step: number): Trial => ({
    step,
    value: reached.value,
    slope: dot(reached.gradient, direction),
  });
  const origin = trialOf(0);
  const along = async (step: number): Promise<Trial> => {
    reached = await evaluate(plus(from.x, step, direction));
    return trialOf(step);
  };
  return origin.slope < 0 && (await wolfeSearch(along, origin, 1)) ? reached : undefined;
}

/** Backtracks within one orthant: a penalised variable stops at zero, and leaves it only downhill. */
async function orthantStep(
  evaluate: Evaluate,
  from: Point,
  direction: Float64Array,
  l1: Float64Array,
): Promise<Point | undefined> {
  const signs = from.x.map((value, j) => Math.sign(value || -from.steepest[j]));
  for (let count = 0; count < MAX_TRIALS; count++) {
    const free = plus(from.x, 0.5 ** count, direction);
    const x = free.map((value, j) => (l1[j] > 0 && value * signs[j] <= 0 ? 0 : value));
    const promised = dot(from.steepest, plus(x, -1, from.x));
    if (promised < 0) {
      const reached = await evaluate(x);
      const bound = from.value + SUFFICIENT_DECREASE * promised + ROUNDING * Math.abs(from.value);
      if (reached.value <= bound) {
        return reached;
      }
    }
  }
  return undefined;
}

function correctionOf(from: Point, to: Point, l1?: Float64Array): Correction {
  const move = plus(to.x, -1, from.x);
  // Variables held at zero are no part of the problem whose curvature is being learnt.
  const change = plus(to.gradient, -1, from.gradient).map((value, j) =>
    l1?.[j] && move[j] === 0 ? 0 : value,
  );
  return { move, change, curvature: dot(move, change) };
}

/**
 * Newton's step for the variables that an L1 term does not hold at zero. Along a flat direction that
 * term still slopes, so the step is damped, the less the nearer the optimum is.
 */
function preconditionerAt(
  { x, steepest }: Point,
  hessian: Matrix,
  l1?: Float64Array,
): Preconditioner | undefined {
  const free = Array.from(x.keys()).filter((j) => !l1?.[j] || x[j] !== 0 || steepest[j] !== 0);
  return solverWithin(hessian, free, (l1 ? 1 : SMOOTH_DAMPING) * maxAbs(steepest));
}

/**
 * Minimises a smooth function by L-BFGS, or with `l1` by its orthant-wise form, OWL-QN. The tolerance is
 * absolute, so give it a mean loss over standardised columns.
 */
export async function lbfgs(
  objective: PausingObjective,
  start: Float64Array,
  options: LbfgsOptions = {},
): Promise<Minimum> {
  const { l1, hessian, memory = 10, tolerance = 1e-6, maxIterations = 1000, pause } = options;
  const evaluate = evaluator(objective, l1, pause);
  let point = await evaluate(start.slice());
  if (!Number.isFinite(point.value + maxAbs(point.gradient))) {
    const message = 'The loss is not finite where the solver starts. Standardise the data.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  let history: Correction[] = [];
  let iterations = 0;
  let curvature: Matrix | undefined;
  let precondition: Preconditioner | undefined;
  let renewal = 0;
  while (maxAbs(point.steepest) > tolerance && iterations < maxIterations) {
    const isDue = hessian && iterations >= renewal;
    if (isDue) {
      curvature = await hessian.compute();
      renewal = iterations + hessian.period;
      history = [];
    }
    if (curvature && (isDue || l1)) {
      precondition = preconditionerAt(point, curvature, l1);
    }
    const direction = directionOf(point.steepest, history, precondition);
    const next = await (l1
      ? orthantStep(evaluate, point, direction, l1)
      : smoothStep(evaluate, point, direction));
    if (next) {
      const correction = correctionOf(point, next, l1);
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
    converged: maxAbs(point.steepest) <= tolerance,
    iterations,
  };
}
