import type { BinnedRows, Span } from './binned-rows.js';
import { BYTE_BINS } from './bins.js';
import { BIN_BITS, binCount, entryCount, type SparseBins } from './sparse-bins.js';

const ENTRY_BYTES = 8;
const BIN_MASK = BYTE_BINS - 1;

/**
 * The entries of the sparse features, arranged so that those of a node lie together, feature after
 * feature. A node keeps no histogram of them, which would be mostly empty. Its search passes over
 * its entries instead, and sums a histogram only for a feature that might give the best split.
 */
export class SparseEntries {
  readonly bins: SparseBins;
  /** That of the last feature summed. */
  readonly histogram: Float64Array;
  readonly #rows: BinnedRows;
  readonly #entries: Int32Array;
  readonly #spare: number;

  /** The room that it takes in a workspace. */
  static size(bins: SparseBins): number {
    return 2 * entryCount(bins) + 2 * BYTE_BINS;
  }

  constructor(rows: BinnedRows, bins: SparseBins) {
    const { workspace } = rows;
    this.bins = bins;
    this.#rows = rows;
    this.histogram = workspace.vector(2 * BYTE_BINS);
    this.#entries = workspace.integers(2 * entryCount(bins));
    this.#spare = workspace.scratch(entryCount(bins)).byteOffset;
  }

  /** Gives the entries of the root, whose rows are the first `nSampled`. */
  startTree(nSampled: number): Span {
    const { nRows } = this.#rows;
    const all = { start: 0, end: entryCount(this.bins) };
    this.#entries.set(this.bins.entries.subarray(0, this.#entries.length));
    const end =
      nSampled < nRows ? this.partition(all, { start: 0, end: nRows }, nSampled) : all.end;
    return { start: 0, end };
  }

  /** The feature of an entry. */
  featureAt(entry: number): number {
    return this.#entries[2 * entry + 1] >>> BIN_BITS;
  }

  /**
   * From `start` on, the first entry of a candidate that might beat the score in `search`, or else
   * of a feature from `limit` on.
   */
  skipHopeless(
    start: number,
    end: number,
    limit: number,
    pairs: Float64Array,
    isCandidate: Uint8Array,
    search: Float64Array,
  ): number {
    const nSkipped = this.#rows.workspace.kernels.countHopeless(
      end - start,
      this.#addressOf(start),
      limit,
      pairs.byteOffset,
      isCandidate.byteOffset,
      search.byteOffset,
    );
    return start + nSkipped;
  }

  /** Makes `histogram` that of the feature whose entries begin at `start`, and gives their end. */
  sum(start: number, end: number, pairs: Float64Array, search: Float64Array): number {
    const feature = this.featureAt(start);
    const nSummed = this.#rows.workspace.kernels.sumFeature(
      end - start,
      this.#addressOf(start),
      pairs.byteOffset,
      search.byteOffset,
      binCount(this.bins, feature),
      this.bins.fillBins[feature],
      this.histogram.byteOffset,
    );
    return start + nSummed;
  }

  /** Writes the `sides` of the rows in `spans`, by their bins of a feature. Other sides are spoilt. */
  writeSides(spans: readonly Span[], feature: number, isLeft: Uint8Array): void {
    const { entries, entryStarts, fillBins } = this.bins;
    const { sides } = this.#rows;
    for (const span of spans) {
      this.#rows.setSides(span, isLeft[fillBins[feature]]);
    }
    for (let entry = entryStarts[feature]; entry < entryStarts[feature + 1]; entry++) {
      sides[entries[2 * entry]] = isLeft[entries[2 * entry + 1] & BIN_MASK];
    }
  }

  /** Parts the entries of `rows`, as those were parted at `middle`, and gives the end of the left. */
  partition({ start, end }: Span, rows: Span, middle: number): number {
    if (start === end) {
      return start;
    }
    const { sides, workspace } = this.#rows;
    this.#rows.setSides({ start: rows.start, end: middle }, 1);
    this.#rows.setSides({ start: middle, end: rows.end }, 0);
    const first = this.#addressOf(start);
    return (
      start + workspace.kernels.partitionEntries(end - start, first, sides.byteOffset, this.#spare)
    );
  }

  #addressOf(entry: number): number {
    return this.#entries.byteOffset + ENTRY_BYTES * entry;
  }
}
