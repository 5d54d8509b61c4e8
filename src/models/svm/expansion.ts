import {
  forEachKernelRow,
  type KernelFunction,
} from '../../numerics/neighbours/kernel-functions.js';
import { type Matrix, rowBlock } from '../../numerics/arrays/matrix.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { dot } from '../../numerics/arrays/vector.js';
import { MltsError } from '../../support/errors.js';

/** The function Σ coefficient · k(support vector, x) + intercept. */
export interface Expansion {
  readonly kernel: KernelFunction;
  readonly supportVectors: Matrix;
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

/** About so many coordinates are compared between two pauses. */
const BLOCK_WORK = 2 ** 24;

/** Gives `sums` back, unless one of them has overflowed. */
export function finiteSums(sums: Float64Array): Float64Array {
  if (!sums.every(Number.isFinite)) {
    const message = 'The kernel overflows. Standardise the features, or lower gamma or degree.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  return sums;
}

/** The value of an expansion at each query. */
export function kernelSums(expansion: Expansion, queries: Matrix): Float64Array {
  const { kernel, supportVectors, coefficients, intercept } = expansion;
  const sums = new Float64Array(queries.rows);
  forEachKernelRow(kernel, queries, supportVectors, (row, values) => {
    sums[row] = dot(values, coefficients) + intercept;
  });
  return finiteSums(sums);
}

/** As {@link kernelSums}, with pauses. */
export async function kernelSumsAsync(
  expansion: Expansion,
  queries: Matrix,
  pause: Pause,
): Promise<Float64Array> {
  const { rows, columns } = expansion.supportVectors;
  const height = Math.max(16, Math.floor(BLOCK_WORK / ((rows + 1) * (columns + 16))));
  const sums = new Float64Array(queries.rows);
  for (let start = 0; start < queries.rows; start += height) {
    sums.set(kernelSums(expansion, rowBlock(queries, start, height)), start);
    await pause();
  }
  return sums;
}
