import type { FitContext } from '../../core/context.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import { type BinnedColumn, BYTE_BINS, isWide } from './bins.js';
import { addRows, BLOCK_SIZE, HistogramHelpers, type RowAddresses } from './histogram-helpers.js';
import {
  type BinLayout,
  binIn,
  firstCode,
  LANES,
  type Placement,
  strideOf,
  writeCodes,
  writePadding,
} from './layout.js';

const N_MASKS = 16;

/** A stretch of {@link BinnedRows.order}. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A new array of zeros. Eight of them take the room of one number. */
export function bytesIn(workspace: Workspace, length: number): Uint8Array {
  const { buffer, byteOffset } = workspace.vector(Math.ceil(length / 8));
  return new Uint8Array(buffer, byteOffset, length);
}

function integersIn(workspace: Workspace, values: readonly number[]): Int32Array {
  const array = workspace.integers(values.length);
  array.set(values);
  return array;
}

/** For each mask of four bits: the swizzle that moves the 32-bit lanes that it has to the front. */
function swizzlesIn(workspace: Workspace): Int32Array {
  const swizzles = workspace.integers(4 * N_MASKS);
  for (let mask = 0; mask < N_MASKS; mask++) {
    const lanes = [0, 1, 2, 3].filter((lane) => mask & (1 << lane));
    const bytes = lanes.map((lane) => 0x03020100 + lane * 0x04040404);
    swizzles.set(bytes, 4 * mask);
  }
  return swizzles;
}

/** The training rows as codes in a workspace, with the kernels that sum and part them. */
export class BinnedRows {
  readonly workspace: Workspace;
  readonly layout: BinLayout;
  readonly nRows: number;
  /** The rows, arranged so that those of a node lie together. */
  readonly order: Int32Array;
  /** For each row of the node that is being parted: 1 if it goes left. */
  readonly sides: Uint8Array;
  /** Each holds a gradient and a hessian for every bin. */
  readonly histograms: readonly Float64Array[];
  /** Undefined unless other threads may help. */
  readonly helpers: HistogramHelpers | undefined;
  /** The codes, bundle after bundle. */
  readonly #columns: Uint8Array;
  readonly #wideColumns: Int32Array;
  readonly #spare: Int32Array;
  readonly #addresses: RowAddresses;
  readonly #moves: Int32Array;
  readonly #goesLeft: Uint8Array;
  readonly #swizzles: Int32Array;

  /** The room that it takes in a workspace. Each helper counts as one more histogram. */
  static size(layout: BinLayout, nRows: number, nHistograms: number): number {
    const { sizes, wideStarts, moves, nBins } = layout;
    const bytesPerRow = 2 * sizes.length + 4 * wideStarts.length + 9;
    const small = sizes.length + moves.length + BYTE_BINS;
    return Math.ceil((bytesPerRow * nRows) / 8) + (2 * nBins + BLOCK_SIZE) * nHistograms + small;
  }

