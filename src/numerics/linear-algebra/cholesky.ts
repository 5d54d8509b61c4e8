import { diagonalOf, type Matrix, matrix, rowOf } from '../arrays/matrix.js';
import type { Pause } from '../solvers/solver.js';
import { withWorkspace, withWorkspaceSync, type Workspace } from '../wasm/workspace.js';

const MIN_PIVOT = 1e-14;

/** Writes row `i` of the factor, unless its pivot is too small. */
function factorRow(
  workspace: Workspace,
  a: Matrix,
  lower: Float64Array,
  i: number,
  { shift = 0, minPivot = MIN_PIVOT } = {},
): boolean {
  const n = a.rows;
  const { kernels } = workspace;
  const base = workspace.address(lower);
  const row = base + 8 * i * n;
  for (let j = 0; j < i; j++) {
    const known = kernels.dot(j, row, base + 8 * j * n);
    lower[i * n + j] = (a.data[i * n + j] - known) / lower[j * n + j];
  }
  const diagonal = a.data[i * n + i] + shift;
  const pivot = diagonal - kernels.dot(i, row, row);
  lower[i * n + i] = Math.sqrt(pivot);
  return pivot > minPivot * Math.abs(diagonal);
}

function invertRow(workspace: Workspace, lower: Float64Array, inverse: Matrix, i: number): void {
  const n = inverse.rows;
  const base = workspace.address(inverse.data);
  inverse.data[i * n + i] = 1;
  for (let j = 0; j < i; j++) {
    workspace.kernels.axpy(j + 1, -lower[i * n + j], base + 8 * j * n, base + 8 * i * n);
  }
  workspace.scale(1 / lower[i * n + i], rowOf(inverse, i));
}

/**
 * The lower triangular L with L Lᵀ = A + shift·I, for a symmetric A. It is undefined unless every
 * pivot exceeds `minPivot` times its diagonal entry, a test that no scaling of the variables affects.
 */
export function cholesky(a: Matrix, { shift = 0, minPivot = MIN_PIVOT } = {}): Matrix | undefined {
  const n = a.rows;
  return withWorkspaceSync(n * n, (workspace) => {
    const lower = workspace.vector(n * n);
    for (let i = 0; i < n; i++) {
      if (!factorRow(workspace, a, lower, i, { shift, minPivot })) {
        return undefined;
      }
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
    for (let i = 0; i < n; i++) {
      invertRow(workspace, lower.data, inverse, i);
    }
    return matrix(n, n, inverse.data.slice());
  });
}

/** {@link invertLower} of {@link cholesky}, with pauses. It reads only the lower triangle of A. */
export function inverseFactor(a: Matrix, pause: Pause): Promise<Matrix | undefined> {
  const n = a.rows;
  return withWorkspace(2 * n * n, async (workspace) => {
    const lower = workspace.vector(n * n);
    const inverse = workspace.matrix(n, n);
    for (let i = 0; i < n; i++) {
      if (!factorRow(workspace, a, lower, i)) {
        return undefined;
      }
      invertRow(workspace, lower, inverse, i);
      await pause();
    }
    return matrix(n, n, inverse.data.slice());
  });
}

/** log det A, from the Cholesky factor of A. */
export function choleskyLogDeterminant(lower: Matrix): number {
  return diagonalOf(lower).reduce((total, pivot) => total + 2 * Math.log(pivot), 0);
}
