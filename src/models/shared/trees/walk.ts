import { cellAt, type SparseRows } from './sparse-rows.js';
import type { Tree } from './tree.js';

/** Columns as trees read them. */
export type Columns = readonly Float64Array[];

/** A table as trees read it. */
export type Cells = Columns | SparseRows;

/** Gives the cell in a row and a column. */
export type CellReader = (row: number, column: number) => number;

/** Reads single cells, for work that needs only a few of each row. */
export function cellReader(cells: Cells): CellReader {
  return 'csr' in cells
    ? (row, column) => cellAt(cells, row, column)
    : (row, column) => cells[column][row];
}

/** Trees to walk, and where their leaves go: from `offsetOf(t)` on among a row's `stride` sums. */
export interface Walk<Source extends Cells = Columns> {
  readonly trees: readonly Tree[];
  readonly columns: Source;
  /** A list of rows, or the number of all rows. */
  readonly rows: Int32Array | number;
  readonly sums: Float64Array;
  readonly stride: number;
  offsetOf(t: number): number;
}

/** How many rows a walk takes. */
export function rowCount({ rows }: Walk<Cells>): number {
  return typeof rows === 'number' ? rows : rows.length;
}

/** Some of a walk's rows, which the kernel holds side by side. */
export class Chunk {
  readonly size: number;
  readonly #first: number;
  readonly #rows: Int32Array | undefined;

  constructor(walk: Walk, first: number, capacity: number) {
    this.size = Math.min(capacity, rowCount(walk) - first);
    this.#first = first;
    this.#rows = typeof walk.rows === 'number' ? undefined : walk.rows.subarray(first);
  }

  /** Copies its rows, of `width` numbers each, from `all` to `own`. */
  read(all: Float64Array, width: number, own: Float64Array): void {
    const rows = this.#rows;
    if (!rows) {
      own.set(all.subarray(this.#first * width, (this.#first + this.size) * width));
      return;
    }
    for (let k = 0; k < width; k++) {
      for (let i = 0; i < this.size; i++) {
        own[i * width + k] = all[rows[i] * width + k];
      }
    }
  }

  /** The reverse of `read`. */
  write(all: Float64Array, width: number, own: Float64Array): void {
    const rows = this.#rows;
    if (!rows) {
      all.set(own.subarray(0, this.size * width), this.#first * width);
      return;
    }
    for (let k = 0; k < width; k++) {
      for (let i = 0; i < this.size; i++) {
        all[rows[i] * width + k] = own[i * width + k];
      }
    }
  }
}

/** The walk's rows, `capacity` at a time. */
export function chunksOf(walk: Walk, capacity: number): Chunk[] {
  const length = Math.ceil(rowCount(walk) / capacity);
  return Array.from({ length }, (_, k) => new Chunk(walk, k * capacity, capacity));
}
