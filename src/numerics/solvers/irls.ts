import { MltsError } from '../../support/errors.js';
import { choleskySolve } from '../linear-algebra/cholesky.js';
import { borderedGram, dampedCholesky } from './curvature.js';
import type { Design } from '../designs/design.js';
import { MAX_TRIALS, ROUNDING, SUFFICIENT_DECREASE } from './line-search.js';
import type { Matrix } from '../arrays/matrix.js';
import type { Convergence, SolverOptions } from './solver.js';
import { sum } from '../statistics/statistics.js';
import { axpy, dot } from '../arrays/vector.js';

/**
 * Gives the loss of the linear predictors `eta`, and writes its first and second derivative for each
 * row. Weights and offsets are its own affair. A curvature must not be negative.
 */
export type RowLoss = (eta: Float64Array, slopes: Float64Array, curvatures: Float64Array) => number;

/** Options of {@link irls}. It stops after a step that promised to gain under `tolerance` of the first loss. */
export interface IrlsOptions extends SolverOptions {
  /** Adds Σ l2[j]·β[j]² / 2 to the loss. */
  readonly l2?: Float64Array;
  readonly fitIntercept?: boolean;
  readonly start?: { readonly coefficients?: Float64Array; readonly intercept?: number };
}

/** A fit on the design's scale: see `toDataScale`. */
export interface IrlsFit extends Convergence {
  readonly coefficients: Float64Array;
  readonly intercept: number;
  /** The loss with its penalty. */
  readonly value: number;
  /** The second derivative of each row's loss. */
  readonly curvatures: Float64Array;
  /**
   * The Hessian and the last of Newton's steps: of the coefficients, and then the intercept. On large
   * data the Hessian is that from before the step, which is good to about five digits.
   */
  readonly last: { readonly hessian: Matrix; readonly step: Float64Array } | undefined;
}

/** Up to this many products, one more Hessian takes about a millisecond. */
const CHEAP_HESSIAN = 2e6;

/** The penalised loss of the coefficients followed by the intercept. */
class Model {
  readonly curvatures: Float64Array;
  readonly #design: Design;
  readonly #loss: RowLoss;
  readonly #l2: Float64Array;
  readonly #fitIntercept: boolean;
  readonly #eta: Float64Array;
  readonly #slopes: Float64Array;

  constructor(design: Design, loss: RowLoss, { l2, fitIntercept = false }: IrlsOptions) {
    this.#design = design;
    this.#loss = loss;
    this.#l2 = l2 ?? new Float64Array(design.columns);
    this.#fitIntercept = fitIntercept;
    this.#eta = new Float64Array(design.rows);
    this.#slopes = new Float64Array(design.rows);
    this.curvatures = new Float64Array(design.rows);
  }

  valueAt(x: Float64Array): number {
    const beta = x.subarray(0, -1);
    const eta = this.#eta;
    this.#design.multiply(beta, eta);
    for (let i = 0; i < eta.length; i++) {
      eta[i] += x[beta.length];
    }
    return this.#loss(eta, this.#slopes, this.curvatures) + dot(beta, beta, this.#l2) / 2;
  }

  /** At `x`, which must be the point last valued. */
  derivativesAt(x: Float64Array): { gradient: Float64Array; hessian: Matrix } {
    const p = this.#design.columns;
    const gradient = new Float64Array(p + 1);
    const hessian = borderedGram(this.#design, this.curvatures, this.#fitIntercept);
    this.#design.multiplyTransposed(this.#slopes, gradient.subarray(0, p));
    for (let j = 0; j < p; j++) {
      gradient[j] += this.#l2[j] * x[j];
      hessian.data[j * (p + 2)] += this.#l2[j];
    }
    if (this.#fitIntercept) {
      gradient[p] = sum(this.#slopes);
    }
    return { gradient, hessian };
  }
}

/** The longest of the halved steps that gains enough. */
function halve(
  model: Model,
  x: Float64Array,
  value: number,
  step: Float64Array,
  gain: number,
): { x: Float64Array; value: number } | undefined {
  for (let count = 0; count < MAX_TRIALS; count++) {
    const length = 0.5 ** count;
    const next = x.slice();
    axpy(-length, step, next);
    const reached = model.valueAt(next);
    if (reached <= value - SUFFICIENT_DECREASE * length * gain + ROUNDING * Math.abs(value)) {
      return { x: next, value: reached };
    }
  }
  return undefined;
}

/** Fits a generalised linear model by Newton's method with step halving. */
export async function irls(
  design: Design,
  loss: RowLoss,
  options: IrlsOptions = {},
): Promise<IrlsFit> {
  const { start, tolerance = 1e-10, maxIterations = 100, pause } = options;
  const model = new Model(design, loss, options);
  let x: Float64Array = new Float64Array(design.columns + 1);
  x.set(start?.coefficients ?? []);
  x[design.columns] = start?.intercept ?? 0;
  let value = model.valueAt(x);
  if (!Number.isFinite(value)) {
    const message = 'The loss is not finite where the solver starts. Check the target and weights.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  const threshold = tolerance * Math.max(Math.abs(value), tolerance);
  let converged = false;
  let iterations = 0;
  let last: IrlsFit['last'];
  for (; !converged && iterations < maxIterations; iterations++) {
    await pause?.();
    const { gradient, hessian } = model.derivativesAt(x);
    // Damping a singular Hessian slows the steps, but does not move the optimum.
    const lower = dampedCholesky(hessian);
    const step = lower && choleskySolve(lower, gradient);
    const gain = step ? dot(step, gradient) / 2 : NaN;
    converged = gain <= threshold;
    last = step && { hessian, step };
    const next = step && halve(model, x, value, step, gain);
    if (!next) {
      break;
    }
    ({ x, value } = next);
  }
  if (last && design.rows * x.length ** 2 <= CHEAP_HESSIAN) {
    model.valueAt(x);
    last = { ...last, hessian: model.derivativesAt(x).hessian };
  }
  return {
    coefficients: x.slice(0, -1),
    intercept: x[design.columns],
    value,
    curvatures: model.curvatures,
    last,
    converged,
    iterations,
  };
}
