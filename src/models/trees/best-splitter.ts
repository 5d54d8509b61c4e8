import { BucketSearch } from './bucket-search.js';
import { KeySorter } from './key-sorter.js';
import { MeanScorer } from './mean-scorer.js';
import type { Splitter, Workspace } from './splitter.js';

const INSERTION_GROUPS = 48;

/** A number from `below` up to, but not including, `above`. */
function between(below: number, above: number): number {
  const middle = below / 2 + above / 2;
  return middle >= below && middle < above ? middle : below;
}

/** Fills `order` with the numbers below `n`, by ascending score. */
function orderByScore(order: Int32Array, scores: Float64Array, n: number): void {
  for (let item = 0; item < n; item++) {
    let to = item;
    while (n <= INSERTION_GROUPS && to > 0 && scores[order[to - 1]] > scores[item]) {
      order[to] = order[to - 1];
      to--;
    }
    order[to] = item;
  }
  if (n > INSERTION_GROUPS) {
    order.subarray(0, n).sort((a, b) => scores[a] - scores[b] || a - b);
  }
}

/**
 * Finds the best split of a feature exactly, by sorting the node's rows and trying every cut.
 * The keys are ranks, so the sort is linear, and no order has to be kept for features not drawn.
 */
export class BestSplitter implements Splitter {
  readonly #rankValues: readonly Float64Array[];
  readonly #work: Workspace;
  readonly #sorter: KeySorter;
  readonly #buckets: BucketSearch | undefined;
  /** By rank: the level's group in the open node, or −1. */
  readonly #groupOfRank: Int32Array;
  /** By group. */
  readonly #groupRanks: Int32Array;
  readonly #groupPlaces: Int32Array;
  readonly #groupScores: Float64Array;
  readonly #groupOrder: Int32Array;
  /** The range of the keys in hand. */
  #min = 0;
  #max = 0;
  /** The ranks on either side of the best cut. */
  #below = -1;
  #above = -1;

  constructor(rankValues: readonly Float64Array[], work: Workspace) {
    this.#rankValues = rankValues;
    this.#work = work;
    this.#sorter = new KeySorter(work.rows.length);
    this.#buckets =
      work.scorer instanceof MeanScorer ? new BucketSearch(work.scorer, this.#sorter) : undefined;
    this.#groupOfRank = new Int32Array(work.maxGroups).fill(-1);
    this.#groupRanks = new Int32Array(work.maxGroups);
    this.#groupPlaces = new Int32Array(work.maxGroups);
    this.#groupScores = new Float64Array(work.maxGroups);
    this.#groupOrder = new Int32Array(work.maxGroups);
  }

  valueAt(feature: number, row: number): number {
    return this.#rankValues[feature][this.#work.data.columns[feature][row]];
  }

  settle(start: number): void {
    const { best, nLevels, rows, scorer, data } = this.#work;
    const { feature, goesLeft } = best;
    if (nLevels[feature] > 0) {
      return;
    }
    const values = this.#rankValues[feature];
    const ranks = data.columns[feature] as Int32Array;
    const below = this.#below;
    const missingRank = values.length - 1;
    const alsoLeft = best.missingLeft ? missingRank : -1;
    const { size } = scorer;
    best.threshold =
      this.#above === missingRank ? Infinity : between(values[below], values[this.#above]);
    for (let i = 0; i < size; i++) {
      const rank = ranks[rows[start + i]];
      goesLeft[i] = +(rank <= below) | +(rank === alsoLeft);
    }
  }

  tryFeature(feature: number, start: number): boolean {
    const { scorer, nLevels, data } = this.#work;
    const values = this.#rankValues[feature];
    const { size } = scorer;
    this.#gather(data.columns[feature] as Int32Array, start);
    const min = this.#min;
    const max = this.#max;
    if (min === max) {
      return false;
    }
    if (nLevels[feature] > 0) {
      this.#tryLevels(feature);
    } else if (max === values.length - 1) {
      this.#tryWithMissing(feature, min, max);
    } else if (this.#buckets?.suits(max - min)) {
      if (this.#buckets.search(min, max)) {
        this.#record(feature, this.#buckets.below, this.#buckets.above, undefined);
      }
    } else {
      this.#sorter.sort(size, min, max);
      this.#tryCuts(feature, undefined, -1);
    }
    return true;
  }

  #gather(ranks: Int32Array, start: number): void {
    const { rows, scorer } = this.#work;
    const { keys, items } = this.#sorter;
    const { size } = scorer;
    let min = ranks[rows[start]];
    let max = min;
    for (let i = 0; i < size; i++) {
      const rank = ranks[rows[start + i]];
      keys[i] = rank;
      items[i] = i;
      // The sign bit picks the smaller and the larger with no branch to guess.
      min = (min + ((rank - min) & ((rank - min) >> 31))) | 0;
      max = (max - ((max - rank) & ((max - rank) >> 31))) | 0;
    }
    this.#min = min;
    this.#max = max;
  }

