// What L-BFGS and Newton's method share: the points that they visit, and the steps between them.
import { MltsError } from '../../support/errors.js';
import { axpy, dot, maxAbs } from '../arrays/vector.js';
import {
  MAX_TRIALS,
  ROUNDING,
  SUFFICIENT_DECREASE,
  type Trial,
  wolfeSearch,
} from './line-search.js';
import type { Convergence, Pause } from './solver.js';

/** Gives the value at `x`, and overwrites `gradient` with the gradient there. A slow one may pause. */
export type PausingObjective = (
  x: Float64Array,
  gradient: Float64Array,
) => number | Promise<number>;

/** The best point found, and its value with any L1 term. */
export interface Minimum extends Convergence {
  readonly x: Float64Array;
  readonly value: number;
}

/** A point at which the objective has been valued. */
export interface Point {
  readonly x: Float64Array;
  readonly value: number;
  /** The gradient, or with an L1 term the shortest subgradient. */
  readonly gradient: Float64Array;
}

/** Values a point. */
export type Evaluate = (x: Float64Array) => Promise<Point>;

/** Gives Σ l1·|x|, and turns the gradient of the rest into the shortest subgradient of the whole. */
function addL1(x: Float64Array, gradient: Float64Array, l1: Float64Array): number {
  let penalty = 0;
  for (let j = 0; j < x.length; j++) {
    const slope = gradient[j];
    gradient[j] =
      x[j] === 0
        ? Math.sign(slope) * Math.max(0, Math.abs(slope) - l1[j])
        : slope + Math.sign(x[j]) * l1[j];
    penalty += l1[j] * Math.abs(x[j]);
  }
  return penalty;
}

/** The objective plus Σ l1[j]·|x[j]|, with a pause before each point. */
export function evaluator(objective: PausingObjective, pause?: Pause, l1?: Float64Array): Evaluate {
  return async (x) => {
    await pause?.();
    const gradient = new Float64Array(x.length);
    const value = await objective(x, gradient);
    return { x, value: value + (l1 ? addL1(x, gradient, l1) : 0), gradient };
  };
}

/** The point at a copy of `start`, where the objective must be finite. */
export async function firstPoint(evaluate: Evaluate, start: Float64Array): Promise<Point> {
  const point = await evaluate(start.slice());
  if (!Number.isFinite(point.value + maxAbs(point.gradient))) {
    const message = 'The loss is not finite where the solver starts. Standardise the data.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  return point;
}

/** x + alpha·y, in a new array. */
export function plus(x: Float64Array, alpha: number, y: Float64Array): Float64Array {
  const result = x.slice();
  axpy(alpha, y, result);
  return result;
}

/** A lower point along `direction`, where at most `slopeShare` of the slope is left. It was valued last. */
export async function smoothStep(
  evaluate: Evaluate,
  from: Point,
  direction: Float64Array,
  slopeShare: number,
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
  return origin.slope < 0 && (await wolfeSearch(along, origin, slopeShare)) ? reached : undefined;
}

/** Whether a penalised variable that moves to `value` has left its orthant. One at 0 may only go downhill. */
function leavesOrthant({ x, gradient }: Point, j: number, value: number): boolean {
  return value * Math.sign(x[j] || -gradient[j]) <= 0;
}

/** Backtracks within one orthant: a penalised variable stops at zero. */
export async function orthantStep(
  evaluate: Evaluate,
  from: Point,
  direction: Float64Array,
  l1: Float64Array,
): Promise<Point | undefined> {
  for (let count = 0; count < MAX_TRIALS; count++) {
    const free = plus(from.x, 0.5 ** count, direction);
    const x = free.map((value, j) => (l1[j] > 0 && leavesOrthant(from, j, value) ? 0 : value));
    const promised = dot(from.gradient, plus(x, -1, from.x));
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
