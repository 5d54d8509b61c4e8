import type { Workspace } from '../../numerics/wasm/workspace.js';
import { type BinnedRows, bytesIn, type Span } from './binned-rows.js';
import { BYTE_BINS } from './bins.js';
import { BIN_BYTES, type BinLayout, type Placement } from './layout.js';
import { LevelOrder } from './level-order.js';
import type { BoostingOptions } from './options.js';
import { binCount } from './sparse-bins.js';
import type { SparseEntries } from './sparse-entries.js';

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

/** Parting levels of pure noise by their sign gains this many dispersions for each level. */
const NOISE_GAIN = 2 / Math.PI;

/** What stays the same for all nodes of a tree. */
export interface SearchInput {
  /** The gradient and hessian of each row, weighted and rounded by the kernel `roundPairs`. */
  readonly pairs: Float64Array;
  /** The variance of gradients for a unit of hessian. */
  readonly dispersion: number;
  readonly directions: Int8Array;
  readonly minChildWeight: number;
}

/** The sums of a node's rows, and the limits of its value. */
export interface NodeSums {
  readonly gradient: number;
  readonly hessian: number;
  readonly lower: number;
  readonly upper: number;
  /** Its stretch of the {@link SparseEntries}. */
  readonly entries: Span;
}

/** The best split of a node. */
export interface Split {
  readonly feature: number;
  /** Undefined for a sparse feature. */
  readonly place: Placement | undefined;
  /** The last bin on the left, for an ordered feature. */
  readonly bin: number;
  readonly missingLeft: boolean;
  readonly gain: number;
  readonly leftGradient: number;
  readonly leftHessian: number;
}

/** The most bins of a feature, that of missing values included. */
function mostBins({ features }: BinLayout): number {
  return features.reduce((most, { nBins }) => Math.max(most, nBins + 1), BYTE_BINS);
}

/**
 * Searches for the split that lowers the penalised second-order loss most. Features are tried in
 * the table's order however they are stored, because a tie goes to the first.
 */
export class SplitFinder {
  /** For each bin of the feature of the last split found: 1 if it goes left. */
  readonly isLeft: Uint8Array;
  readonly #workspace: Workspace;
  readonly #features: readonly Placement[];
  readonly #sparse: SparseEntries;
  readonly #lambda: number;
  readonly #alpha: number;
  readonly #minGain: number;
  readonly #levelPenalty: number;
  readonly #search: Float64Array;
  readonly #searchAddress: number;
  readonly #levels: LevelOrder;
  /** For each feature: 1 if it is among the `#candidates`. */
  readonly #isCandidate: Uint8Array;
  #candidates: Int32Array | undefined;
  #input!: SearchInput;
  // The best cut so far. Its sums are in `#search`.
  #feature = -1;
  #place: Placement | undefined;
  #bin = -1;
  #missingLeft = false;

  /** The room that it takes in a workspace. */
  static size(layout: BinLayout, nFeatures: number): number {
    return SEARCH_SIZE + LevelOrder.size(mostBins(layout)) + Math.ceil(nFeatures / 8);
  }

  constructor({ workspace, layout }: BinnedRows, sparse: SparseEntries, options: BoostingOptions) {
    this.#workspace = workspace;
    this.#features = layout.features;
    this.#sparse = sparse;
    this.#lambda = options.lambda;
    this.#alpha = options.alpha;
    this.#minGain = options.minSplitGain;
    this.#levelPenalty = options.levelPenalty;
    this.isLeft = new Uint8Array(mostBins(layout));
    this.#levels = new LevelOrder(workspace, mostBins(layout), options.lambda);
    this.#isCandidate = bytesIn(workspace, sparse.bins.nFeatures);
    this.#search = workspace.vector(SEARCH_SIZE);
    this.#searchAddress = workspace.address(this.#search);
    this.#search[LAMBDA] = options.lambda;
    this.#search[ALPHA] = options.alpha;
  }

