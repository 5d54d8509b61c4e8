// Whole decompositions of small matrices. ml-matrix takes tens of milliseconds to load, so it is
// imported on demand. Its work is cubic and cannot pause: beyond a few hundred columns, use top-eigen.ts.
import type { Matrix as LibraryMatrix } from 'ml-matrix';
import { MltsError } from '../../support/errors.js';
import { jacobiEigen } from './jacobi.js';
import { type Matrix, matrix, rowOf, rowsOf, transpose } from '../arrays/matrix.js';
import { maxAbs, scale } from '../arrays/vector.js';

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
    if ((row.find((value) => Math.abs(value) >= nearlyLargest) ?? 0) < 0) {
      scale(-1, row);
      if (partner) {
        scale(-1, rowOf(partner, k));
      }
    }
  });
}

/** The library's iterations may never end on values that are not finite. */
function checkFinite(a: Matrix): void {
  if (!Number.isFinite(maxAbs(a.data))) {
    const message = 'A matrix to be decomposed has overflowed. Standardise the data.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
}

function columnsAsRows(source: LibraryMatrix): Matrix {
  return transpose(matrix(source.rows, source.columns, Float64Array.from(source.to1DArray())));
}

/** Up to this size, Jacobi's rotations are done long before the library has loaded. */
const MAX_JACOBI_SIZE = 32;

async function libraryEigen(a: Matrix): Promise<Eigenpairs> {
  const { EigenvalueDecomposition, Matrix: Dense } = await import('ml-matrix');
  const found = new EigenvalueDecomposition(new Dense(rowsOf(a)), { assumeSymmetric: true });
  const vectors = columnsAsRows(found.eigenvectorMatrix.flipRows());
  return { values: Float64Array.from(found.realEigenvalues).reverse(), vectors };
}

/** Every eigenpair of a symmetric matrix. */
export async function symmetricEigen(a: Matrix): Promise<Eigenpairs> {
  checkFinite(a);
  const found = a.rows <= MAX_JACOBI_SIZE ? jacobiEigen(a) : await libraryEigen(a);
  fixSigns(found.vectors);
  return found;
}

/** The thin singular value decomposition. For tall data, `truncatedSvd` is far quicker. */
export async function svd(a: Matrix): Promise<Svd> {
  checkFinite(a);
  const { SingularValueDecomposition, Matrix: Dense } = await import('ml-matrix');
  const found = new SingularValueDecomposition(new Dense(rowsOf(a)), { autoTranspose: true });
  const left = columnsAsRows(found.leftSingularVectors);
  const right = columnsAsRows(found.rightSingularVectors);
  fixSigns(right, left);
  return { values: Float64Array.from(found.diagonal), left, right };
}
