import { Random } from '../../support/random.js';
import { type Eigenpairs, fixSigns } from './decompositions.js';
import { type DesignProducts, MAX_GRAM_COLUMNS } from '../designs/design.js';
import { type Matrix, matrix, rowBlock, rowsOf } from '../arrays/matrix.js';
import type { Convergence } from '../solvers/solver.js';
import { MAX_PANEL_WIDTH } from '../wasm/resident-csr.js';
import { columnGram, columnOperator, rowGram, rowOperator, scaleEach } from './design-gram.js';
import { startsOf } from './large-products.js';
import { type TopEigenOptions, topEigenpairs, topEigenpairsOf } from './top-eigen.js';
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

const SMALL_GRAM = 1000;
/** Lanczos makes so many more passes for each singular vector that a Gram matrix this much larger pays. */
const GRAM_PER_VECTOR = 40;

/** Whether making the Gram matrix of this size is quicker than Lanczos's passes over the data. */
function suitsGram({ isSparse }: DesignProducts, size: number, count: number): boolean {
  return size <= Math.min(MAX_GRAM_COLUMNS, SMALL_GRAM + (isSparse ? 0 : GRAM_PER_VECTOR * count));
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

/** The eigenpairs of Xᵀ W X, by way of the smaller √W X Xᵀ √W. */
async function throughRows(
  design: DesignProducts,
  count: number,
  options: TruncatedSvdOptions,
): Promise<Eigenpairs & Convergence> {
  const { weights, pause } = options;
  const found =
    !design.isSparse && suitsGram(design, design.rows, count)
      ? await topEigenpairsOf(await rowGram(design, options), count, options)
      : await topEigenpairs(rowOperator(design, weights), design.rows, count, options);
  scaleEach(found.vectors.data, weights?.map(Math.sqrt));
  const vectors = matrix(count, design.columns);
  for (const first of startsOf(count, MAX_PANEL_WIDTH)) {
    const [left, right] = [found.vectors, vectors].map((a) => rowBlock(a, first, MAX_PANEL_WIDTH));
    design.multiplyTransposed(left.data, right.data);
    await pause?.();
  }
  orthonormalize(vectors, found.values);
  await pause?.();
  fixSigns(vectors);
  return { ...found, vectors };
}

async function squaredPairs(
  design: DesignProducts,
  count: number,
  options: TruncatedSvdOptions,
): Promise<Eigenpairs & Convergence> {
  if (design.columns > design.rows) {
    return throughRows(design, count, options);
  }
  return suitsGram(design, design.columns, count)
    ? topEigenpairsOf(await columnGram(design, options), count, options)
    : topEigenpairs(columnOperator(design, options.weights), design.columns, count, options);
}

/**
 * The `count` leading singular values and right vectors of a design, or as many as its shape allows.
 * They come from the smaller of Xᵀ X and X Xᵀ, so values below about 1e-7 of the largest are not resolved.
 */
export async function truncatedSvd(
  design: DesignProducts,
  count: number,
  options: TruncatedSvdOptions = {},
): Promise<TruncatedSvd> {
  const { rows, columns } = design;
  const wanted = Math.min(count, rows, columns);
  const found = await squaredPairs(design, wanted, options);
  return { ...found, values: found.values.map((value) => Math.sqrt(Math.max(0, value))) };
}
