import { Random } from '../../support/random.js';
import { type Eigenpairs, fixSigns } from './decompositions.js';
import type { DesignProducts } from '../designs/design.js';
import { type Matrix, matrix, rowsOf } from '../arrays/matrix.js';
import type { Convergence } from '../solvers/solver.js';
import {
  type SymmetricOperator,
  type TopEigenOptions,
  topEigenpairs,
  topEigenpairsOf,
} from './top-eigen.js';
import { axpy, dot, scale } from '../arrays/vector.js';

/** Singular values, largest first, and a right singular vector in each row of `vectors`. */
export interface TruncatedSvd extends Convergence {
  readonly values: Float64Array;
  readonly vectors: Matrix;
}

/** How the decomposition is found. */
export interface TruncatedSvdOptions extends TopEigenOptions {
  /** How many times each row counts. */
  readonly weights?: Float64Array;
}

type Products = Pick<DesignProducts, 'rows' | 'columns' | 'multiply' | 'multiplyTransposed'> & {
  gram(): Matrix;
};

const MAX_COLUMNS_FOR_GRAM = 1000;

/** The design with each row times the root of its weight, whose Gram matrix is Xᵀ W X. */
function withRowWeights(design: DesignProducts, weights: Float64Array): Products {
  const { rows, columns } = design;
  const roots = weights.map(Math.sqrt);
  const scaled = (vectors: Float64Array): Float64Array =>
    vectors.map((value, at) => value * roots[at % rows]);
  return {
    rows,
    columns,
    multiply(coefficients, out) {
      design.multiply(coefficients, out);
      out.set(scaled(out));
    },
    multiplyTransposed: (residuals, out) => design.multiplyTransposed(scaled(residuals), out),
    gram: () => design.gram(weights),
  };
}

function gramOperator(design: Products): SymmetricOperator {
  return (vectors, out) => {
    const images = new Float64Array(vectors.rows * design.rows);
    design.multiply(vectors.data, images);
    design.multiplyTransposed(images, out.data);
  };
}

/** Rounding spoils the directions of weak components, and those of null ones are arbitrary. */
function orthonormalize(vectors: Matrix, squares: Float64Array): void {
  const random = new Random(0, 'null directions');
  rowsOf(vectors).forEach((vector, k, all) => {
    if (!(squares[k] > 1e-14 * squares[0])) {
      vector.set(vector.map(() => random.normal()));
    }
    if (!(squares[k] > 1e-6 * squares[0])) {
      all.slice(0, k).forEach((earlier) => axpy(-dot(earlier, vector), earlier, vector));
    }
    scale(1 / Math.sqrt(dot(vector, vector)), vector);
  });
}

/** The eigenpairs of Xᵀ X, by way of the smaller X Xᵀ. */
async function throughRows(
  design: Products,
  count: number,
  options: TopEigenOptions,
): Promise<Eigenpairs & Convergence> {
  const operator: SymmetricOperator = (vectors, out) => {
    const images = new Float64Array(vectors.rows * design.columns);
    design.multiplyTransposed(vectors.data, images);
    design.multiply(images, out.data);
  };
  const found = await topEigenpairs(operator, design.rows, count, options);
  const vectors = matrix(count, design.columns);
  design.multiplyTransposed(found.vectors.data, vectors.data);
  orthonormalize(vectors, found.values);
  fixSigns(vectors);
  return { ...found, vectors };
}

function squaredPairs(
  design: Products,
  count: number,
  options: TopEigenOptions,
): Promise<Eigenpairs & Convergence> {
  if (design.columns > design.rows) {
    return throughRows(design, count, options);
  }
  return design.columns <= MAX_COLUMNS_FOR_GRAM
    ? topEigenpairsOf(design.gram(), count, options)
    : topEigenpairs(gramOperator(design), design.columns, count, options);
}

/**
 * The `count` leading singular values and right vectors of a design, or as many as its shape allows.
 * They come from the smaller of Xᵀ X and X Xᵀ, so values below about 1e-7 of the largest are not resolved.
 */
export async function truncatedSvd(
  design: DesignProducts,
  count: number,
  { weights, ...options }: TruncatedSvdOptions = {},
): Promise<TruncatedSvd> {
  const { rows, columns } = design;
  const wanted = Math.min(count, rows, columns);
  const products = weights ? withRowWeights(design, weights) : design;
  const found = await squaredPairs(products, wanted, options);
  return { ...found, values: found.values.map((value) => Math.sqrt(Math.max(0, value))) };
}
