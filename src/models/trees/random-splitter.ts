import type { Random } from '../../support/random.js';
import type { Splitter, Workspace } from './splitter.js';

/** Proposes one random split a feature, as extremely randomised trees do. Nothing is sorted. */
export class RandomSplitter implements Splitter {
  readonly #work: Workspace;
  /** By position: the values of the feature in hand. */
  #values: Float64Array;
  /** Those of the best split so far. */
  #bestValues: Float64Array;
  #min = NaN;
  #max = NaN;
  /** By level code plus one, with missing first: its side in the split in hand, or −1. */
  readonly #sides: Int8Array;
  readonly #present: Int32Array;

  constructor(work: Workspace) {
    this.#work = work;
    this.#values = new Float64Array(work.rows.length);
    this.#bestValues = new Float64Array(work.rows.length);
    this.#sides = new Int8Array(work.maxGroups).fill(-1);
    this.#present = new Int32Array(work.maxGroups);
  }

  valueAt(feature: number, row: number): number {
    return this.#work.data.columns[feature][row];
  }

  tryFeature(feature: number, start: number, random: Random): boolean {
    return this.#work.nLevels[feature] > 0
      ? this.#tryLevels(feature, start, random)
      : this.#tryNumbers(feature, start, random);
  }

  settle(): void {
    const { best, scorer } = this.#work;
    const { goesLeft, threshold } = best;
    const values = this.#bestValues;
    const { size } = scorer;
    for (let i = 0; i < size; i++) {
      goesLeft[i] = +(values[i] <= threshold);
    }
  }

  /** Reads the node's values and their range, and gives how many are missing. */
  #gather(feature: number, start: number): number {
    const { rows, scorer } = this.#work;
    const column = this.#work.data.columns[feature];
    const values = this.#values;
    const { size } = scorer;
    let min = Infinity;
    let max = -Infinity;
    let nMissing = 0;
    for (let i = 0; i < size; i++) {
      const value = column[rows[start + i]];
      values[i] = value;
      if (!(value >= min)) {
        nMissing += +Number.isNaN(value);
        min = value < min ? value : min;
      }
      max = value > max ? value : max;
    }
    this.#min = min;
    this.#max = max;
    return nMissing;
  }

  #tryNumbers(feature: number, start: number, random: Random): boolean {
    const nMissing = this.#gather(feature, start);
    const isPartlyMissing = nMissing > 0 && nMissing < this.#work.scorer.size;
    const min = this.#min;
    const max = this.#max;
    if (min < max) {
      const share = random.uniform();
      const drawn = (1 - share) * min + share * max;
      const threshold = drawn >= min && drawn < max ? drawn : min;
      if (isPartlyMissing) {
        this.#tryWithMissing(feature, start, threshold);
      } else {
        this.#try(feature, threshold, undefined);
      }
    }
    if (isPartlyMissing) {
      this.#gather(feature, start);
      this.#try(feature, Infinity, false);
    }
    return min < max || isPartlyMissing;
  }

  #tryWithMissing(feature: number, start: number, threshold: number): void {
    if (this.#try(feature, threshold, false)) {
      this.#gather(feature, start);
    }
    const values = this.#values;
    for (let i = 0; i < this.#work.scorer.size; i++) {
      values[i] = Number.isNaN(values[i]) ? -Infinity : values[i];
    }
    this.#try(feature, threshold, true);
  }

  /** Tries a random subset of the node's levels, missing being one of them. */
  #tryLevels(feature: number, start: number, random: Random): boolean {
    const { rows, scorer } = this.#work;
    const column = this.#work.data.columns[feature];
    const values = this.#values;
    const sides = this.#sides;
    const { size } = scorer;
    let nPresent = 0;
    for (let i = 0; i < size; i++) {
      // NaN becomes 0.
      const slot = (column[rows[start + i]] + 1) | 0;
      values[i] = slot;
      if (sides[slot] < 0) {
        sides[slot] = 0;
        this.#present[nPresent++] = slot;
      }
    }
    if (nPresent > 1) {
      this.#drawSides(nPresent, random);
      for (let i = 0; i < size; i++) {
        values[i] = sides[values[i] | 0];
      }
      this.#try(feature, 0, undefined);
    }
    for (let k = 0; k < nPresent; k++) {
      sides[this.#present[k]] = -1;
    }
    return nPresent > 1;
  }

  /** The first level stays left; the others toss coins until some level goes right. */
  #drawSides(nPresent: number, random: Random): void {
    let nRight = 0;
    while (nRight === 0) {
      for (let k = 1; k < nPresent; k++) {
        const side = random.integer(2);
        this.#sides[this.#present[k]] = side;
        nRight += side;
      }
    }
  }

  /** Whether the split is the best so far. If so, the values in hand are put aside for `settle`. */
  #try(feature: number, threshold: number, missingLeft: boolean | undefined): boolean {
    const { scorer, best } = this.#work;
    const values = this.#values;
    if (!scorer.tryThreshold(values, threshold)) {
      return false;
    }
    best.feature = feature;
    best.threshold = threshold;
    best.missingLeft = missingLeft;
    this.#values = this.#bestValues;
    this.#bestValues = values;
    return true;
  }
}
