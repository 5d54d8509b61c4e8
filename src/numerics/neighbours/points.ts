// Rows between which distances are measured, stored densely or sparsely.
import { type CsrMatrix, csrTakeRows } from '../arrays/csr.js';
import { matrix, type Matrix, rowBlock, takeMatrixRows } from '../arrays/matrix.js';
import { sum } from '../statistics/statistics.js';

/** Sparse rows. A cell that is not stored holds the fill of its column, or without fills 0. */
export interface SparsePoints extends CsrMatrix {
  readonly fills?: Float64Array;
}

/** Rows in either storage. */
export type Points = Matrix | SparsePoints;

/** Whether the rows are stored sparsely. */
export function areSparse(points: object): points is SparsePoints {
  return 'starts' in points;
}

/** A copy of these rows, in the same storage. */
export function takePoints(points: SparsePoints, rows: Int32Array): SparsePoints;
export function takePoints(points: Points, rows: Int32Array): Points;
export function takePoints(points: Points, rows: Int32Array): Points {
  return areSparse(points)
    ? { ...points, ...csrTakeRows(points, rows) }
    : takeMatrixRows(points, rows);
}

/** Up to `count` rows from `first`, as a view. */
export function pointBlock(points: Points, first: number, count: number): Points {
  if (!areSparse(points)) {
    return rowBlock(points, first, count);
  }
  const end = Math.min(points.rows, first + count);
  const [from, to] = [points.starts[first], points.starts[end]];
  return {
    ...points,
    rows: end - first,
    starts: points.starts.slice(first, end + 1).map((start) => start - from),
    indices: points.indices.subarray(from, to),
    values: points.values.subarray(from, to),
  };
}

/** The rows with every cell written out. The caller sees to it that they are few enough. */
export function densePoints(points: Points): Matrix {
  if (!areSparse(points)) {
    return points;
  }
  const { rows, columns, starts, indices, values, fills } = points;
  const dense = matrix(rows, columns);
  for (let i = 0; i < rows; i++) {
    dense.data.set(fills ?? [], i * columns);
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      dense.data[i * columns + indices[at]] = values[at];
    }
  }
  return dense;
}

/** The mean number of cells that a row stores. */
export function storedWidth(points: Points): number {
  return areSparse(points) ? Math.ceil(points.values.length / (points.rows || 1)) : points.columns;
}

/** The columns in which a row can differ from `fills` without a stored cell that says so. */
function columnsApart(points: Points, fills: Float64Array): Int32Array {
  const own = areSparse(points) ? (points.fills ?? new Float64Array(points.columns)) : undefined;
  const apart: number[] = [];
  for (let j = 0; j < points.columns; j++) {
    if (!own || own[j] !== fills[j]) {
      apart.push(j);
    }
  }
  return Int32Array.from(apart);
}

/** Reads one row at a time, from either storage, as the cells in which it differs from `fills`. */
export class SparseRow {
  /** The first `length` columns, ascending, and their cells. */
  readonly indices: Int32Array;
  readonly values: Float64Array;
  length = 0;
  readonly #points: Points;
  readonly #fills: Float64Array;
  readonly #apart: Int32Array;

  constructor(points: Points, fills: Float64Array) {
    this.indices = new Int32Array(points.columns);
    this.values = new Float64Array(points.columns);
    this.#points = points;
    this.#fills = fills;
    this.#apart = columnsApart(points, fills);
  }

  /** Becomes row `i`. */
  read(i: number): this {
    const points = this.#points;
    this.length = 0;
    if (areSparse(points)) {
      this.#readSparse(points, i);
      return this;
    }
    for (let j = 0; j < points.columns; j++) {
      this.#add(j, points.data[i * points.columns + j]);
    }
    return this;
  }

  #readSparse({ starts, indices, values, fills }: SparsePoints, i: number): void {
    const apart = this.#apart;
    const end = starts[i + 1];
    let at = starts[i];
    for (let next = 0; next < apart.length; next++) {
      const j = apart[next];
      for (; at < end && indices[at] < j; at++) {
        this.#add(indices[at], values[at]);
      }
      if (at === end || indices[at] !== j) {
        this.#add(j, fills ? fills[j] : 0);
      }
    }
    for (; at < end; at++) {
      this.#add(indices[at], values[at]);
    }
  }

  #add(column: number, cell: number): void {
    if (cell !== this.#fills[column]) {
      this.indices[this.length] = column;
      this.values[this.length++] = cell;
    }
  }
}

/** Each row less `origin`. That is sparse as far as `origin` is the fills. */
export function offsetsFrom(points: SparsePoints, origin: Float64Array): CsrMatrix {
  if (!points.fills && origin.every((value) => value === 0)) {
    return points;
  }
  const { rows, columns } = points;
  const row = new SparseRow(points, origin);
  const starts = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) {
    starts[i + 1] = starts[i] + row.read(i).length;
  }
  const indices = new Int32Array(starts[rows]);
  const values = new Float64Array(starts[rows]);
  for (let i = 0; i < rows; i++) {
    row.read(i);
    for (let at = 0; at < row.length; at++) {
      indices[starts[i] + at] = row.indices[at];
      values[starts[i] + at] = row.values[at] - origin[row.indices[at]];
    }
  }
  return { rows, columns, starts, indices, values };
}

/** For each column of sparse rows, its weighted mean and variance. */
export function columnMoments(
  points: SparsePoints,
  weights?: Float64Array,
): { means: Float64Array; variances: Float64Array } {
  const { rows, columns, starts, indices, values } = points;
  const fills = points.fills ?? new Float64Array(columns);
  const total = weights ? sum(weights) : rows;
  const counts = new Int32Array(columns);
  const unstored = new Float64Array(columns).fill(1);
  const means = fills.slice();
  for (let i = 0; i < rows; i++) {
    const share = (weights ? weights[i] : 1) / total;
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      const j = indices[at];
      counts[j]++;
      unstored[j] -= share;
      means[j] += share * (values[at] - fills[j]);
    }
  }
  const variances = means.map((mean, j) =>
    counts[j] < rows ? Math.max(0, unstored[j]) * (fills[j] - mean) ** 2 : 0,
  );
  for (let i = 0; i < rows; i++) {
    const share = (weights ? weights[i] : 1) / total;
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      const gap = values[at] - means[indices[at]];
      variances[indices[at]] += share * gap * gap;
    }
  }
  return { means, variances };
}
