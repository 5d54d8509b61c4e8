import type { Random } from '../../support/random.js';
import type { Splitter, Workspace } from './splitter.js';

/** Proposes one random split a feature, as extremely randomised trees do. Nothing is sorted. */
export class RandomSplitter implements Splitter {
  readonly #columns: readonly Float64Array[];
  readonly #work: Workspace;
  /** By position: the values of the feature in hand. */
  readonly #values: Float64Array;
  /** By level code plus one, with missing first: its side in the split in hand, or −1. */
  readonly #sides: Int8Array;
  readonly #present: Int32Array;

  constructor(columns: readonly Float64Array[], work: Workspace) {
    this.#columns = columns;
    this.#work = work;
    this.#values = new Float64Array(work.rows.length);
    this.#sides = new Int8Array(work.maxGroups).fill(-1);
    this.#present = new Int32Array(work.maxGroups);
  }

  valueAt(feature: number, row: number): number {
    return this.#columns[feature][row];
  }

  tryFeature(feature: number, start: number, random: Random): boolean {
    return this.#work.nLevels[feature] > 0
      ? this.#tryLevels(feature, start, random)
      : this.#tryNumbers(feature, start, random);
  }

  #tryNumbers(feature: number, start: number, random: Random): boolean {
    const { rows, scorer } = this.#work;
    const column = this.#columns[feature];
    const values = this.#values;
    const { size } = scorer;
    // A loop with no branches lets the reads, which often miss the cache, overlap.
    for (let i = 0; i < size; i++) {
      values[i] = column[rows[start + i]];
    }
    let min = Infinity;
    let max = -Infinity;
    let nMissing = 0;
    for (let i = 0; i < size; i++) {
      const value = values[i];
      min = value < min ? value : min;
      max = value > max ? value : max;
      nMissing += +(value !== value);
    }
    const isPartlyMissing = nMissing > 0 && nMissing < size;
    if (isPartlyMissing) {
      this.#try(feature, Infinity, false);
    }
    if (min < max) {
      const share = random.uniform();
      const drawn = (1 - share) * min + share * max;
      this.#tryBothSides(feature, drawn >= min && drawn < max ? drawn : min, isPartlyMissing);
    }
    return min < max || isPartlyMissing;
  }

  #tryBothSides(feature: number, threshold: number, hasMissing: boolean): void {
    this.#try(feature, threshold, hasMissing ? false : undefined);
    if (hasMissing) {
      const values = this.#values;
      for (let i = 0; i < this.#work.scorer.size; i++) {
        values[i] = Number.isNaN(values[i]) ? -Infinity : values[i];
      }
      this.#try(feature, threshold, true);
    }
  }

  /** Tries a random subset of the node's levels, missing being one of them. */
  #tryLevels(feature: number, start: number, random: Random): boolean {
    const { rows, scorer } = this.#work;
    const column = this.#columns[feature];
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

  #try(feature: number, threshold: number, missingLeft: boolean | undefined): void {
    const { scorer, best } = this.#work;
    const values = this.#values;
    if (scorer.tryThreshold(values, threshold)) {
      const { goesLeft } = best;
      const { size } = scorer;
      best.feature = feature;
      best.threshold = threshold;
      best.missingLeft = missingLeft;
      for (let i = 0; i < size; i++) {
        goesLeft[i] = +(values[i] <= threshold);
      }
    }
  }
}
