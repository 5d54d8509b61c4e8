// Quantile regression as a linear programme. With A the design and a column of ones, its dual is to
// maximise yᵀd subject to Aᵀd = 0 and lower ≤ d ≤ upper, and the coefficients are the multipliers of
// the equations. An L1 penalty is one more row for each column, with a target of 0.
import { choleskySolve } from '../../numerics/linear-algebra/cholesky.js';
import { borderedGram, dampedCholesky } from '../../numerics/solvers/curvature.js';
import type { Design } from '../../numerics/designs/design.js';
import type { Matrix } from '../../numerics/arrays/matrix.js';
import type { Convergence, Pause } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, dot } from '../../numerics/arrays/vector.js';
import type { SolverSettings } from '../shared/problem.js';

/** Minimises Σ max(lower·r, upper·r) over the residuals r: those of the rows, then any of the columns. */
export interface Programme {
  readonly design: Design;
  readonly target: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** A point, or a step: the residuals are `positive − negative`. */
interface Variables {
  readonly beta: Float64Array;
  readonly dual: Float64Array;
  readonly positive: Float64Array;
  readonly negative: Float64Array;
}

/** The share of the way to a bound that a step may go. */
const STEP_SHARE = 0.9995;

/** The longest step, up to 1, that keeps `values + step · sign · change` positive. */
function reach(values: Float64Array, change: Float64Array, sign = 1): number {
  let fastest = STEP_SHARE;
  for (let i = 0; i < values.length; i++) {
    fastest = Math.max(fastest, (-sign * change[i]) / values[i]);
  }
  return STEP_SHARE / fastest;
}

class InteriorPoint {
  readonly beta: Float64Array;
  readonly #design: Design;
  readonly #target: Float64Array;
  readonly #fitIntercept: boolean;
  readonly #dual: Float64Array;
  readonly #positive: Float64Array;
  readonly #negative: Float64Array;
  /** The distances of the dual to its bounds. They are kept apart, as subtraction would lose them. */
  readonly #headroom: Float64Array;
  readonly #legroom: Float64Array;

  constructor({ design, target, lower, upper }: Programme, fitIntercept: boolean) {
    this.#design = design;
    this.#target = target;
    this.#fitIntercept = fitIntercept;
    this.beta = new Float64Array(design.columns + 1);
    this.#dual = new Float64Array(target.length);
    this.#positive = target.map((value) => Math.max(value, 0) + 1);
    this.#negative = target.map((value) => Math.max(-value, 0) + 1);
    this.#headroom = upper.slice();
    this.#legroom = lower.map((value) => -value);
  }

  /** How far the loss can be above the least. */
  gap(): number {
    return dot(this.#positive, this.#headroom) + dot(this.#negative, this.#legroom);
  }

  /** One step of Mehrotra's predictor and corrector. It says whether there was one to take. */
  advance(): boolean {
    const stiffness = this.#positive.map(
      (value, i) => 1 / (value / this.#headroom[i] + this.#negative[i] / this.#legroom[i]),
    );
    const factor = dampedCholesky(this.#gram(stiffness));
    if (!factor) {
      return false;
    }
    const zeros = new Float64Array(stiffness.length);
    const trial = this.#direction(factor, stiffness, zeros, zeros);
    const aim = ((this.#gapAfter(trial) / this.gap()) ** 3 * this.gap()) / (2 * zeros.length);
    const above = trial.dual.map((value, i) => aim + value * trial.positive[i]);
    const below = trial.dual.map((value, i) => aim - value * trial.negative[i]);
    const step = this.#direction(factor, stiffness, above, below);
    const [primal, dual] = this.#lengths(step);
    if (!(primal + dual > 0)) {
      return false;
    }
    axpy(primal, step.beta, this.beta);
    axpy(primal, step.positive, this.#positive);
    axpy(primal, step.negative, this.#negative);
    axpy(dual, step.dual, this.#dual);
    axpy(-dual, step.dual, this.#headroom);
    axpy(dual, step.dual, this.#legroom);
    return true;
  }

  #lengths(step: Variables): [primal: number, dual: number] {
    return [
      Math.min(reach(this.#positive, step.positive), reach(this.#negative, step.negative)),
      Math.min(reach(this.#headroom, step.dual, -1), reach(this.#legroom, step.dual)),
    ];
  }

  #gapAfter(step: Variables): number {
    const [primal, dual] = this.#lengths(step);
    let gap = 0;
    for (let i = 0; i < step.dual.length; i++) {
      gap +=
        (this.#positive[i] + primal * step.positive[i]) * (this.#headroom[i] - dual * step.dual[i]);
      gap +=
        (this.#negative[i] + primal * step.negative[i]) * (this.#legroom[i] + dual * step.dual[i]);
    }
    return gap;
  }

  /** Newton's step towards positive·headroom = `above` and negative·legroom = `below`. */
  #direction(
    factor: Matrix,
    stiffness: Float64Array,
    above: Float64Array,
    below: Float64Array,
  ): Variables {
    const [headroom, legroom] = [this.#headroom, this.#legroom];
    const pull = this.#times(this.beta).map(
      (value, i) => this.#target[i] - value - above[i] / headroom[i] + below[i] / legroom[i],
    );
    const side = this.#timesTransposed(
      pull.map((value, i) => stiffness[i] * value + this.#dual[i]),
    );
    const beta = choleskySolve(factor, side);
    const dual = this.#times(beta).map((value, i) => stiffness[i] * (pull[i] - value));
    return {
      beta,
      dual,
      positive: this.#positive.map(
        (value, i) => (above[i] + value * dual[i]) / headroom[i] - value,
      ),
      negative: this.#negative.map((value, i) => (below[i] - value * dual[i]) / legroom[i] - value),
    };
  }

  #times(beta: Float64Array): Float64Array {
    const { rows, columns } = this.#design;
    const result = new Float64Array(this.#target.length);
    this.#design.multiply(beta.subarray(0, columns), result.subarray(0, rows));
    for (let i = 0; i < rows; i++) {
      result[i] += beta[columns];
    }
    result.set(beta.subarray(0, result.length - rows), rows);
    return result;
  }

  #timesTransposed(values: Float64Array): Float64Array {
    const { rows, columns } = this.#design;
    const result = new Float64Array(columns + 1);
    this.#design.multiplyTransposed(values.subarray(0, rows), result.subarray(0, columns));
    axpy(1, values.subarray(rows), result);
    result[columns] = this.#fitIntercept ? sum(values.subarray(0, rows)) : 0;
    return result;
  }

  #gram(weights: Float64Array): Matrix {
    const { rows } = this.#design;
    const gram = borderedGram(this.#design, weights.subarray(0, rows), this.#fitIntercept);
    weights.subarray(rows).forEach((weight, j) => {
      gram.data[j * (gram.rows + 1)] += weight;
    });
    return gram;
  }
}

/** Gives the coefficients followed by the intercept. `tolerance` bounds the duality gap. */
export async function solveProgramme(
  programme: Programme,
  { fitIntercept, tolerance, maxIterations }: SolverSettings,
  pause: Pause,
): Promise<Convergence & { beta: Float64Array }> {
  const point = new InteriorPoint(programme, fitIntercept);
  let iterations = 0;
  while (point.gap() > tolerance && iterations < maxIterations && point.advance()) {
    iterations++;
    await pause();
  }
  return { beta: point.beta, converged: point.gap() <= tolerance, iterations };
}
