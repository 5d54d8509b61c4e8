// Kernels in the statistical sense: the similarities that support vector machines and their kin use.
import { type Matrix, rowBlock, rowOf } from '../arrays/matrix.js';
import { mapRows } from '../linear-algebra/products.js';
import { checkShapes, withWorkspaceSync, type Workspace } from '../wasm/workspace.js';

/** x·z, (γ x·z + coef0)^degree, exp(−γ‖x − z‖²) and tanh(γ x·z + coef0). */
export const KERNEL_KINDS = ['linear', 'polynomial', 'rbf', 'sigmoid'] as const;

/** A kernel function, as plain data. Each kind ignores the numbers that its formula lacks. */
export interface KernelFunction {
  readonly kind: (typeof KERNEL_KINDS)[number];
  readonly gamma: number;
  /** A whole number. */
  readonly degree: number;
  readonly coef0: number;
}

const BLOCK_ROWS = 64;

function power(base: number, degree: number): number {
  let result = 1;
  for (let rest = degree, square = base; rest > 0; rest >>= 1, square *= square) {
    result *= rest & 1 ? square : 1;
  }
  return result;
}

/** Turns squared distances (for `'rbf'`) or dot products into kernel values, in place. */
export function applyKernel(
  workspace: Workspace,
  { kind, gamma, degree, coef0 }: KernelFunction,
  values: Float64Array,
): void {
  if (kind === 'rbf') {
    workspace.scale(-gamma, values);
    workspace.exp(values);
  } else if (kind !== 'linear') {
    for (let i = 0; i < values.length; i++) {
      const x = gamma * values[i] + coef0;
      values[i] = kind === 'sigmoid' ? Math.tanh(x) : power(x, degree);
    }
  }
}

/** out[i, j] = k(row i of A, row j of B), for matrices in a workspace. */
export function kernelBlock(
  workspace: Workspace,
  kernel: KernelFunction,
  a: Matrix,
  b: Matrix,
  out: Matrix,
): void {
  if (kernel.kind === 'rbf') {
    workspace.squaredDistances(a, b, out);
  } else {
    workspace.multiply(a, b, out, { transposeB: true });
  }
  applyKernel(workspace, kernel, out.data);
}

/** The kernel value of each row of A with each row of B. */
export function kernelMatrix(kernel: KernelFunction, a: Matrix, b: Matrix): Matrix {
  return mapRows(a, b, b.rows, (workspace, block, resident, out) =>
    kernelBlock(workspace, kernel, block, resident, out),
  );
}

/** Lends `visit` each row of {@link kernelMatrix} in turn, without ever holding them all. */
export function forEachKernelRow(
  kernel: KernelFunction,
  a: Matrix,
  b: Matrix,
  visit: (row: number, values: Float64Array) => void,
): void {
  const height = Math.min(a.rows, BLOCK_ROWS);
  withWorkspaceSync(b.data.length + height * (a.columns + b.rows), (workspace) => {
    const resident = workspace.copyMatrix(b);
    const input = workspace.matrix(height, a.columns);
    const output = workspace.matrix(height, b.rows);
    for (let start = 0; start < a.rows; start += height) {
      const { rows, data } = rowBlock(a, start, height);
      input.data.set(data);
      kernelBlock(workspace, kernel, rowBlock(input, 0, rows), resident, rowBlock(output, 0, rows));
      for (let i = 0; i < rows; i++) {
        visit(start + i, rowOf(output, i));
      }
    }
  });
}

/** out[i] = k(row i of A, x), for arrays in a workspace. */
export function kernelVector(
  workspace: Workspace,
  kernel: KernelFunction,
  a: Matrix,
  x: Float64Array,
  out: Float64Array,
): void {
  if (kernel.kind === 'rbf') {
    checkShapes('kernelVector', x.length === a.columns && out.length === a.rows);
    const [from, centre, to] = [a.data, x, out].map((array) => workspace.address(array));
    workspace.kernels.squaredDistancesTo(a.rows, a.columns, from, centre, to);
  } else {
    workspace.multiplyVector(a, x, out);
  }
  applyKernel(workspace, kernel, out);
}
