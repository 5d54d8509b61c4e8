import { diagonalOf, type Matrix, matrix, takeMatrixRows } from '../arrays/matrix.js';

/** Convergence is quadratic, and takes about eight. */
const MAX_SWEEPS = 50;

function rotateRows(
  { columns, data }: Matrix,
  i: number,
  j: number,
  cos: number,
  sin: number,
): void {
  for (let k = 0; k < columns; k++) {
    const x = data[i * columns + k];
    const y = data[j * columns + k];
    data[i * columns + k] = cos * x - sin * y;
    data[j * columns + k] = sin * x + cos * y;
  }
}

/** Rotates entry (i, j) of A to zero, unless it is negligible already. Tells whether it did. */
function annihilate(a: Matrix, vectors: Matrix, i: number, j: number): boolean {
  const { rows: n, data } = a;
  const first = data[i * n + i];
  const second = data[j * n + j];
  const shared = data[i * n + j];
  const size = Math.sqrt(Math.abs(first)) * Math.sqrt(Math.abs(second));
  if (Math.abs(shared) <= Number.EPSILON * size) {
    return false;
  }
  const ratio = (second / 2 - first / 2) / shared;
  const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
  const cos = 1 / Math.sqrt(1 + tan * tan);
  rotateRows(vectors, i, j, cos, tan * cos);
  rotateRows(a, i, j, cos, tan * cos);
  data[i * n + i] = first - tan * shared;
  data[j * n + j] = second + tan * shared;
  data[i * n + j] = 0;
  data[j * n + i] = 0;
  for (let k = 0; k < n; k++) {
    data[k * n + i] = data[i * n + k];
    data[k * n + j] = data[j * n + k];
  }
  return true;
}

function sweep(a: Matrix, vectors: Matrix): boolean {
  let hasRotated = false;
  for (let i = 0; i < a.rows; i++) {
    for (let j = i + 1; j < a.rows; j++) {
      hasRotated = annihilate(a, vectors, i, j) || hasRotated;
    }
  }
  return hasRotated;
}

/** The eigenvalues of a small symmetric matrix, largest first, and its eigenvectors as rows. */
export function jacobiEigen({ rows: n, data }: Matrix): { values: Float64Array; vectors: Matrix } {
  const a = matrix(n, n, data.slice());
  const vectors = matrix(n, n);
  for (let i = 0; i < n; i++) {
    vectors.data[i * n + i] = 1;
  }
  let sweeps = 0;
  while (sweeps < MAX_SWEEPS && sweep(a, vectors)) {
    sweeps++;
  }
  const values = diagonalOf(a);
  const order = Array.from(values.keys()).sort((i, j) => values[j] - values[i]);
  return {
    values: Float64Array.from(order, (i) => values[i]),
    vectors: takeMatrixRows(vectors, order),
  };
}
