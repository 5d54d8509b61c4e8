import { matrix } from '../../src/numerics/arrays/matrix.js';
import { csrFromRows } from '../../src/numerics/arrays/csr.js';
import { Random } from '../../src/support/random.js';

export function randomMatrix(rows, columns, seed = 0) {
  const random = new Random(seed, rows, columns);
  return matrix(
    rows,
    columns,
    new Float64Array(rows * columns).map(() => random.normal()),
  );
}

/** The sparse matrix that has these dense columns. */
export function csrOf(columns) {
  const rows = Array.from(columns[0], (_, i) => new Map(columns.map((x, j) => [j, x[i]])));
  return csrFromRows(rows, columns.length);
}
