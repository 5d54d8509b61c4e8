/** A dense matrix. Entry (i, j) is `data[i * columns + j]`. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

/** A matrix on `data`, uncopied, or else of zeros. */
export function matrix(rows: number, columns: number, data?: Float64Array): Matrix {
  return { rows, columns, data: data ?? new Float64Array(rows * columns) };
}

/** Row `i`, as a view. */
export function rowOf({ columns, data }: Matrix, i: number): Float64Array {
  return data.subarray(i * columns, (i + 1) * columns);
}

/** Every row, as a view. */
export function rowsOf(a: Matrix): Float64Array[] {
  return Array.from({ length: a.rows }, (_, i) => rowOf(a, i));
}

/** Up to `count` rows from `start`, as a view. */
export function rowBlock(a: Matrix, start: number, count: number): Matrix {
  const end = Math.min(a.rows, start + count);
  return matrix(end - start, a.columns, a.data.subarray(start * a.columns, end * a.columns));
}

/** A matrix that is still in separate columns. */
export interface ColumnMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly vectors: readonly Float64Array[];
}

/** A matrix in either layout, for code that only copies rows out of it. */
export type RowSource = Matrix | ColumnMatrix;

/** So many rows are interleaved at a time, so that they stay in the cache. */
const INTERLEAVED_ROWS = 128;

function writeColumn(
  column: Float64Array,
  from: number,
  count: number,
  out: Matrix,
  at: number,
): void {
  const { columns, data } = out;
  for (let i = 0; i < count; i++) {
    data[at + i * columns] = column[from + i];
  }
}

/** Fills `out` with the rows of `source` from `first`, and gives it back. */
export function copyRows(source: RowSource, first: number, out: Matrix): Matrix {
  if ('data' in source) {
    out.data.set(rowBlock(source, first, out.rows).data);
    return out;
  }
  for (let row = 0; row < out.rows; row += INTERLEAVED_ROWS) {
    const count = Math.min(INTERLEAVED_ROWS, out.rows - row);
    for (let j = 0; j < out.columns; j++) {
      writeColumn(source.vectors[j], first + row, count, out, row * out.columns + j);
    }
  }
  return out;
}

/** A transposed copy. */
export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = matrix(columns, rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      result.data[j * rows + i] = data[i * columns + j];
    }
  }
  return result;
}

/** The diagonal of a square matrix. */
export function diagonalOf({ rows, data }: Matrix): Float64Array {
  return Float64Array.from({ length: rows }, (_, i) => data[i * rows + i]);
}

/** A copy of these rows, which must be valid, in this order. */
export function takeMatrixRows({ columns, data }: Matrix, rows: ArrayLike<number>): Matrix {
  const result = matrix(rows.length, columns);
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < columns; j++) {
      result.data[i * columns + j] = data[rows[i] * columns + j];
    }
  }
  return result;
}

/** Each row of A plus `factor` times `shift`, in `out` if it is given. */
export function shiftedRows(
  a: Matrix,
  shift: Float64Array,
  factor: number,
  out = matrix(a.rows, a.columns),
): Matrix {
  const { rows, columns, data } = a;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      out.data[i * columns + j] = data[i * columns + j] + factor * shift[j];
    }
  }
  return out;
}
