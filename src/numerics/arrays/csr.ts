/**
 * A sparse matrix in compressed rows. Row i has the entries from `starts[i]` up to `starts[i + 1]`,
 * whose column `indices` rise strictly.
 */
export interface CsrMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** A matrix whose cell (i, j) is that of the sparse matrix, stored or not, plus `shifts[j]`. */
export interface ShiftedCsr extends CsrMatrix {
  readonly shifts?: Float64Array | undefined;
}

/** A matrix from one map a row, of column to value. Zeros are left out. */
export function csrFromRows(
  rows: Iterable<ReadonlyMap<number, number>>,
  columns: number,
): CsrMatrix {
  const starts = [0];
  const indices: number[] = [];
  const values: number[] = [];
  for (const row of rows) {
    for (const j of Int32Array.from(row.keys()).sort()) {
      const value = row.get(j) as number;
      if (value !== 0) {
        indices.push(j);
        values.push(value);
      }
    }
    starts.push(indices.length);
  }
  return {
    rows: starts.length - 1,
    columns,
    starts: Int32Array.from(starts),
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  };
}

/** The transpose, whose rows give quick access to the columns of `a`. */
export function csrTranspose(a: CsrMatrix): CsrMatrix {
  const starts = new Int32Array(a.columns + 1);
  for (let at = 0; at < a.indices.length; at++) {
    starts[a.indices[at] + 1]++;
  }
  for (let j = 0; j < a.columns; j++) {
    starts[j + 1] += starts[j];
  }
  const next = starts.slice();
  const indices = new Int32Array(a.indices.length);
  const values = new Float64Array(a.indices.length);
  for (let i = 0; i < a.rows; i++) {
    for (let at = a.starts[i]; at < a.starts[i + 1]; at++) {
      const to = next[a.indices[at]]++;
      indices[to] = i;
      values[to] = a.values[at];
    }
  }
  return { rows: a.columns, columns: a.rows, starts, indices, values };
}

/** These rows, which must be valid, in this order. */
export function csrTakeRows(a: CsrMatrix, rows: ArrayLike<number>): CsrMatrix {
  const starts = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) {
    starts[i + 1] = starts[i] + a.starts[rows[i] + 1] - a.starts[rows[i]];
  }
  const indices = new Int32Array(starts[rows.length]);
  const values = new Float64Array(indices.length);
  for (let i = 0; i < rows.length; i++) {
    const offset = a.starts[rows[i]] - starts[i];
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      indices[at] = a.indices[at + offset];
      values[at] = a.values[at + offset];
    }
  }
  return { rows: rows.length, columns: a.columns, starts, indices, values };
}

/** A x, in `out` if it is given. */
export function csrMultiply(
  a: CsrMatrix,
  x: Float64Array,
  out: Float64Array = new Float64Array(a.rows),
): Float64Array {
  const { rows, starts, indices, values } = a;
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      total += values[at] * x[indices[at]];
    }
    out[i] = total;
  }
  return out;
}
