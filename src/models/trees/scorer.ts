import type { RowData } from './training-set.js';

/** The gain of no split. Real gains are never negative, so a split that gains nothing beats it. */
export const NO_GAIN = -1;

/** Gains closer than this share of a node's impurity are a tie, so rounding never picks the split. */
export const TIE_SHARE = 1e-12;

/**
 * Judges splits of one node by their gain: the fall in impurity times weight. It knows the node's
 * rows by their positions, from 0 to `size` − 1.
 */
export interface Scorer {
  /** The node's rows. */
  readonly size: number;
  readonly weight: number;
  readonly isPure: boolean;
  /** What the node predicts as a leaf. */
  readonly values: Float64Array;
  /** The gain that a split must exceed to be the node's best so far. */
  readonly bar: number;
  /** The gain of the node's best split so far, or {@link NO_GAIN}. */
  readonly gain: number;
  /** The weight that the best split so far puts before its cut. */
  readonly leftWeight: number;
  /** The node's impurity times its weight. No split gains more. */
  readonly impurity: number;
  /** Takes up the node whose rows are `rows[start]` to `rows[end − 1]`. */
  open(rows: Int32Array, start: number, end: number, data: RowData): void;
  /**
   * Tries a cut wherever `keys` changes along the positions in `order`. If one is the best split so
   * far, gives the number of rows before it, and otherwise 0.
   */
  scan(order: Int32Array, keys: Int32Array): number;
  /** Whether sending left the positions with `values` up to `threshold` is the best split so far. */
  tryThreshold(values: Float64Array, threshold: number): boolean;
  /** Scores the groups of positions so that a good split of them is a cut in the order of scores. */
  scoreGroups(groups: Int32Array, nGroups: number, scores: Float64Array): void;
}
