import { diagonalOf, type Matrix, matrix, rowOf } from './matrix.js';
import { gram } from './products.js';
import { withWorkspaceSync } from './workspace.js';

/**
 * The lower triangular L with L Lᵀ = A + shift·I, for a symmetric A. It is undefined unless every
 * pivot exceeds `minPivot` times its diagonal entry, a test that no scaling of the variables affects.
 */
export function cholesky(a: Matrix, { shift = 0, minPivot = 1e-14 } = {}): Matrix | undefined {
  const n = a.rows;
  return withWorkspaceSync(n * n, (workspace) => {
    const { kernels } = workspace;
    const lower = workspace.vector(n * n);
    const base = workspace.address(lower);
    for (let i = 0; i < n; i++) {
      const row = base + 8 * i * n;
      for (let j = 0; j < i; j++) {
        const known = kernels.dot(j, row, base + 8 * j * n);
        lower[i * n + j] = (a.data[i * n + j] - known) / lower[j * n + j];
      }
      const diagonal = a.data[i * n + i] + shift;
      const pivot = diagonal - kernels.dot(i, row, row);
      if (!(pivot > minPivot * Math.abs(diagonal))) {
        return undefined;
      }
      lower[i * n + i] = Math.sqrt(pivot);
    }
    return matrix(n, n, lower.slice());
  });
}

/** The x with L x = b. */
export function solveLower({ rows: n, data }: Matrix, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = 0; i < n; i++) {
    let rest = x[i];
    for (let j = 0; j < i; j++) {
      rest -= data[i * n + j] * x[j];
    }
    x[i] = rest / data[i * n + i];
  }
  return x;
}

/** The x with Lᵀ x = b. */
export function solveLowerTransposed({ rows: n, data }: Matrix, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = n - 1; i >= 0; i--) {
    const solved = x[i] / data[i * n + i];
    x[i] = solved;
    for (let j = 0; j < i; j++) {
      x[j] -= data[i * n + j] * solved;
    }
  }
  return x;
}

/** The x with A x = b, from the Cholesky factor of A. */
export function choleskySolve(lower: Matrix, b: Float64Array): Float64Array {
  return solveLowerTransposed(lower, solveLower(lower, b));
}

/** L⁻¹, which whitens: ‖L⁻¹ x‖² is xᵀ A⁻¹ x. */
export function invertLower(lower: Matrix): Matrix {
  const n = lower.rows;
  return withWorkspaceSync(n * n, (workspace) => {
    const inverse = workspace.matrix(n, n);
    const base = workspace.address(inverse.data);
    for (let i = 0; i < n; i++) {
      inverse.data[i * n + i] = 1;
      for (let j = 0; j < i; j++) {
        workspace.kernels.axpy(j + 1, -lower.data[i * n + j], base + 8 * j * n, base + 8 * i * n);
      }
      workspace.scale(1 / lower.data[i * n + i], rowOf(inverse, i));
    }
    return matrix(n, n, inverse.data.slice());
  });
}

/** A⁻¹, from the Cholesky factor of A. */
export function choleskyInverse(lower: Matrix): Matrix {
  return gram(invertLower(lower));
}

/** log det A, from the Cholesky factor of A. */
export function choleskyLogDeterminant(lower: Matrix): number {
  return diagonalOf(lower).reduce((total, pivot) => total + 2 * Math.log(pivot), 0);
}
