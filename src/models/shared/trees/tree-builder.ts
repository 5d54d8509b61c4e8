import { FLAG_BITS, leftOf, MISSING_LEFT, ON_LEVELS, type Tree } from './tree.js';

const FIRST_CAPACITY = 32;

function enlarged<T extends Int32Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/**
 * Writes a {@link Tree}. It starts with the root, node 0. In any order, give every node its weight,
 * and either split it or make it a leaf. Splits are numbered in the order in which they are made.
 */
export class TreeBuilder {
  readonly #width: number;
  #nodes = new Int32Array(2 * FIRST_CAPACITY + 1);
  #weights = new Float64Array(2 * FIRST_CAPACITY + 1);
  #tests = new Int32Array(FIRST_CAPACITY);
  #thresholds = new Float64Array(FIRST_CAPACITY);
  #values: Float64Array;
  #levelSets: number[] = [];
  #nSplits = 0;
  #nLeaves = 0;

  /** `width` is the number of values in a leaf. */
  constructor(width: number) {
    this.#width = width;
    this.#values = new Float64Array((FIRST_CAPACITY + 1) * width);
  }

  /** Records the training weight that reached `node`. */
  setWeight(node: number, weight: number): void {
    this.#weights[node] = weight;
  }

  /** Makes `node` a leaf with the `width` values that begin at `offset`. */
  setLeaf(node: number, values: ArrayLike<number>, offset = 0): void {
    const leaf = this.#nLeaves++;
    this.#nodes[node] = ~leaf;
    for (let k = 0; k < this.#width; k++) {
      this.#values[leaf * this.#width + k] = values[offset + k];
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

  /** The finished tree. The builder then starts on a new one, in the space that it has. */
  build(): Tree {
    const nSplits = this.#nSplits;
    const tree = {
      nodes: this.#nodes.slice(0, 2 * nSplits + 1),
      weights: this.#weights.slice(0, 2 * nSplits + 1),
      tests: this.#tests.slice(0, nSplits),
      thresholds: this.#thresholds.slice(0, nSplits),
      levelSets: new Int32Array(this.#levelSets),
      width: this.#width,
      values: this.#values.slice(0, (nSplits + 1) * this.#width),
    };
    this.#levelSets = [];
    this.#nSplits = 0;
    this.#nLeaves = 0;
    return tree;
  }

  #split(node: number, test: number, threshold: number): number {
    const split = this.#nSplits++;
    if (split === this.#tests.length) {
      this.#reserve(2 * split);
    }
    this.#tests[split] = test;
    this.#thresholds[split] = threshold;
    this.#nodes[node] = split;
    return leftOf(split);
  }

  #reserve(nSplits: number): void {
    this.#nodes = enlarged(this.#nodes, 2 * nSplits + 1);
    this.#weights = enlarged(this.#weights, 2 * nSplits + 1);
    this.#tests = enlarged(this.#tests, nSplits);
    this.#thresholds = enlarged(this.#thresholds, nSplits);
    this.#values = enlarged(this.#values, (nSplits + 1) * this.#width);
  }
}
