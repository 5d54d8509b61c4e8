import { axpy, dot, maxAbs, scale } from '../arrays/vector.js';
import type { Preconditioner } from './curvature.js';
import { ROUNDING } from './line-search.js';
import {
  evaluator,
  firstPoint,
  type Minimum,
  orthantStep,
  type Point,
  smoothStep,
} from './search-steps.js';
import type { Pause, SolverOptions } from './solver.js';

/** Solves with an estimate of the damped Hessian. */
export interface Approximation {
  readonly solve: Preconditioner;
  /** Whether it is that very matrix, so that one solve gives Newton's step. */
  readonly isExact: boolean;
}

/** A convex objective. Its Hessian H is that of the point last valued. */
export interface NewtonProblem {
  /** Gives the value at `x`, and overwrites `gradient` with the gradient there. */
  evaluate(x: Float64Array, gradient: Float64Array): number;
  /** out = H v. */
  multiplyHessian(v: Float64Array, out: Float64Array): void;
  /** Solves with the diagonal of H + damping·I. */
  diagonal(damping: number): Approximation;
  /** Solves with more of that matrix, in the variables that are not `held`. */
  factor(damping: number, held?: Uint8Array): Promise<Approximation>;
  /** How many calls of `multiplyHessian` take as long as one of `factor`. */
  readonly factorCost: number;
}

/** Options of {@link newton}. `tolerance` bounds the largest entry of the gradient. */
export interface NewtonOptions extends SolverOptions {
  /** Adds Σ l1[j]·|x[j]| to the objective. Give an intercept 0. */
  readonly l1?: Float64Array;
}

/** The damping, as a share of the gradient, so that it vanishes at the optimum. */
const DAMPING = 1e-2;
/** Along a flat direction an L1 term still slopes, so its steps need more. */
const L1_DAMPING = 0.1;
/** The loss of nearly separated classes falls on far beyond Newton's step, so the search is a close one. */
const SLOPE_SHARE = 0.3;
/** A factor that costs no more than so many products is always worth making. */
const CHEAP_FACTOR = 12;
const MAX_PRODUCTS = 250;
/** An exact factor serves another step if the last cut the gradient to this share. */
const FAST_PROGRESS = 0.03;
/** After so many steps in a row that gain nothing, only rounding is left. */
const MAX_IDLE_STEPS = 10;
/** How often a step is solved again with more variables held, and the share of its slope that is not worth it. */
const MAX_CORRECTIONS = 5;
const NEGLIGIBLE_RISE = 0.01;

/** (H + damping·I) d = −gradient, in the variables that are not `held` at zero by an L1 term. */
interface NewtonSystem {
  readonly gradient: Float64Array;
  readonly damping: number;
  readonly held: Uint8Array | undefined;
  /** The penalised variables that are zero, held or not. */
  readonly atZero: readonly number[];
  /** The share of the residual that may be left. */
  readonly accuracy: number;
}

function systemAt({ x, gradient }: Point, tolerance: number, l1?: Float64Array): NewtonSystem {
  const size = maxAbs(gradient);
  const atZero = l1 ? Array.from(x.keys()).filter((j) => l1[j] > 0 && x[j] === 0) : [];
  const held = l1 && new Uint8Array(x.length);
  atZero.forEach((j) => held?.fill(+(gradient[j] === 0), j, j + 1));
  // Rough steps do far from the optimum, and the last need only reach the tolerance.
  const accuracy = Math.max(Math.min(0.2, 2 * Math.sqrt(size)), (0.3 * tolerance) / size);
  return { gradient, damping: (l1 ? L1_DAMPING : DAMPING) * size, held, atZero, accuracy };
}

function clear(vector: Float64Array, held?: Uint8Array): Float64Array {
  for (let j = 0; held && j < vector.length; j++) {
    vector[j] = held[j] ? 0 : vector[j];
  }
  return vector;
}

/** image += damping · search. It gives the product of the two, which is the curvature along `search`. */
function addDamping(image: Float64Array, damping: number, search: Float64Array): number {
  let curvature = 0;
  for (let j = 0; j < image.length; j++) {
    image[j] += damping * search[j];
    curvature += image[j] * search[j];
  }
  return curvature;
}

/** Finds Newton's steps. It makes a factor only when that is cheaper than the products that it saves. */
class DirectionFinder {
  readonly #problem: NewtonProblem;
  readonly #pause: Pause | undefined;
  #factor: Approximation | undefined;
  /** What the last step took, and the gradient that it started from. */
  #products = 0;
  #lastSize = Infinity;

