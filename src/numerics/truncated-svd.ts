import type { Design } from './design.js';
import type { Matrix } from './matrix.js';
import type { Convergence } from './solver.js';
import {
  type SymmetricOperator,
  type TopEigenOptions,
  topEigenpairs,
  topEigenpairsOf,
} from './top-eigen.js';

/** Singular values, largest first, and a right singular vector in each row of `vectors`. */
export interface TruncatedSvd extends Convergence {
  readonly values: Float64Array;
  readonly vectors: Matrix;
}

const MAX_COLUMNS_FOR_GRAM = 1000;

function gramOperator(design: Design): SymmetricOperator {
  return (vectors, out) => {
    const images = new Float64Array(vectors.rows * design.rows);
    design.multiply(vectors.data, images);
    design.multiplyTransposed(images, out.data);
  };
}

/**
 * The `count` leading singular values and right vectors of a design, or as many as its shape allows.
 * They come from Xᵀ X, so values below about 1e-7 of the largest are not resolved.
 */
export async function truncatedSvd(
  design: Design,
  count: number,
  options: TopEigenOptions = {},
): Promise<TruncatedSvd> {
  const { rows, columns } = design;
  const wanted = Math.min(count, rows, columns);
  const found =
    columns <= Math.min(rows, MAX_COLUMNS_FOR_GRAM)
      ? await topEigenpairsOf(design.gram(), wanted, options)
      : await topEigenpairs(gramOperator(design), columns, wanted, options);
  return { ...found, values: found.values.map((value) => Math.sqrt(Math.max(0, value))) };
}
