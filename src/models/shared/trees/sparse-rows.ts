import { type CsrMatrix, csrTakeRows } from '../../../numerics/arrays/csr.js';

/** A sparse table as trees read it. */
export interface SparseRows {
  /** It has the table's full width, and no entries in dense columns. */
  readonly csr: CsrMatrix;
  /** By column: the value of its unstored cells, if any is not 0. */
  readonly fills: Float64Array | undefined;
  /** The dense columns by their position: numbers or level codes, with NaN for missing values. */
  readonly dense: ReadonlyMap<number, Float64Array>;
}

/** The rows from `first` up to `end`. */
export function sliceRows(
  { csr, fills, dense }: SparseRows,
  first: number,
  end: number,
): SparseRows {
  const rows = new Int32Array(end - first).map((_, i) => first + i);
  const columns = new Map([...dense].map(([j, column]) => [j, column.subarray(first, end)]));
  return { csr: csrTakeRows(csr, rows), fills, dense: columns };
}

/** Lays the rows of a sparse table out in full, one at a time, at the cost of their stored cells. */
export class RowReader {
  readonly #source: SparseRows;
  readonly #densePositions: readonly number[];
  readonly #denseColumns: readonly Float64Array[];
  readonly #cells: Float64Array;
  #row = 0;

  constructor(source: SparseRows) {
    this.#source = source;
    this.#densePositions = [...source.dense.keys()];
    this.#denseColumns = [...source.dense.values()];
    this.#cells = source.fills?.slice() ?? new Float64Array(source.csr.columns);
  }

  /** All cells of a row, in an array that the next call overwrites. */
  read(row: number): Float64Array {
    const { csr, fills } = this.#source;
    const { starts, indices, values } = csr;
    const cells = this.#cells;
    for (let at = starts[this.#row], end = starts[this.#row + 1]; at < end; at++) {
      cells[indices[at]] = fills ? fills[indices[at]] : 0;
    }
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
      cells[indices[at]] = values[at];
    }
    for (let k = 0; k < this.#denseColumns.length; k++) {
      cells[this.#densePositions[k]] = this.#denseColumns[k][row];
    }
    this.#row = row;
    return cells;
  }
}

/** One cell, found by bisecting its row. */
export function cellAt({ csr, fills, dense }: SparseRows, row: number, column: number): number {
  const { starts, indices, values } = csr;
  let low = starts[row];
  let high = starts[row + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (indices[middle] === column) {
      return values[middle];
    }
    if (indices[middle] < column) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return dense.get(column)?.[row] ?? fills?.[column] ?? 0;
}
