import { allRows } from '../../data/rows/rows.js';
import type { Random } from '../../support/random.js';
import type { SparseRows } from '../shared/trees/sparse-rows.js';
import { TreeBuilder } from '../shared/trees/tree-builder.js';
import type { Tree } from '../shared/trees/tree.js';
import { type CellReader, cellReader, type Cells } from '../shared/trees/walk.js';

const EULER_GAMMA = 0.5772156649015329;

interface Cut {
  readonly feature: number;
  readonly threshold: number;
}

/** The mean depth at which random cuts isolate one of `n` rows. */
export function expectedDepth(n: number): number {
  return n <= 2 ? n - 1 : 2 * (Math.log(n - 1) + EULER_GAMMA - (n - 1) / n);
}

/** Grows trees of random cuts. A leaf's value is its depth, plus the depth that its rows would still need. */
export class IsolationGrower {
  readonly #cellAt: CellReader;
  readonly #sparse: SparseRows | undefined;
  /** The columns, of which a node draws without replacement. It is in order between nodes. */
  readonly #untried: Int32Array;
  /** By column: 1 if it is dense, or has an entry in the rows in hand. No other can vary there. */
  readonly #mayVary: Uint8Array;

  constructor(cells: Cells, nColumns: number) {
    this.#cellAt = cellReader(cells);
    this.#sparse = 'csr' in cells ? cells : undefined;
    this.#untried = allRows(nColumns);
    this.#mayVary = new Uint8Array(nColumns).map((_, j) => Number(this.#sparse?.dense.has(j) ?? 1));
  }

  /** A tree on the rows of `sample`. */
  grow(sample: number[], random: Random): Tree {
    const builder = new TreeBuilder(1);
    const maxDepth = Math.ceil(Math.log2(sample.length));
    const grow = (node: number, rows: number[], depth: number): void => {
      builder.setWeight(node, rows.length);
      const cut = depth < maxDepth && rows.length > 1 && this.#randomCut(rows, random);
      if (!cut) {
        builder.setLeaf(node, [depth + expectedDepth(rows.length)]);
        return;
      }
      const left = builder.splitAt(node, cut.feature, cut.threshold, false);
      const sides: number[][] = [[], []];
      rows.forEach((row) =>
        sides[Number(this.#cellAt(row, cut.feature) > cut.threshold)].push(row),
      );
      sides.forEach((side, k) => grow(left + k, side, depth + 1));
    };
    grow(0, sample, 0);
    return builder.build();
  }

  /** A uniform cut in a random column, of those that vary among `rows`. */
  #randomCut(rows: number[], random: Random): Cut | undefined {
    const untried = this.#untried;
    const overwritten: number[] = [];
    let cut: Cut | undefined;
    this.#markEntries(rows, 1);
    for (let left = untried.length; left > 0 && !cut; left--) {
      const drawn = random.integer(left);
      const feature = untried[drawn];
      untried[drawn] = untried[left - 1];
      overwritten.push(drawn);
      cut = this.#mayVary[feature] ? this.#cutOf(feature, rows, random) : undefined;
    }
    this.#markEntries(rows, 0);
    overwritten.forEach((place) => (untried[place] = place));
    return cut;
  }

  #markEntries(rows: number[], mark: number): void {
    if (!this.#sparse) {
      return;
    }
    const { starts, indices } = this.#sparse.csr;
    for (const row of rows) {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        this.#mayVary[indices[at]] = mark;
      }
    }
  }

  #cutOf(feature: number, rows: number[], random: Random): Cut | undefined {
    let low = Infinity;
    let high = -Infinity;
    for (const row of rows) {
      const value = this.#cellAt(row, feature);
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    if (!(low < high)) {
      return undefined;
    }
    const share = random.uniform();
    const threshold = (1 - share) * low + share * high;
    return { feature, threshold: threshold >= low && threshold < high ? threshold : low };
  }
}
