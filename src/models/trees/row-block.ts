import type { RowData, TrainingSet } from './training-set.js';

/** What fits in a core's own cache, beside the scratch space. */
const BLOCK_BYTES = 800_000;
/** A table of only a few blocks is in some cache anyway. */
const MIN_BLOCKS = 4;
/** Smaller nodes have too few levels below them to pay for a copy. */
const MIN_ROWS = 256;
/** All columns are copied, which pays only if this many levels of splits read as many. */
const MAX_LEVELS_TO_PAY = 8;

type Numbers = Int32Array | Float64Array;

function gather(from: Numbers, to: Numbers, rows: Int32Array, start: number, size: number): void {
  for (let i = 0; i < size; i++) {
    to[i] = from[rows[start + i]];
  }
}

/**
 * A compact copy of one node's rows. In a large table they lie far apart, so every read of every
 * node below would miss the cache. The copy changes no result.
 */
export class RowBlock implements RowData {
  readonly columns: readonly Numbers[];
  readonly targets: Float64Array;
  readonly weights: Float64Array;

  constructor(set: TrainingSet, maxFeatures: number) {
    const nColumns = set.columns.length;
    const Column = set.rankValues ? Int32Array : Float64Array;
    const fitting = Math.floor(BLOCK_BYTES / (nColumns * Column.BYTES_PER_ELEMENT + 16));
    const pays =
      set.targets.length >= MIN_BLOCKS * fitting && nColumns <= MAX_LEVELS_TO_PAY * maxFeatures;
    const capacity = pays ? fitting : 0;
    this.columns = pays ? set.columns.map(() => new Column(capacity)) : [];
    this.targets = new Float64Array(capacity);
    this.weights = new Float64Array(capacity);
  }

  /** Whether a node of this size should be copied. */
  suits(size: number): boolean {
    return size <= this.targets.length && size >= MIN_ROWS;
  }

  /** Copies the rows from `rows[start]` on, and puts their new numbers in their place. */
  load(data: RowData, rows: Int32Array, start: number, size: number): void {
    this.columns.forEach((column, j) => gather(data.columns[j], column, rows, start, size));
    gather(data.targets, this.targets, rows, start, size);
    gather(data.weights, this.weights, rows, start, size);
    for (let i = 0; i < size; i++) {
      rows[start + i] = i;
    }
  }
}
