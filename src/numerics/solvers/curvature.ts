import { cholesky, choleskySolve } from '../linear-algebra/cholesky.js';
import { blocksOf, type DesignProducts } from '../designs/design.js';
import { type Matrix, matrix } from '../arrays/matrix.js';
import { sum } from '../statistics/statistics.js';

/** Xᵀ W X for the design followed by a column of ones, or with no intercept by one of zeros. */
export function borderedGram(
  design: DesignProducts,
  weights: Float64Array,
  fitIntercept: boolean,
): Matrix {
  const p = design.columns;
  const result = matrix(p + 1, p + 1);
  const border = new Float64Array(p);
  for (const { block, first, end } of blocksOf(design)) {
    const own = weights.subarray(first, end);
    const gram = block.gram(own);
    if (fitIntercept) {
      block.multiplyTransposed(own, border);
      result.data[p * (p + 2)] += sum(own);
    }
    for (let j = 0; j < p; j++) {
      for (let k = 0; k < p; k++) {
        result.data[j * (p + 1) + k] += gram.data[j * p + k];
      }
      result.data[j * (p + 1) + p] += border[j];
      result.data[p * (p + 1) + j] += border[j];
    }
  }
  return result;
}

/** The Cholesky factor of A, whose diagonal is first raised by a small share if A is singular. */
export function dampedCholesky(a: Matrix): Matrix | undefined {
  const damped = matrix(a.rows, a.rows, a.data.slice());
  for (const damping of [0, 1e-10, 1e-6, 1e-2]) {
    for (let at = 0; at < a.data.length; at += a.rows + 1) {
      damped.data[at] = a.data[at] * (1 + damping) || 1;
    }
    const lower = cholesky(damped, { minPivot: 1e-12 });
    if (lower) {
      return lower;
    }
  }
  return undefined;
}

/** The rows and columns `kept` of a square matrix. */
export function submatrix(a: Matrix, kept: readonly number[]): Matrix {
  const result = matrix(kept.length, kept.length);
  kept.forEach((j, row) => {
    for (let column = 0; column < kept.length; column++) {
      result.data[row * kept.length + column] = a.data[j * a.rows + kept[column]];
    }
  });
  return result;
}

/** Multiplies a vector by an estimate of the inverse Hessian. */
export type Preconditioner = (vector: Float64Array) => Float64Array;

/** Solves (A + shift·I) x = b in the variables `free`, and leaves the others 0. */
export function solverWithin(
  a: Matrix,
  free: readonly number[],
  shift = 0,
): Preconditioner | undefined {
  const part = submatrix(a, free);
  for (let at = 0; at < part.data.length; at += part.rows + 1) {
    part.data[at] += shift;
  }
  const lower = dampedCholesky(part);
  if (!lower) {
    return undefined;
  }
  return (vector) => {
    const known = new Float64Array(free.length);
    for (let k = 0; k < free.length; k++) {
      known[k] = vector[free[k]];
    }
    const solution = choleskySolve(lower, known);
    const result = new Float64Array(vector.length);
    for (let k = 0; k < free.length; k++) {
      result[free[k]] = solution[k];
    }
    return result;
  };
}
