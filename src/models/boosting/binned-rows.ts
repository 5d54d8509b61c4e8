import type { FitContext } from '../../core/context.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import { addRows, HistogramHelpers, type RowAddresses } from './histogram-helpers.js';
import { type BinLayout, binIn, firstCode, LANES, strideOf } from './layout.js';

const MAX_CODES = 256;

/** A stretch of {@link BinnedRows.order}. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

function bytesIn(workspace: Workspace, length: number): Uint8Array {
  const { buffer, byteOffset } = workspace.vector(Math.ceil(length / 8));
  return new Uint8Array(buffer, byteOffset, length);
}

function integersIn(workspace: Workspace, values: readonly number[]): Int32Array {
  const array = workspace.integers(values.length);
  array.set(values);
  return array;
}

/** The training rows as codes in a workspace, with the kernels that sum and part them. */
export class BinnedRows {
  readonly workspace: Workspace;
  readonly layout: BinLayout;
  readonly nRows: number;
  /** The codes, bundle after bundle. */
  readonly columns: Uint8Array;
  /** The rows, arranged so that those of a node lie together. */
  readonly order: Int32Array;
  /** Each holds a gradient and a hessian for every bin. */
  readonly histograms: readonly Float64Array[];
  /** Undefined unless other threads may help. */
  readonly helpers: HistogramHelpers | undefined;
  readonly #spare: Int32Array;
  readonly #addresses: RowAddresses;
  readonly #moves: Int32Array;
  readonly #goesLeft: Uint8Array;

  /** The room that it takes in a workspace. Each helper counts as one more histogram. */
  static size({ sizes, moves, nBins }: BinLayout, nRows: number, nHistograms: number): number {
    const small = sizes.length + moves.length + MAX_CODES;
    return 2 * Math.ceil((sizes.length * nRows) / 8) + nRows + 2 * nBins * nHistograms + small;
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
    this.columns = bytesIn(workspace, layout.sizes.length * nRows);
    this.order = workspace.integers(nRows);
    this.#spare = workspace.integers(nRows);
    this.#addresses = {
      nRows,
      nBundles: layout.sizes.length,
      order: this.order.byteOffset,
      slabs: bytesIn(workspace, this.columns.length).byteOffset,
      starts: integersIn(workspace, layout.starts).byteOffset,
    };
    this.helpers =
      nHelpers > 0 ? new HistogramHelpers(workspace, this.#addresses, ofHelpers) : undefined;
    this.#moves = integersIn(workspace, layout.moves);
    this.#goesLeft = bytesIn(workspace, MAX_CODES);
  }

  /** Copies the finished `columns` to the slabs. */
  async fillSlabs(context: FitContext): Promise<void> {
    const { nRows, nBundles, slabs } = this.#addresses;
    for (let bundle = 0; bundle < nBundles; bundle += LANES) {
      const from = this.columns.byteOffset + bundle * nRows;
      const to = slabs + firstCode(bundle, nRows);
      this.workspace.kernels.interleaveCodes(nRows, from, to, strideOf(bundle, nBundles));
      await context.pause();
    }
  }

  /** Makes `histogram` that of the `pairs` of some rows. */
  sum({ start, end }: Span, pairs: Float64Array, histogram: Float64Array): void {
    const { kernels } = this.workspace;
    const to = histogram.fill(0).byteOffset;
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

  /** Moves the rows whose bin of `feature` has a 1 in `isLeft` to the front, and gives their end. */
  partition({ start, end }: Span, feature: number, isLeft: Uint8Array): number {
    if (start === end) {
      return start;
    }
    const place = this.layout.features[feature];
    const size = this.layout.sizes[place.bundle];
    if (size === place.size) {
      this.#goesLeft.set(isLeft);
    } else {
      for (let code = 0; code < size; code++) {
        this.#goesLeft[code] = isLeft[binIn(code, place)];
      }
    }
    const nLeft = this.workspace.kernels.partitionRows(
      end - start,
      this.#addressOf(start),
      this.columns.byteOffset + place.bundle * this.nRows,
      this.#goesLeft.byteOffset,
      this.#spare.byteOffset,
    );
    return start + nLeft;
  }

  /** Adds `value` to the margins of some rows. */
  add({ start, end }: Span, value: number, margins: Float64Array): void {
    const { kernels } = this.workspace;
    kernels.addToRows(end - start, this.#addressOf(start), value, margins.byteOffset);
  }

  #addressOf(place: number): number {
    return this.order.byteOffset + 4 * place;
  }
}
