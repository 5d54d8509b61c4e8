import { allRows } from '../../data/rows/rows.js';

/** The numbers below `n`, in groups that can be joined. */
export class DisjointSets {
  readonly #parents: Int32Array;

  constructor(n: number) {
    this.#parents = allRows(n);
  }

  /** The least member of the group of `item`. */
  find(item: number): number {
    const parents = this.#parents;
    let at = item;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** Joins two groups, and gives the least member of the whole. */
  join(a: number, b: number): number {
    const first = this.find(a);
    const second = this.find(b);
    this.#parents[Math.max(first, second)] = Math.min(first, second);
    return Math.min(first, second);
  }

  /** For each item, the least member of its group. */
  groups(): Int32Array {
    return this.#parents.map((_, item) => this.find(item));
  }
}
