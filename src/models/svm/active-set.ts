import { allRows, gatherIntegers, gatherNumbers } from '../../data/rows.js';
import type { KernelCache } from './kernel-cache.js';

/** Stands in for a curvature that is not positive, as with equal rows or a sigmoid kernel. */
const LEAST_CURVATURE = 1e-12;

/** The variables of a dual problem, with the slope of the objective along each. */
export interface Variables {
  readonly values: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly slopes: Float64Array;
}

/** The variables that a solver still works on, side by side in memory. */
export class ActiveSet {
  /** For each, its number in the whole problem. */
  members: Int32Array;
  /** The greatest slope of a variable that can rise, and the least of one that can fall. */
  highest = -Infinity;
  lowest = Infinity;
  #riser = -1;
  #own: Variables;
  #diagonal: Float64Array;
  readonly #whole: Variables;
  readonly #cache: KernelCache;

  /** All variables. Variable i belongs to the point `pointOf[i]`. */
  constructor(whole: Variables, pointOf: Int32Array, cache: KernelCache) {
    cache.choose(pointOf);
    this.members = allRows(pointOf.length);
    this.#whole = whole;
    this.#own = whole;
    this.#cache = cache;
    this.#diagonal = cache.diagonal();
    this.#shift(0, this.#diagonal, this.#diagonal);
  }

  /** By how much the worst pair breaks the conditions of the optimum. */
  get violation(): number {
    return this.highest - this.lowest;
  }

  /** Moves the best amount from one variable to another. There must be a violation. */
  step(): void {
    const { values, lower, upper, slopes } = this.#own;
    const i = this.#riser;
    const rowI = this.#cache.row(i);
    const j = this.#bestPartner(i, rowI);
    const curvature = this.#diagonal[i] + this.#diagonal[j] - 2 * rowI[j];
    const ideal = (slopes[i] - slopes[j]) / (curvature > 0 ? curvature : LEAST_CURVATURE);
    const above = upper[i] - values[i];
    const below = values[j] - lower[j];
    const amount = Math.min(ideal, above, below);
    values[i] = amount === above ? upper[i] : values[i] + amount;
    values[j] = amount === below ? lower[j] : values[j] - amount;
    this.#shift(amount, rowI, this.#cache.row(j));
  }

  /** Sets aside the variables that are pressed against a bound, if they are enough to pay. */
  shrink(): void {
    const { values, lower, upper, slopes } = this.#own;
    const kept = allRows(values.length).filter(
      (k) =>
        (values[k] < upper[k] && slopes[k] >= this.lowest) ||
        (values[k] > lower[k] && slopes[k] <= this.highest),
    );
    if (kept.length > 0.6 * values.length) {
      return;
    }
    this.store();
    this.#cache.narrow(kept);
    this.#riser = kept.indexOf(this.#riser);
    this.members = gatherIntegers(this.members, kept);
    this.#diagonal = gatherNumbers(this.#diagonal, kept);
    this.#own = {
      values: gatherNumbers(values, kept),
      lower: gatherNumbers(lower, kept),
      upper: gatherNumbers(upper, kept),
      slopes: gatherNumbers(slopes, kept),
    };
  }

  /** Writes the values and slopes of the members to the whole problem. */
  store(): void {
    this.members.forEach((member, k) => {
      this.#whole.values[member] = this.#own.values[k];
      this.#whole.slopes[member] = this.#own.slopes[k];
    });
  }

  /** The variable whose fall, with the rise of `i`, gains most to second order. */
  #bestPartner(i: number, row: Float64Array): number {
    const { values, lower, slopes } = this.#own;
    const diagonal = this.#diagonal;
    const slope = slopes[i];
    const own = diagonal[i];
    let best = 0;
    let bestGain = -1;
    for (let k = 0; k < slopes.length; k++) {
      const gap = slope - slopes[k];
      const curvature = own + diagonal[k] - 2 * row[k];
      const gain = (gap * gap) / (curvature > 0 ? curvature : LEAST_CURVATURE);
      // One branch that is seldom taken is much quicker than three that cannot be foreseen.
      if (+(gain > bestGain) & +(gap > 0) & +(values[k] > lower[k])) {
        best = k;
        bestGain = gain;
      }
    }
    return best;
  }

  /** Updates the slopes after a step, and finds their extremes in the same pass. */
  #shift(amount: number, risen: Float64Array, fallen: Float64Array): void {
    const { values, lower, upper, slopes } = this.#own;
    let highest = -Infinity;
    let lowest = Infinity;
    let riser = -1;
    for (let k = 0; k < slopes.length; k++) {
      const slope = slopes[k] - amount * (risen[k] - fallen[k]);
      slopes[k] = slope;
      if (+(slope > highest) & +(values[k] < upper[k])) {
        highest = slope;
        riser = k;
      }
      if (+(slope < lowest) & +(values[k] > lower[k])) {
        lowest = slope;
      }
    }
    this.highest = highest;
    this.lowest = lowest;
    this.#riser = riser;
  }
}
