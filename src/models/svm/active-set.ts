import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import { compact } from '../../numerics/arrays/vector.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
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

/** Values of all variables, and the slopes that they had there. */
export type Checkpoint = Pick<Variables, 'values' | 'slopes'>;

const FIELDS = ['values', 'lower', 'upper', 'slopes'] as const;

/** The variables that a solver still works on, side by side in a workspace. */
export class ActiveSet {
  /** For each, its number in the whole problem. */
  members: Int32Array = new Int32Array(0);
  /** Where the whole problem stood when variables were first set aside, if any are. */
  checkpoint: Checkpoint | undefined;
  #riser = -1;
  readonly #workspace: Workspace;
  readonly #whole: Variables;
  readonly #cache: KernelCache;
  readonly #own: Variables;
  readonly #diagonal: Float64Array;
  /** The kernel rows of the pair that a step moves. */
  readonly #risen: Float64Array;
  readonly #fallen: Float64Array;
  readonly #extremes: Float64Array;

  /** The room that it needs in its workspace, for `count` variables. */
  static size(count: number): number {
    return 7 * (count + 2) + 2;
  }

  /** It is empty until `reset`. */
  constructor(workspace: Workspace, whole: Variables, cache: KernelCache) {
    const array = (): Float64Array => workspace.vector(2 * Math.floor(whole.values.length / 2) + 2);
    this.#workspace = workspace;
    this.#whole = whole;
    this.#cache = cache;
    this.#own = { values: array(), lower: array(), upper: array(), slopes: array() };
    this.#diagonal = array();
    this.#risen = array();
    this.#fallen = array();
    this.#extremes = workspace.vector(2);
  }

  /** Takes in all variables. Variable i belongs to the point `pointOf[i]`. */
  reset(pointOf: Int32Array): void {
    this.checkpoint = undefined;
    this.#cache.choose(pointOf);
    this.#cache.diagonal(this.#diagonal);
    FIELDS.forEach((field) => this.#own[field].set(this.#whole[field]));
    this.#admit(allRows(pointOf.length));
  }

  /** The greatest slope of a variable that can rise. */
  get highest(): number {
    return this.#extremes[0];
  }

  /** The least slope of a variable that can fall. */
  get lowest(): number {
    return this.#extremes[1];
  }

  /** By how much the worst pair breaks the conditions of the optimum. */
  get violation(): number {
    return this.highest - this.lowest;
  }

  /** Moves the best amount from one variable to another. There must be a violation. */
  step(): void {
    const { values, lower, upper, slopes } = this.#own;
    const i = this.#riser;
    this.#cache.row(i, this.#risen);
    const j = this.#bestPartner(i);
    this.#cache.row(j, this.#fallen);
    const curvature = this.#diagonal[i] + this.#diagonal[j] - 2 * this.#risen[j];
    const ideal = (slopes[i] - slopes[j]) / (curvature > 0 ? curvature : LEAST_CURVATURE);
    const above = upper[i] - values[i];
    const below = values[j] - lower[j];
    const amount = Math.min(ideal, above, below);
    values[i] = amount === above ? upper[i] : values[i] + amount;
    values[j] = amount === below ? lower[j] : values[j] - amount;
    this.#shift(amount);
  }

  /** Sets aside the variables that are pressed against a bound, if they are enough to pay. */
  shrink(): void {
    const { values, lower, upper, slopes } = this.#own;
    const kept = allRows(this.members.length).filter(
      (k) =>
        (values[k] < upper[k] && slopes[k] >= this.lowest) ||
        (values[k] > lower[k] && slopes[k] <= this.highest),
    );
    if (kept.length > 0.6 * this.members.length) {
      return;
    }
    this.store();
    this.checkpoint ??= { values: this.#whole.values.slice(), slopes: this.#whole.slopes.slice() };
    this.#cache.narrow(kept);
    FIELDS.forEach((field) => compact(this.#own[field], kept));
    compact(this.#diagonal, kept);
    this.#admit(gatherIntegers(this.members, kept));
  }

  /** Writes the values and slopes of the members to the whole problem. */
  store(): void {
    this.members.forEach((member, k) => {
      this.#whole.values[member] = this.#own.values[k];
      this.#whole.slopes[member] = this.#own.slopes[k];
    });
  }

  /** The kernels scan in pairs, so the members are followed by a variable that cannot move. */
  #admit(members: Int32Array): void {
    this.members = members;
    FIELDS.forEach((field) => this.#own[field].fill(0, members.length));
    this.#risen.fill(0);
    this.#fallen.fill(0);
    this.#shift(0);
  }

  /** The variable whose fall, with the rise of `i`, gains most to second order. */
  #bestPartner(i: number): number {
    const workspace = this.#workspace;
    return workspace.kernels.bestPartner(
      this.members.length,
      i,
      LEAST_CURVATURE,
      workspace.address(this.#risen),
      workspace.address(this.#diagonal),
      workspace.address(this.#own.values),
      workspace.address(this.#own.lower),
      workspace.address(this.#own.slopes),
    );
  }

  /** Updates the slopes after a step, and finds their extremes in the same pass. */
  #shift(amount: number): void {
    const workspace = this.#workspace;
    this.#riser = workspace.kernels.shiftSlopes(
      this.members.length,
      amount,
      workspace.address(this.#risen),
      workspace.address(this.#fallen),
      workspace.address(this.#own.values),
      workspace.address(this.#own.lower),
      workspace.address(this.#own.upper),
      workspace.address(this.#own.slopes),
      workspace.address(this.#extremes),
    );
  }
}