  /** Missing values are tried after all others, which includes a cut just before them, and first. */
  #tryWithMissing(feature: number, min: number, missingRank: number): void {
    const { size } = this.#work.scorer;
    const { keys } = this.#sorter;
    let nPresent = 0;
    let missingKey = 0;
    for (let i = 0; i < size; i++) {
      if (keys[i] !== missingRank) {
        nPresent++;
        missingKey = Math.max(missingKey, keys[i] + 1);
      }
    }
    // A key next to the others keeps the range of the sort narrow.
    for (let i = 0; i < size; i++) {
      keys[i] = Math.min(keys[i], missingKey);
    }
    this.#sorter.sort(size, min, missingKey);
    this.#tryCuts(feature, false, missingKey);
    this.#sorter.rotate(nPresent, size);
    this.#tryCuts(feature, true, missingKey);
  }

  #tryCuts(feature: number, missingLeft: boolean | undefined, missingKey: number): void {
    const { keys, items } = this.#sorter;
    const cut = this.#work.scorer.scan(items, keys);
    if (cut === 0) {
      return;
    }
    if (keys[cut] === missingKey || keys[cut - 1] === missingKey) {
      this.#record(feature, missingKey - 1, this.#rankValues[feature].length - 1, false);
    } else {
      this.#record(feature, keys[cut - 1], keys[cut], missingLeft);
    }
  }

  /** Orders the node's levels by the target, missing being one of them, and tries every cut. */
  #tryLevels(feature: number): void {
    const { scorer } = this.#work;
    const { keys } = this.#sorter;
    const { size } = scorer;
    const places = this.#groupPlaces;
    const nGroups = this.#groupKeys();
    if (nGroups > 2) {
      scorer.scoreGroups(keys, nGroups, this.#groupScores);
      orderByScore(this.#groupOrder, this.#groupScores, nGroups);
      for (let place = 0; place < nGroups; place++) {
        places[this.#groupOrder[place]] = place;
      }
      for (let i = 0; i < size; i++) {
        keys[i] = places[keys[i]];
      }
    }
    this.#sorter.sort(size, 0, nGroups - 1);
    const cut = scorer.scan(this.#sorter.items, this.#sorter.keys);
    if (cut > 0) {
      this.#recordLevels(feature, cut);
    }
  }

  /** Numbers the ranks in the keys from 0 as they appear, and gives how many there are. */
  #groupKeys(): number {
    const { keys } = this.#sorter;
    const { size } = this.#work.scorer;
    const groupOfRank = this.#groupOfRank;
    let nGroups = 0;
    for (let i = 0; i < size; i++) {
      const rank = keys[i];
      if (groupOfRank[rank] < 0) {
        this.#groupRanks[nGroups] = rank;
        groupOfRank[rank] = nGroups++;
      }
      keys[i] = groupOfRank[rank];
    }
    for (let group = 0; group < nGroups; group++) {
      groupOfRank[this.#groupRanks[group]] = -1;
    }
    return nGroups;
  }

  #record(feature: number, below: number, above: number, missingLeft: boolean | undefined): void {
    const { best } = this.#work;
    best.feature = feature;
    best.missingLeft = missingLeft;
    this.#below = below;
    this.#above = above;
  }

  /** The order of the levels is gone by the time of `settle`, so the sides are written now. */
  #recordLevels(feature: number, cut: number): void {
    const { best, scorer } = this.#work;
    const { goesLeft } = best;
    const { items } = this.#sorter;
    const { size } = scorer;
    best.feature = feature;
    for (let i = 0; i < size; i++) {
      goesLeft[items[i]] = +(i < cut);
    }
  }
}
