import { FLAG_BITS, leftOf, MISSING_LEFT, ON_LEVELS, type Tree } from './tree.js';

/**
 * Writes a {@link Tree}. It starts with the root, node 0. In any order, give every node its weight,
 * and either split it or make it a leaf. Splits are numbered in the order in which they are made.
 */
export class TreeBuilder {
  readonly #width: number;
  readonly #nodes = [0];
  readonly #weights = [NaN];
  readonly #tests: number[] = [];
  readonly #thresholds: number[] = [];
  readonly #levelSets: number[] = [];
  readonly #values: number[] = [];

  /** `width` is the number of values in a leaf. */
  constructor(width: number) {
    this.#width = width;
  }

  /** Records the training weight that reached `node`. */
  setWeight(node: number, weight: number): void {
    this.#weights[node] = weight;
  }

  /** Makes `node` a leaf with the `width` values that begin at `offset`. */
  setLeaf(node: number, values: ArrayLike<number>, offset = 0): void {
    this.#nodes[node] = ~(this.#values.length / this.#width);
    for (let k = 0; k < this.#width; k++) {
      this.#values.push(values[offset + k]);
    }
  }

  /**
   * Sends values up to `threshold` left, and gives the left child; the right one is the next node.
   * A threshold of Infinity, with missing values going right, parts them from all others.
   */
  splitAt(node: number, feature: number, threshold: number, missingLeft: boolean): number {
    return this.#split(node, (feature << FLAG_BITS) | (missingLeft ? MISSING_LEFT : 0), threshold);
  }

  /** As `splitAt`, but the level `codes` go the other way than missing values and all other levels. */
  splitOnLevels(
    node: number,
    feature: number,
    codes: Iterable<number>,
    missingLeft: boolean,
  ): number {
    const sets = this.#levelSets;
    const offset = sets.push(0) - 1;
    for (const code of codes) {
      const word = offset + 1 + (code >> 5);
      while (sets.length <= word) {
        sets.push(0);
      }
      sets[word] |= 1 << (code & 31);
    }
    sets[offset] = sets.length - offset - 1;
    const flags = ON_LEVELS | (missingLeft ? MISSING_LEFT : 0);
    return this.#split(node, (feature << FLAG_BITS) | flags, offset);
  }

  /** The finished tree. */
  build(): Tree {
    return {
      nodes: new Int32Array(this.#nodes),
      weights: new Float64Array(this.#weights),
      tests: new Int32Array(this.#tests),
      thresholds: new Float64Array(this.#thresholds),
      levelSets: new Int32Array(this.#levelSets),
      width: this.#width,
      values: new Float64Array(this.#values),
    };
  }

  #split(node: number, test: number, threshold: number): number {
    const split = this.#tests.push(test) - 1;
    this.#thresholds.push(threshold);
    this.#nodes[node] = split;
    this.#nodes.push(0, 0);
    this.#weights.push(NaN, NaN);
    return leftOf(split);
  }
}
