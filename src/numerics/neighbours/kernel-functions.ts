// Kernels in the statistical sense: the similarities that support vector machines and their kin use.
import { matrix, type Matrix, rowBlock, rowOf } from '../arrays/matrix.js';
import type { Pause } from '../solvers/solver.js';
import { checkShapes, type Workspace } from '../wasm/workspace.js';
import { type Job, runAtOnce, runWithPauses } from './job.js';
import {
  areSparse,
  densePoints,
  pointBlock,
  type Points,
  type SparsePoints,
  type SparseRow,
} from './points.js';
import { SparseIndex } from './sparse-index.js';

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

const MAX_BLOCK_ROWS = 64;
const MIN_BLOCK_ROWS = 16;
/** About so many coordinates are compared between two pauses. */
const BLOCK_WORK = 2 ** 24;

/** Is lent the kernel values of one row. */
type RowVisitor = (row: number, values: Float64Array) => void;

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

/** out[i] = k(point i of the index, row), for `out` in a workspace. */
export function sparseKernelVector(
  workspace: Workspace,
  kernel: KernelFunction,
  index: SparseIndex,
  row: SparseRow,
  out: Float64Array,
): void {
  if (kernel.kind === 'rbf') {
    index.separations(row, out);
  } else {
    index.products(row, out);
  }
  applyKernel(workspace, kernel, out);
}

function sparseRowsJob(kernel: KernelFunction, a: Points, b: SparsePoints, visit: RowVisitor): Job {
  return {
    size: b.rows,
    *steps(workspace) {
      const index = new SparseIndex(b);
      const row = index.readerOf(a);
      const values = workspace.vector(b.rows);
      for (let i = 0; i < a.rows; i++) {
        sparseKernelVector(workspace, kernel, index, row.read(i), values);
        visit(i, values);
        yield;
      }
    },
  };
}

function denseRowsJob(kernel: KernelFunction, a: Points, b: Matrix, visit: RowVisitor): Job {
  const affordable = Math.floor(BLOCK_WORK / ((b.rows + 1) * (b.columns + 16)));
  const height = Math.min(a.rows, MAX_BLOCK_ROWS, Math.max(MIN_BLOCK_ROWS, affordable));
  return {
    size: b.data.length + height * (a.columns + b.rows),
    *steps(workspace) {
      const resident = workspace.copyMatrix(b);
      const input = workspace.matrix(height, a.columns);
      const output = workspace.matrix(height, b.rows);
      for (let start = 0; start < a.rows; start += height) {
        const { rows, data } = densePoints(pointBlock(a, start, height));
        input.data.set(data);
        kernelBlock(
          workspace,
          kernel,
          rowBlock(input, 0, rows),
          resident,
          rowBlock(output, 0, rows),
        );
        for (let i = 0; i < rows; i++) {
          visit(start + i, rowOf(output, i));
        }
        yield;
      }
    },
  };
}

function rowsJob(kernel: KernelFunction, a: Points, b: Points, visit: RowVisitor): Job {
  return areSparse(b) ? sparseRowsJob(kernel, a, b, visit) : denseRowsJob(kernel, a, b, visit);
}

/** Lends `visit` each row of {@link kernelMatrix} in turn, without ever holding them all. */
export function forEachKernelRow(
  kernel: KernelFunction,
  a: Points,
  b: Points,
  visit: RowVisitor,
): void {
  runAtOnce(rowsJob(kernel, a, b, visit));
}

/** As {@link forEachKernelRow}, for a fit: it awaits `pause` between blocks of rows. */
export function forEachKernelRowAsync(
  kernel: KernelFunction,
  a: Points,
  b: Points,
  visit: RowVisitor,
  pause: Pause,
): Promise<void> {
  return runWithPauses(rowsJob(kernel, a, b, visit), pause);
}

/** The kernel value of each row of A with each row of B. */
export function kernelMatrix(kernel: KernelFunction, a: Points, b: Points): Matrix {
  const result = matrix(a.rows, b.rows);
  forEachKernelRow(kernel, a, b, (row, values) => result.data.set(values, row * b.rows));
  return result;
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
