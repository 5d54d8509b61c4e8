import type { KeySorter } from './key-sorter.js';
import type { MeanScorer } from './mean-scorer.js';

/** Below this many rows, sorting them all is quicker, unless they have only a few keys. */
const MIN_ROWS = 128;
const MAX_BUCKETS = 4096;
/** A bucket is dropped only if it falls short by more than rounding or a tie could explain. */
const SAFETY = 1 - 1e-6;

/** A bucket's sums: rows, weight, amounts, and the amounts' absolute values. */
const COUNT = 0;
const WEIGHT = 1;
const TOTAL = 2;
const SPREAD = 3;
const N_SUMS = 4;

/**
 * Finds the same cut as a full sort, while sorting few rows. One pass sums the rows into buckets of
 * neighbouring keys. The sums give the gain of a cut between buckets, and a bound on that of any cut
 * within one. Only the buckets whose bound reaches the best known gain are sorted and scanned.
 */
export class BucketSearch {
  /** The keys on either side of the cut that the last successful search found. */
  below = 0;
  above = 0;
  readonly #scorer: MeanScorer;
  readonly #sorter: KeySorter;
  /** Bucket after bucket, led by zeros: first each one's own sums, then the sums up to its end. */
  readonly #sums: Float64Array;
  readonly #isKept: Uint8Array;

  constructor(scorer: MeanScorer, sorter: KeySorter) {
    const capacity = Math.min(MAX_BUCKETS, sorter.keys.length);
    this.#scorer = scorer;
    this.#sorter = sorter;
    this.#sums = new Float64Array((capacity + 1) * N_SUMS);
    this.#isKept = new Uint8Array(capacity);
  }

  /** Whether it is the quicker way for the open node, whose keys span `range`. */
  suits(range: number): boolean {
    return this.#scorer.size >= MIN_ROWS || 2 * range < this.#scorer.size;
  }

  /** Whether a cut of the sorter's unsorted keys, from `min` to `max`, is the best split so far. */
  search(min: number, max: number): boolean {
    const { size } = this.#scorer;
    const range = max - min;
    const wanted = 2 * range < size && range < MAX_BUCKETS ? size : 4 * Math.sqrt(size);
    const shift = 32 - Math.clz32(range / Math.min(wanted, MAX_BUCKETS));
    const nBuckets = (range >> shift) + 1;
    this.#sums.fill(0, 0, (nBuckets + 1) * N_SUMS);
    this.#fill(min, shift);
    const known = this.#accumulate(nBuckets);
    if (shift === 0) {
      return this.#scanBuckets(nBuckets, min);
    }
    this.#keepPromising(nBuckets, Math.max(known, this.#scorer.bar) * SAFETY);
    this.#sorter.sort(this.#dropRows(min, shift), min, max);
    return this.#scanKept(nBuckets);
  }

  #fill(min: number, shift: number): void {
    const { weights, amounts, size } = this.#scorer;
    const { keys } = this.#sorter;
    const sums = this.#sums;
    for (let i = 0; i < size; i++) {
      const at = (((keys[i] - min) >> shift) + 1) * N_SUMS;
      const amount = amounts[i];
      sums[at + COUNT] += 1;
      sums[at + WEIGHT] += weights[i];
      sums[at + TOTAL] += amount;
      sums[at + SPREAD] += Math.abs(amount);
    }
  }

  /** Makes the sums cumulative, but for the spread, and gives the best gain between buckets. */
  #accumulate(nBuckets: number): number {
    const sums = this.#sums;
    const scorer = this.#scorer;
    let count = 0;
    let weight = 0;
    let total = 0;
    let best = 0;
    for (let at = N_SUMS; at <= nBuckets * N_SUMS; at += N_SUMS) {
      count += sums[at + COUNT];
      weight += sums[at + WEIGHT];
      total += sums[at + TOTAL];
      sums[at + COUNT] = count;
      sums[at + WEIGHT] = weight;
      sums[at + TOTAL] = total;
      best = Math.max(best, scorer.gainOf(count, weight, total));
    }
    return best;
  }

  /** With one key a bucket, the cuts between buckets are all the cuts there are. */
  #scanBuckets(nBuckets: number, min: number): boolean {
    const sums = this.#sums;
    let last = 0;
    let found = false;
    for (let bucket = 1; bucket < nBuckets; bucket++) {
      const at = bucket * N_SUMS;
      if (sums[at + N_SUMS + COUNT] > sums[at + COUNT]) {
        if (this.#scorer.tryCut(sums[at + COUNT], sums[at + WEIGHT], sums[at + TOTAL])) {
          this.below = min + last;
          this.above = min + bucket;
          found = true;
        }
        last = bucket;
      }
    }
    return found;
  }

  /**
   * Within a bucket, the running total stays within half the spread of the mean of its two ends, and
   * the product of the sides' weights is least at an end. The bound covers both ends, so a good cut
   * between two buckets keeps both.
   */
  #keepPromising(nBuckets: number, gain: number): void {
    const sums = this.#sums;
    const { weight, scale } = this.#scorer;
    const floor = gain / scale;
    for (let bucket = 0; bucket < nBuckets; bucket++) {
      const from = bucket * N_SUMS;
      const to = from + N_SUMS;
      const reach = (Math.abs(sums[from + TOTAL] + sums[to + TOTAL]) + sums[to + SPREAD]) / 2;
      const atStart = sums[from + WEIGHT] * (weight - sums[from + WEIGHT]);
      const atEnd = sums[to + WEIGHT] * (weight - sums[to + WEIGHT]);
      const square = reach * reach;
      this.#isKept[bucket] = +(square >= floor * atStart) | +(square >= floor * atEnd);
    }
  }

  /** Leaves in the sorter only the rows of kept buckets, and gives their number. */
  #dropRows(min: number, shift: number): number {
    const { keys, items } = this.#sorter;
    const { size } = this.#scorer;
    const isKept = this.#isKept;
    let nKept = 0;
    for (let i = 0; i < size; i++) {
      const key = keys[i];
      keys[nKept] = key;
      items[nKept] = i;
      nKept += isKept[(key - min) >> shift];
    }
    return nKept;
  }

  /** Scans each run of kept buckets, starting from the sums of all rows before it. */
  #scanKept(nBuckets: number): boolean {
    const { keys, items } = this.#sorter;
    const sums = this.#sums;
    const scorer = this.#scorer;
    let first = 0;
    let start = 0;
    let found = false;
    for (let bucket = 0; bucket <= nBuckets; bucket++) {
      if (bucket < nBuckets && this.#isKept[bucket]) {
        continue;
      }
      const at = first * N_SUMS;
      const end = (start + sums[bucket * N_SUMS + COUNT] - sums[at + COUNT]) | 0;
      if (end > start + 1) {
        scorer.startAfter(sums[at + COUNT] | 0, sums[at + WEIGHT], sums[at + TOTAL]);
        const cut = scorer.scanRun(items, keys, start, end);
        if (cut > 0) {
          this.below = keys[cut - 1];
          this.above = keys[cut];
          found = true;
        }
      }
      first = bucket + 1;
      start = end;
    }
    return found;
  }
}