  /** Call it before the first search in each tree. */
  startTree(input: SearchInput): void {
    this.#input = input;
    this.#search[MIN_HESSIAN] = Math.max(input.minChildWeight, Number.MIN_VALUE);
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
  find(node: NodeSums, histogram: Float64Array, candidates: Int32Array): Split | undefined {
    const search = this.#search;
    const unsplit = this.#begin(node);
    this.#allow(candidates);
    const { end } = node.entries;
    let entry = node.entries.start;
    for (const place of this.#features) {
      if (this.#isCandidate[place.feature]) {
        entry = this.#trySparse(entry, end, place.feature);
        this.#tryDense(place, histogram);
      }
    }
    this.#trySparse(entry, end, this.#isCandidate.length);
    if (this.#feature < 0) {
      return undefined;
    }
    this.#markLeft(histogram);
    return {
      feature: this.#feature,
      place: this.#place,
      bin: this.#bin,
      missingLeft: this.#missingLeft,
      gain: search[SCORE] - unsplit,
      leftGradient: search[LEFT_GRADIENT],
      leftHessian: search[LEFT_HESSIAN],
    };
  }

  #allow(candidates: Int32Array): void {
    if (candidates !== this.#candidates) {
      this.#candidates = candidates;
      this.#isCandidate.fill(0);
      for (let i = 0; i < candidates.length; i++) {
        this.#isCandidate[candidates[i]] = 1;
      }
    }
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
    this.#feature = -1;
    return score;
  }

  /** Notes a cut that beat all before it. A `bin` of −1 means that there was none. */
  #keep(bin: number, feature: number, place?: Placement): void {
    if (bin >= 0) {
      this.#bin = bin;
      this.#feature = feature;
      this.#place = place;
    }
  }

  #tryDense(place: Placement, histogram: Float64Array): void {
    const { feature, start, nBins } = place;
    const bins = histogram.byteOffset + BIN_BYTES * start;
    const hasMissing = place.hasMissing && histogram[2 * (start + nBins) + 1] > 0;
    const missing = hasMissing ? bins + BIN_BYTES * nBins : 0;
    const found = place.levels
      ? this.#cutLevels(place, histogram, missing)
      : this.#cut(nBins, bins, missing, this.#input.directions[feature]);
    this.#keep(found, feature, place);
  }

  /** Tries the sparse features below `limit`, and gives the first entry of the others. */
  #trySparse(start: number, end: number, limit: number): number {
    const sparse = this.#sparse;
    const { histogram } = sparse;
    const { pairs, directions } = this.#input;
    let entry = start;
    while (entry < end) {
      entry = sparse.skipHopeless(entry, end, limit, pairs, this.#isCandidate, this.#search);
      const feature = entry < end ? sparse.featureAt(entry) : limit;
      if (feature >= limit) {
        break;
      }
      entry = sparse.sum(entry, end, pairs, this.#search);
      const nBins = binCount(sparse.bins, feature);
      const missing = histogram[2 * nBins + 1] > 0 ? histogram.byteOffset + BIN_BYTES * nBins : 0;
      this.#keep(this.#cut(nBins, histogram.byteOffset, missing, directions[feature]), feature);
    }
    return entry;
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
    const penalty = this.#levelPenalty * NOISE_GAIN * this.#input.dispersion * Math.max(0, n - 2);
    const toBeat = this.#search[SCORE];
    this.#search[SCORE] += penalty;
    const found = this.#cut(n, this.#levels.sortedBins.byteOffset, missing, 0);
    this.#search[SCORE] = found < 0 ? toBeat : this.#search[SCORE] - penalty;
    return found;
  }

  #sortLevels(place: Placement, histogram: Float64Array): number {
    return this.#levels.sort(place, histogram, this.#search[GRADIENT] / this.#search[HESSIAN]);
  }

  #markLeft(histogram: Float64Array): void {
    const place = this.#place;
    const last = this.#bin;
    const nBins = place?.nBins ?? binCount(this.#sparse.bins, this.#feature);
    this.isLeft.fill(Number(this.#missingLeft), 0, nBins + 1);
    if (!place?.levels) {
      this.isLeft.fill(1, 0, last + 1).fill(0, last + 1, nBins);
      return;
    }
    const n = this.#sortLevels(place, histogram);
    for (let i = 0; i < n; i++) {
      this.isLeft[this.#levels.binAt(i)] = Number(i <= last);
    }
  }
}
