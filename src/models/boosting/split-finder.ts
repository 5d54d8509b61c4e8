import type { Workspace } from '../../numerics/wasm/workspace.js';
import type { Placement } from './layout.js';
import type { BoostingOptions } from './options.js';

// The places in the block of numbers that the kernel `bestCut` reads and writes.
const GRADIENT = 0;
const HESSIAN = 1;
const LAMBDA = 2;
const ALPHA = 3;
const MIN_HESSIAN = 4;
const LOWER = 5;
const UPPER = 6;
const SCORE = 7;
const LEFT_GRADIENT = 8;
const LEFT_HESSIAN = 9;
const SEARCH_SIZE = 10;

const MAX_BINS = 256;
const BIN_BYTES = 16;
/** Parting levels of pure noise by their sign gains this many dispersions for each level. */
const NOISE_GAIN = 2 / Math.PI;

/** The sums of a node's rows, and the limits of its value. */
export interface NodeSums {
  readonly gradient: number;
  readonly hessian: number;
  readonly lower: number;
  readonly upper: number;
}

/** The best split of a node. */
export interface Split {
  readonly feature: number;
  /** The last bin on the left, for an ordered feature. */
  readonly bin: number;
  readonly missingLeft: boolean;
  readonly gain: number;
  readonly leftGradient: number;
  readonly leftHessian: number;
}

/** Searches histograms for the split that lowers the penalised second-order loss most. */
export class SplitFinder {
  /** The room that it takes in a workspace. */
  static readonly SIZE = SEARCH_SIZE + 2 * MAX_BINS;
  /** For each bin of the feature of the last split found: 1 if it goes left. */
  readonly isLeft = new Uint8Array(MAX_BINS);
  /** The variance of gradients for a unit of hessian. Set it for each tree. */
  dispersion = 0;
  readonly #workspace: Workspace;
  readonly #features: readonly Placement[];
  readonly #lambda: number;
  readonly #alpha: number;
  readonly #minGain: number;
  readonly #levelPenalty: number;
  readonly #search: Float64Array;
  readonly #sortedBins: Float64Array;
  readonly #levelOrder = new Uint8Array(MAX_BINS);
  readonly #levelKeys = new Float64Array(MAX_BINS);
  readonly #searchAddress: number;
  #missingLeft = false;

  constructor(workspace: Workspace, features: readonly Placement[], options: BoostingOptions) {
    this.#workspace = workspace;
    this.#features = features;
    this.#lambda = options.lambda;
    this.#alpha = options.alpha;
    this.#minGain = options.minSplitGain;
    this.#levelPenalty = options.levelPenalty;
    this.#sortedBins = workspace.vector(2 * MAX_BINS);
    this.#search = workspace.vector(SEARCH_SIZE);
    this.#searchAddress = workspace.address(this.#search);
    this.#search[LAMBDA] = options.lambda;
    this.#search[ALPHA] = options.alpha;
    this.#search[MIN_HESSIAN] = Math.max(options.minChildWeight, Number.MIN_VALUE);
  }