  constructor(problem: NewtonProblem, pause?: Pause) {
    this.#problem = problem;
    this.#pause = pause;
  }

  /** A variable at zero may only move downhill. If the step relies on one that does not, that is held too. */
  async find(system: NewtonSystem): Promise<Float64Array> {
    const { held } = system;
    const gradient = held ? system.gradient.slice() : system.gradient;
    let direction = await this.#solve(system);
    for (let count = 0; held && count < MAX_CORRECTIONS; count++) {
      const uphill = system.atZero.filter((j) => gradient[j] * direction[j] > 0);
      const rise = uphill.reduce((total, j) => total + gradient[j] * direction[j], 0);
      if (rise <= -NEGLIGIBLE_RISE * dot(gradient, direction)) {
        break;
      }
      uphill.forEach((j) => held.fill(1, j, j + 1));
      direction = await this.#solve({ ...system, gradient: clear(gradient, held) });
    }
    return direction;
  }

  async #solve(system: NewtonSystem): Promise<Float64Array> {
    const { gradient, damping, held } = system;
    const size = maxAbs(gradient);
    const stillServes = !held && this.#factor?.isExact && size < FAST_PROGRESS * this.#lastSize;
    // A factor is for one set of held variables.
    const isDue =
      this.#problem.factorCost <= CHEAP_FACTOR + this.#products || (held && this.#factor);
    this.#lastSize = size;
    if (isDue && !stillServes) {
      this.#factor = await this.#problem.factor(damping, held);
    }
    if (this.#factor?.isExact && (isDue || stillServes)) {
      const direction = this.#factor.solve(gradient);
      scale(-1, direction);
      this.#products = 0;
      return direction;
    }
    const { solve } = this.#factor ?? this.#problem.diagonal(damping);
    return this.#conjugateGradients(system, solve);
  }

  async #conjugateGradients(system: NewtonSystem, solve: Preconditioner): Promise<Float64Array> {
    const { gradient, damping, held, accuracy } = system;
    const direction = new Float64Array(gradient.length);
    const image = new Float64Array(gradient.length);
    const residual = gradient.slice();
    scale(-1, residual);
    let search = solve(residual);
    let squared = dot(residual, search);
    const threshold = accuracy ** 2 * squared;
    for (this.#products = 0; squared > threshold && this.#products < MAX_PRODUCTS;) {
      await this.#pause?.();
      this.#problem.multiplyHessian(search, image);
      this.#products++;
      const step = squared / addDamping(clear(image, held), damping, search);
      if (!(step > 0 && step < Infinity)) {
        break;
      }
      axpy(step, search, direction);
      axpy(-step, image, residual);
      const next = solve(residual);
      const nextSquared = dot(residual, next);
      axpy(nextSquared / squared, search, next);
      search = next;
      squared = nextSquared;
    }
    return direction;
  }
}

/**
 * Minimises a convex function by a damped Newton method, whose steps come from preconditioned conjugate
 * gradients. The tolerance is absolute, so give it a mean loss over standardised columns.
 */
export async function newton(
  problem: NewtonProblem,
  start: Float64Array,
  options: NewtonOptions = {},
): Promise<Minimum> {
  const { l1, tolerance = 1e-6, maxIterations = 1000, pause } = options;
  const evaluate = evaluator((x, gradient) => problem.evaluate(x, gradient), pause, l1);
  const directions = new DirectionFinder(problem, pause);
  let point = await firstPoint(evaluate, start);
  let least = maxAbs(point.gradient);
  let iterations = 0;
  for (let idle = 0; idle < MAX_IDLE_STEPS && iterations < maxIterations; iterations++) {
    if (maxAbs(point.gradient) <= tolerance) {
      break;
    }
    const direction = await directions.find(systemAt(point, tolerance, l1));
    const next = await (l1
      ? orthantStep(evaluate, point, direction, l1)
      : smoothStep(evaluate, point, direction, SLOPE_SHARE));
    if (!next) {
      break;
    }
    const size = maxAbs(next.gradient);
    const hasGained = size < least || next.value < point.value - ROUNDING * Math.abs(point.value);
    idle = hasGained ? 0 : idle + 1;
    least = Math.min(least, size);
    point = next;
  }
  const converged = maxAbs(point.gradient) <= tolerance;
  return { x: point.x, value: point.value, converged, iterations };
}
