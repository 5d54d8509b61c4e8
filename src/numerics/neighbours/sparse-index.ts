// Compares one row with many sparse ones, at a cost that follows the cells that they share.
// Sums are taken over offsets: cells less the fills of their columns, which are mostly 0.
import { type CsrMatrix, csrMultiply, csrTranspose } from '../arrays/csr.js';
import { dot } from '../arrays/vector.js';
import { offsetsFrom, type Points, type SparsePoints, SparseRow } from './points.js';

/** Sorting the cells by column costs about as much as so many passes over the rows. */
const PASSES_PER_TRANSPOSE = 8;
/** A sum that is a smaller share of its terms has lost too many digits, and is taken directly. */
const LEAST_SHARE = 1e-5;

/** For each row, the sum of its magnitudes, or else of its squares. */
export function rowSums({ rows, starts, values }: CsrMatrix, isManhattan: boolean): Float64Array {
  const sums = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      total += isManhattan ? Math.abs(values[at]) : values[at] * values[at];
    }
    sums[i] = total;
  }
  return sums;
}

function addProducts(byColumn: CsrMatrix, column: number, x: number, out: Float64Array): void {
  const { starts, indices, values } = byColumn;
  const end = starts[column + 1];
  for (let at = starts[column]; at < end; at++) {
    out[indices[at]] += x * values[at];
  }
}

function addOverlaps(byColumn: CsrMatrix, column: number, x: number, out: Float64Array): void {
  const { starts, indices, values } = byColumn;
  const end = starts[column + 1];
  for (let at = starts[column]; at < end; at++) {
    out[indices[at]] += (Math.abs(x) + Math.abs(values[at]) - Math.abs(x - values[at])) / 2;
  }
}

/** An inverted index: for each column, the points that store a cell in it. */
export class SparseIndex {
  /** For each point, the separation of its offsets from 0. */
  readonly sizes: Float64Array;
  readonly #points: SparsePoints;
  readonly #isManhattan: boolean;
  readonly #fills: Float64Array;
  readonly #offsets: CsrMatrix;
  /** For each point, the product of its offsets with the fills. Undefined without fills. */
  readonly #withFills: Float64Array | undefined;
  readonly #fillSquare: number;
  #byColumn: CsrMatrix | undefined;
  #passes = 0;

  /** Separations are Manhattan distances, or else squared Euclidean ones. */
  constructor(points: SparsePoints, isManhattan = false) {
    this.#points = points;
    this.#isManhattan = isManhattan;
    this.#fills = points.fills ?? new Float64Array(points.columns);
    this.#offsets = offsetsFrom(points, this.#fills);
    this.#withFills = points.fills && csrMultiply(this.#offsets, points.fills);
    this.#fillSquare = dot(this.#fills, this.#fills);
    this.sizes = rowSums(this.#offsets, isManhattan);
  }

  /** A reader of these rows in the form that the other methods take. */
  readerOf(queries: Points): SparseRow {
    return new SparseRow(queries, this.#fills);
  }

  /** The separation of a row from a point, with the bits of a plain loop over all columns. */
  separation(row: SparseRow, point: number): number {
    const { columns, starts, indices, values } = this.#points;
    const fills = this.#fills;
    const end = starts[point + 1];
    let total = 0;
    for (let own = 0, at = starts[point]; own < row.length || at < end;) {
      const ofRow = own < row.length ? row.indices[own] : columns;
      const ofPoint = at < end ? indices[at] : columns;
      const x = ofRow <= ofPoint ? row.values[own++] : fills[ofPoint];
      const y = ofPoint <= ofRow ? values[at++] : fills[ofRow];
      total += this.#isManhattan ? Math.abs(x - y) : (x - y) * (x - y);
    }
    return total;
  }

  /**
   * Writes what each point shares with a row, and gives the row's size. But for rounding, their
   * separation is the sum of their sizes less twice that.
   */
  overlaps(row: SparseRow, out: Float64Array): number {
    const fills = this.#fills;
    const isScan = !this.#isManhattan && ++this.#passes <= PASSES_PER_TRANSPOSE;
    const spread = isScan ? new Float64Array(fills.length) : undefined;
    let size = 0;
    out.fill(0);
    for (let at = 0; at < row.length; at++) {
      const column = row.indices[at];
      const x = row.values[at] - fills[column];
      size += this.#isManhattan ? Math.abs(x) : x * x;
      if (spread) {
        spread[column] = x;
      } else {
        this.#byColumn ??= csrTranspose(this.#offsets);
        (this.#isManhattan ? addOverlaps : addProducts)(this.#byColumn, column, x, out);
      }
    }
    if (spread) {
      csrMultiply(this.#offsets, spread, out);
    }
    return size;
  }

  /** Writes the separation of a row from each point, right to about ten digits. */
  separations(row: SparseRow, out: Float64Array): void {
    const { sizes } = this;
    const size = this.overlaps(row, out);
    for (let point = 0; point < sizes.length; point++) {
      const both = size + sizes[point];
      const expanded = both - 2 * out[point];
      out[point] = expanded > LEAST_SHARE * both ? expanded : this.separation(row, point);
    }
  }

  /** Writes the dot product of a row with each point. Not for a Manhattan index. */
  products(row: SparseRow, out: Float64Array): void {
    this.overlaps(row, out);
    const withFills = this.#withFills;
    if (withFills) {
      const own = this.#fillSquare + this.#rowWithFills(row);
      for (let point = 0; point < withFills.length; point++) {
        out[point] += own + withFills[point];
      }
    }
  }

  /** The dot product of a row with itself. */
  squaredLength({ indices, values, length }: SparseRow): number {
    const fills = this.#fills;
    let ofStored = 0;
    let ofRest = this.#fillSquare;
    for (let at = 0; at < length; at++) {
      ofStored += values[at] * values[at];
      ofRest -= fills[indices[at]] * fills[indices[at]];
    }
    if (ofStored + ofRest >= LEAST_SHARE * this.#fillSquare) {
      return ofStored + ofRest;
    }
    const cells = fills.slice();
    values.subarray(0, length).forEach((value, at) => (cells[indices[at]] = value));
    return dot(cells, cells);
  }

  /** The dot product of each point with itself. Not for a Manhattan index. */
  squaredLengths(): Float64Array {
    if (!this.#withFills) {
      return this.sizes;
    }
    const row = this.readerOf(this.#points);
    return this.sizes.map((_, point) => this.squaredLength(row.read(point)));
  }

  #rowWithFills({ indices, values, length }: SparseRow): number {
    const fills = this.#fills;
    let total = 0;
    for (let at = 0; at < length; at++) {
      total += (values[at] - fills[indices[at]]) * fills[indices[at]];
    }
    return total;
  }
}
