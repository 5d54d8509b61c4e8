import {
  forEachKernelRow,
  forEachKernelRowAsync,
  type KernelFunction,
} from '../../numerics/neighbours/kernel-functions.js';
import type { Points } from '../../numerics/neighbours/points.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { dot } from '../../numerics/arrays/vector.js';
import { MltsError } from '../../support/errors.js';
import { shownPoints, type WithShown } from '../shared/points.js';

/** The function Σ coefficient · k(support vector, x) + intercept. */
export interface Expansion {
  readonly kernel: KernelFunction;
  readonly supportVectors: Points;
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

/** The `fittedParams` of a model that keeps support vectors. */
export function showingSupportVectors<Fitted extends { readonly supportVectors: Points }>(
  fitted: Fitted,
): WithShown<Fitted, 'supportVectors'> {
  return { ...fitted, supportVectors: shownPoints(fitted.supportVectors) };
}

/** Gives `sums` back, unless one of them has overflowed. */
export function finiteSums(sums: Float64Array): Float64Array {
  if (!sums.every(Number.isFinite)) {
    const message = 'The kernel overflows. Standardise the features, or lower gamma or degree.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  return sums;
}

/** The value of an expansion at each query. */
export function kernelSums(expansion: Expansion, queries: Points): Float64Array {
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
  queries: Points,
  pause: Pause,
): Promise<Float64Array> {
  const { kernel, supportVectors, coefficients, intercept } = expansion;
  const sums = new Float64Array(queries.rows);
  const add = (row: number, values: Float64Array): void => {
    sums[row] = dot(values, coefficients) + intercept;
  };
  await forEachKernelRowAsync(kernel, queries, supportVectors, add, pause);
  return finiteSums(sums);
}