  /** The best value for a leaf with these sums, within the limits of `node`. */
  valueOf(gradient: number, hessian: number, node: NodeSums): number {
    const shrunk = Math.min(Math.max(gradient, -this.#alpha), this.#alpha) - gradient;
    const free = hessian > 0 ? shrunk / (hessian + this.#lambda) : 0;
    return Math.min(Math.max(free, node.lower), node.upper);
  }

  /** Whether a node with this hessian is heavy enough for two children. */
  canSplit(hessian: number): boolean {
    return hessian >= 2 * this.#search[MIN_HESSIAN];
  }

  /** The best split on one of the `candidates`, if any gains enough. */
  find(
    node: NodeSums,
    histogram: Float64Array,
    candidates: Int32Array,
    directions: Int8Array,
  ): Split | undefined {
    const search = this.#search;
    const unsplit = this.#begin(node);
    const address = histogram.byteOffset;
    let feature = -1;
    let bin = -1;
    for (let i = 0; i < candidates.length; i++) {
      const place = this.#features[candidates[i]];
      const bins = address + BIN_BYTES * place.start;
      const hasMissing = place.hasMissing && histogram[2 * (place.start + place.nBins) + 1] > 0;
      const missing = hasMissing ? bins + BIN_BYTES * place.nBins : 0;
      const found = place.levels
        ? this.#cutLevels(place, histogram, missing)
        : this.#cut(place.nBins, bins, missing, directions[candidates[i]]);
      if (found >= 0) {
        feature = candidates[i];
        bin = found;
      }
    }
    if (feature < 0) {
      return undefined;
    }
    this.#markLeft(this.#features[feature], bin, histogram);
    return {
      feature,
      bin,
      missingLeft: this.#missingLeft,
      gain: search[SCORE] - unsplit,
      leftGradient: search[LEFT_GRADIENT],
      leftHessian: search[LEFT_HESSIAN],
    };
  }

  /** Tells the kernel of the node, and gives its score as a leaf. */
  #begin(node: NodeSums): number {
    const { gradient, hessian } = node;
    const value = this.valueOf(gradient, hessian, node);
    const linear = gradient * value + this.#alpha * Math.abs(value);
    const score = -(2 * linear + (hessian + this.#lambda) * value * value);
    this.#search[GRADIENT] = gradient;
    this.#search[HESSIAN] = hessian;
    this.#search[LOWER] = node.lower;
    this.#search[UPPER] = node.upper;
    this.#search[SCORE] = score + this.#minGain;
    return score;
  }

  /** Tries missing values on either side. Where there are none, they will go with the heavier. */
  #cut(nBins: number, bins: number, missing: number, direction: number): number {
    const { kernels } = this.#workspace;
    const search = this.#search;
    const withRight = kernels.bestCut(nBins, bins, 0, direction, this.#searchAddress);
    if (withRight >= 0) {
      this.#missingLeft = !missing && 2 * search[LEFT_HESSIAN] > search[HESSIAN];
    }
    const withLeft = missing
      ? kernels.bestCut(nBins, bins, missing, direction, this.#searchAddress)
      : -1;
    if (withLeft < 0) {
      return withRight;
    }
    this.#missingLeft = true;
    return withLeft;
  }

  /** The best parting of levels is a cut in the order of their values. */
  #cutLevels(place: Placement, histogram: Float64Array, missing: number): number {
    const n = this.#sortLevels(place, histogram);
    for (let i = 0; i < n; i++) {
      const bin = place.start + this.#levelOrder[i];
      this.#sortedBins[2 * i] = histogram[2 * bin];
      this.#sortedBins[2 * i + 1] = histogram[2 * bin + 1];
    }
    const penalty = this.#levelPenalty * NOISE_GAIN * this.dispersion * Math.max(0, n - 2);
    const toBeat = this.#search[SCORE];
    this.#search[SCORE] += penalty;
    const found = this.#cut(n, this.#sortedBins.byteOffset, missing, 0);
    this.#search[SCORE] = found < 0 ? toBeat : this.#search[SCORE] - penalty;
    return found;
  }

  /** Orders the levels that the node has, with light ones drawn to the middle, and counts them. */
  #sortLevels({ start, nBins }: Placement, histogram: Float64Array): number {
    const order = this.#levelOrder;
    const keys = this.#levelKeys;
    const centre = this.#search[GRADIENT] / this.#search[HESSIAN];
    let n = 0;
    for (let bin = 0; bin < nBins; bin++) {
      const hessian = histogram[2 * (start + bin) + 1];
      if (hessian > 0) {
        const excess = histogram[2 * (start + bin)] - centre * hessian;
        // Single precision makes ties of keys that differ only by rounding.
        const key = Math.fround(excess / (hessian + this.#lambda));
        let to = n++;
        for (; to > 0 && keys[to - 1] > key; to--) {
          keys[to] = keys[to - 1];
          order[to] = order[to - 1];
        }
        keys[to] = key;
        order[to] = bin;
      }
    }
    return n;
  }

  #markLeft(place: Placement, last: number, histogram: Float64Array): void {
    this.isLeft.fill(Number(this.#missingLeft));
    if (!place.levels) {
      this.isLeft.fill(1, 0, last + 1).fill(0, last + 1, place.nBins);
      return;
    }
    const n = this.#sortLevels(place, histogram);
    for (let i = 0; i < n; i++) {
      this.isLeft[this.#levelOrder[i]] = Number(i <= last);
    }
  }
}