  constructor(
    workspace: Workspace,
    layout: BinLayout,
    nRows: number,
    nHistograms: number,
    nHelpers: number,
  ) {
    this.workspace = workspace;
    this.layout = layout;
    this.nRows = nRows;
    this.histograms = Array.from({ length: nHistograms }, () => workspace.vector(2 * layout.nBins));
    const ofHelpers = Array.from({ length: nHelpers }, () => workspace.vector(2 * layout.nBins));
    const blocks = workspace.scratch((1 + nHelpers) * BLOCK_SIZE).byteOffset;
    this.#swizzles = swizzlesIn(workspace);
    this.#columns = bytesIn(workspace, layout.sizes.length * nRows);
    this.#wideColumns = workspace.integers(layout.wideStarts.length * nRows);
    this.sides = bytesIn(workspace, nRows);
    this.order = workspace.integers(nRows);
    this.#spare = workspace.integers(nRows);
    this.#addresses = {
      nRows,
      nBundles: layout.sizes.length,
      order: this.order.byteOffset,
      slabs: bytesIn(workspace, this.#columns.length).byteOffset,
      starts: integersIn(workspace, layout.starts).byteOffset,
      blocks,
      wideCodes: this.#wideColumns.byteOffset,
      wideStarts: layout.wideStarts,
    };
    this.helpers =
      nHelpers > 0 ? new HistogramHelpers(workspace, this.#addresses, ofHelpers) : undefined;
    this.#moves = integersIn(workspace, layout.moves);
    this.#goesLeft = bytesIn(workspace, BYTE_BINS);
  }

  /** Takes in the codes of the layout's features. */
  async fill(columns: readonly BinnedColumn[], context: FitContext): Promise<void> {
    const { nRows, nBundles, slabs } = this.#addresses;
    for (const [j, place] of this.layout.features.entries()) {
      if (isWide(place)) {
        this.#wideColumns.set(columns[j].codes, place.bundle * nRows);
      } else {
        writeCodes(this.#columns, place, columns[j]);
      }
      await context.pause();
    }
    writePadding(this.#columns, this.layout, nRows);
    for (let bundle = 0; bundle < nBundles; bundle += LANES) {
      const from = this.#columns.byteOffset + bundle * nRows;
      const to = slabs + firstCode(bundle, nRows);
      this.workspace.kernels.interleaveCodes(nRows, from, to, strideOf(bundle, nBundles));
      await context.pause();
    }
  }

  /** Makes `histogram` that of the `pairs` of some rows. */
  sum({ start, end }: Span, pairs: Float64Array, histogram: Float64Array): void {
    const { kernels } = this.workspace;
    const to = histogram.byteOffset;
    kernels.clearBins(this.layout.nBins, to);
    if (!this.helpers?.addRows(start, end, pairs.byteOffset, histogram)) {
      addRows(kernels, this.#addresses, start, end, pairs.byteOffset, to);
    }
    kernels.spreadBins(this.#moves.length / 2, this.#moves.byteOffset, to);
  }

  /** The gradient and hessian of all the rows in a histogram. */
  totalOf(histogram: Float64Array): [number, number] {
    let gradient = 0;
    let hessian = 0;
    for (let bin = 0; bin < this.layout.sizes[0]; bin++) {
      gradient += histogram[2 * bin];
      hessian += histogram[2 * bin + 1];
    }
    return [gradient, hessian];
  }

  /** Moves the rows whose bin of a feature has a 1 in `isLeft` to the front, and gives their end. */
  partition(span: Span, place: Placement, isLeft: Uint8Array): number {
    if (span.start === span.end) {
      return span.start;
    }
    const first = place.bundle * this.nRows;
    if (isWide(place)) {
      for (let i = span.start; i < span.end; i++) {
        this.sides[this.order[i]] = isLeft[this.#wideColumns[first + this.order[i]]];
      }
      return this.partitionBySides(span);
    }
    const size = this.layout.sizes[place.bundle];
    if (size === place.size) {
      this.#goesLeft.set(isLeft.subarray(0, size));
    } else {
      for (let code = 0; code < size; code++) {
        this.#goesLeft[code] = isLeft[binIn(code, place)];
      }
    }
    return this.#partitionBy(span, this.#columns.byteOffset + first);
  }

  /** Moves the rows that have a 1 in `sides` to the front, and gives their end. */
  partitionBySides(span: Span): number {
    this.#goesLeft[0] = 0;
    this.#goesLeft[1] = 1;
    return this.#partitionBy(span, this.sides.byteOffset);
  }

  /** Writes `side` to the `sides` of some rows. */
  setSides({ start, end }: Span, side: number): void {
    const { order, sides } = this;
    for (let i = start; i < end; i++) {
      sides[order[i]] = side;
    }
  }

  /** Adds `value` to the margins of some rows. */
  add({ start, end }: Span, value: number, margins: Float64Array): void {
    const { kernels } = this.workspace;
    kernels.addToRows(end - start, this.#addressOf(start), value, margins.byteOffset);
  }

  #partitionBy({ start, end }: Span, codes: number): number {
    const nLeft = this.workspace.kernels.partitionRows(
      end - start,
      this.#addressOf(start),
      codes,
      this.#goesLeft.byteOffset,
      this.#swizzles.byteOffset,
      this.#spare.byteOffset,
    );
    return start + nLeft;
  }

  #addressOf(place: number): number {
    return this.order.byteOffset + 4 * place;
  }
}
