import type { Random } from '../../support/random.js';
import type { Scorer } from './scorer.js';
import type { RowData } from './training-set.js';

/** The best split of the open node so far. */
export class Split {
  feature = -1;
  /** Unused for a split on levels. */
  threshold = NaN;
  /** Where missing values go. Undefined if the node has none, or the split is on levels. */
  missingLeft: boolean | undefined;
  /** By position in the node: 1 for a row that goes left, else 0. */
  readonly goesLeft: Uint8Array;

  constructor(nRows: number) {
    this.goesLeft = new Uint8Array(nRows);
  }
}

/** What a splitter works with. */
export interface Workspace {
  /** The rows of the tree, those of each node together and ascending. */
  readonly rows: Int32Array;
  /** What the open node's rows refer to: the whole training set, or a block of it. */
  data: RowData;
  /** For each column: its number of levels if it is `Multiclass`, else 0. */
  readonly nLevels: Int32Array;
  /** The most levels, missing included, that the rows can have in such a column. */
  readonly maxGroups: number;
  readonly scorer: Scorer;
  readonly best: Split;
}

/** A way to propose splits. */
export interface Splitter {
  /**
   * Tries one feature in the open node, whose rows begin at `start`, and records a split that beats
   * the best. Gives false if the feature is constant there.
   */
  tryFeature(feature: number, start: number, random: Random): boolean;
  /** Completes the record of the best split, once all features are tried. */
  settle(start: number): void;
  /** A number or level code, or NaN. */
  valueAt(feature: number, row: number): number;
}
