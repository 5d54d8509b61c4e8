import type { Matrix as LibraryMatrix } from 'ml-matrix';
import { MltsError } from '../../support/errors.js';
import { jacobiEigen } from './jacobi.js';
import { type Matrix, matrix, rowBlock, rowOf, rowsOf, transpose } from '../arrays/matrix.js';
import { maxAbs, scale } from '../arrays/vector.js';
import { runSteps, type Schedule, type Steps } from '../wasm/steps.js';
import type { Workspace } from '../wasm/workspace.js';
import { eigenCost, tridiagonalEigen } from './tridiagonal.js';

/** Eigenvalues, largest first, and a unit eigenvector in each row of `vectors`. */
export interface Eigenpairs {
  readonly values: Float64Array;
  readonly vectors: Matrix;
}

/** A = Σ values[k] · (row k of left)ᵀ (row k of right), largest first. */
export interface Svd {
  readonly values: Float64Array;
  readonly left: Matrix;
  readonly right: Matrix;
}

/** Makes the largest entry of each row positive; of near ties, the first. Rows of `partner` follow. */
export function fixSigns(vectors: Matrix, partner?: Matrix): void {
  rowsOf(vectors).forEach((row, k) => {
    const nearlyLargest = maxAbs(row) * (1 - 1e-9);
    let at = 0;
    while (Math.abs(row[at]) < nearlyLargest) {
      at++;
    }
    if (row[at] < 0) {
      scale(-1, row);
      if (partner) {
        scale(-1, rowOf(partner, k));
      }
    }
  });
}

/** The iterations may never end on values that are not finite. */
function checkFinite(a: Matrix): void {
  if (!Number.isFinite(maxAbs(a.data))) {
    const message = 'A matrix to be decomposed has overflowed. Standardise the data.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
}

function columnsAsRows(source: LibraryMatrix): Matrix {
  return transpose(matrix(source.rows, source.columns, Float64Array.from(source.to1DArray())));
}

/** Up to this size, Jacobi's rotations are quick, and they also resolve the small eigenvalues of badly scaled matrices. */
const MAX_JACOBI_SIZE = 32;

/** Every eigenvalue of a symmetric matrix, and the eigenvectors of the first `count`. It needs room for `eigenCost`. */
export function* eigenSteps(workspace: Workspace, a: Matrix, count: number): Steps<Eigenpairs> {
  checkFinite(a);
  const { values, vectors } =
    a.rows <= MAX_JACOBI_SIZE ? jacobiEigen(a) : yield* tridiagonalEigen(workspace, a, count);
  fixSigns(vectors);
  return { values, vectors: rowBlock(vectors, 0, count) };
}

/** Every eigenpair of a symmetric matrix, or the first `count`. */
export async function symmetricEigen(
  a: Matrix,
  schedule: Schedule = {},
  count = a.rows,
): Promise<Eigenpairs> {
  const { values, vectors } = await runSteps(eigenCost(a.rows, count), schedule, (workspace) =>
    eigenSteps(workspace, a, count),
  );
  return { values: values.slice(0, count), vectors };
}

/** The thin singular value decomposition of a small matrix, by a library that is loaded on demand. For tall data, `truncatedSvd` is far quicker. */
export async function svd(a: Matrix): Promise<Svd> {
  checkFinite(a);
  const { SingularValueDecomposition, Matrix: Dense } = await import('ml-matrix');
  const found = new SingularValueDecomposition(new Dense(rowsOf(a)), { autoTranspose: true });
  const left = columnsAsRows(found.leftSingularVectors);
  const right = columnsAsRows(found.rightSingularVectors);
  fixSigns(right, left);
  return { values: Float64Array.from(found.diagonal), left, right };
}
