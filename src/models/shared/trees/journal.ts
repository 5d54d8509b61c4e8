import type { GrownTree } from './prune.js';
import { valuesOfRanks } from './sparse-columns.js';
import type { TrainingSet } from './training-set.js';
import { TreeBuilder } from './tree-builder.js';

/*
 * The kernel reports the nodes that it closes as one list of numbers. Each begins with its number,
 * its weight and its feature. A leaf has the feature −1, and then its values. A split goes on with
 * its fall in impurity, 1 if missing values go left, and one of:
 *
 *   an exact cut      the ranks on either side
 *   a random cut      the threshold
 *   a set of levels   how many keys go the other way than missing values, and those keys
 */

/** A threshold from the value of rank `below` up to, but not including, that of rank `above`. */
function between(values: Float64Array, below: number, above: number): number {
  if (above === values.length - 1) {
    return Infinity;
  }
  const middle = values[below] / 2 + values[above] / 2;
  return middle >= values[below] && middle < values[above] ? middle : values[below];
}

/** Builds trees from the journals of the kernel `growTree`. */
export class JournalReader {
  readonly #set: TrainingSet;
  readonly #width: number;
  readonly #builder: TreeBuilder;
  readonly #gains: Float64Array;
  /** By feature: the value of each rank, if it is a dense column of ranks. */
  readonly #rankValues: (Float64Array | undefined)[];

  constructor(set: TrainingSet) {
    this.#set = set;
    this.#width = set.nClasses || 1;
    this.#builder = new TreeBuilder(this.#width);
    this.#gains = new Float64Array(set.targets.length);
    this.#rankValues = Array.from(set.nLevels, () => undefined);
    for (const { feature, rankValues } of set.dense) {
      this.#rankValues[feature] = rankValues;
    }
  }

  /** Adds the nodes in the first `length` numbers of `journal` to the tree in hand. */
  read(journal: Float64Array, length: number): void {
    let at = 0;
    while (at < length) {
      const node = journal[at] | 0;
      const feature = journal[at + 2] | 0;
      this.#builder.setWeight(node, journal[at + 1]);
      if (feature < 0) {
        this.#builder.setLeaf(node, journal, at + 3);
        at += 3 + this.#width;
      } else {
        at = this.#readSplit(node, feature, journal, at + 3);
      }
    }
  }

  /** The finished tree. The reader then starts on a new one. */
  build(): GrownTree {
    const tree = this.#builder.build();
    return { tree, gains: this.#gains.slice(0, tree.tests.length) };
  }

  /** Gives where the next node begins. */
  #readSplit(node: number, feature: number, journal: Float64Array, at: number): number {
    const { sparse } = this.#set;
    const values = this.#rankValues[feature] ?? (sparse && valuesOfRanks(sparse, feature));
    const missingLeft = journal[at + 1] === 1;
    const first = journal[at + 2];
    let end = at + 3;
    let left: number;
    if (this.#set.nLevels[feature] > 0) {
      const codes: number[] = [];
      while (codes.length < first) {
        const key = journal[end++] | 0;
        codes.push(values ? values[key] | 0 : key);
      }
      left = this.#builder.splitOnLevels(node, feature, codes, missingLeft);
    } else {
      const threshold = values ? between(values, first | 0, journal[end++] | 0) : first;
      left = this.#builder.splitAt(node, feature, threshold, missingLeft);
    }
    this.#gains[left >> 1] = journal[at];
    return end;
  }
}
