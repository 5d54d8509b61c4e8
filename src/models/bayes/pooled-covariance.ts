import { choleskySolve, largeCholesky } from '../../numerics/linear-algebra/cholesky.js';
import { type Eigenpairs, symmetricEigen } from '../../numerics/linear-algebra/decompositions.js';
import { checkGramSize, MAX_GRAM_COLUMNS, totalWeight } from '../../numerics/designs/design.js';
import { type Matrix, rowBlock, rowOf, rowsOf } from '../../numerics/arrays/matrix.js';
import {
  largeGram,
  largeGramOf,
  largeProduct,
} from '../../numerics/linear-algebra/large-products.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, dot, scale } from '../../numerics/arrays/vector.js';
import type { Schedule } from '../../numerics/wasm/steps.js';
import { NO_SPREAD, type Scatter, shrunkCovariance } from './scatter.js';

/** The covariance within classes, as far as LDA needs it. */
export interface PooledCovariance {
  readonly shrinkage: number;
  /** The inverse times `b`. With no shrinkage, directions that have no spread are left out. */
  solve(b: Float64Array): Float64Array;
}

/** The shrinkage of Ledoit and Wolf (2004). `products` is either Gram matrix of the weighed residuals. */
function ledoitWolf(residuals: Matrix, products: Matrix, weights?: Float64Array): number {
  const squaredNorms = rowsOf(residuals).map((row) => dot(row, row));
  const size = dot(products.data, products.data);
  // A weighed row's squared norm holds its weight already, so its square would hold it twice.
  const fourthPowers = squaredNorms.map((norm, i) => norm ** 2 / (weights ? weights[i] : 1));
  const noise = sum(fourthPowers) - size / totalWeight(residuals.rows, weights);
  const distance = size - sum(squaredNorms) ** 2 / residuals.columns;
  return distance > 0 ? Math.min(1, Math.max(0, noise / distance)) : 0;
}

/** The eigenpairs of the covariance that have spread, from the smaller Gram matrix. */
async function spreadOf(
  residuals: Matrix,
  products: Matrix,
  freedom: number,
  schedule: Schedule,
): Promise<Eigenpairs> {
  const found = await symmetricEigen(products, schedule);
  const values = found.values.map((value) => value / freedom).filter((value) => value > NO_SPREAD);
  const leading = rowBlock(found.vectors, 0, values.length);
  if (products.rows === residuals.columns) {
    return { values, vectors: leading };
  }
  const vectors = await largeProduct(leading, residuals, schedule);
  rowsOf(vectors).forEach((vector, i) => scale(1 / Math.sqrt(found.values[i]), vector));
  return { values, vectors };
}

function solveBySpread(
  { values, vectors }: Eigenpairs,
  shrinkage: number,
  b: Float64Array,
): Float64Array {
  const elsewhere = shrinkage > 0 ? 1 / shrinkage : 0;
  const x = b.map((value) => value * elsewhere);
  rowsOf(vectors).forEach((vector, i) => {
    const inverse = 1 / ((1 - shrinkage) * values[i] + shrinkage);
    axpy((inverse - elsewhere) * dot(vector, b), vector, x);
  });
  return x;
}

/**
 * The covariance of standardised residuals, each of which it weighs, in place, by the root of its
 * weight. Wide data costs the square of its rows only.
 */
export async function pooledCovariance(
  residuals: Matrix,
  { freedom, weights }: Scatter,
  wanted: number | 'auto',
  schedule: Schedule,
): Promise<PooledCovariance> {
  const isWide = residuals.columns > residuals.rows;
  if (!isWide || residuals.rows > MAX_GRAM_COLUMNS) {
    checkGramSize(residuals.columns);
  }
  weights?.forEach((weight, i) => scale(Math.sqrt(weight), rowOf(residuals, i)));
  const products = await (isWide
    ? largeGram(rowsOf(residuals), schedule)
    : largeGramOf(residuals, schedule));
  const shrinkage = wanted === 'auto' ? ledoitWolf(residuals, products, weights) : wanted;
  const lower =
    !isWide &&
    (await largeCholesky(shrunkCovariance(products, freedom, shrinkage), {
      ...schedule,
      minPivot: NO_SPREAD,
    }));
  if (lower) {
    return { shrinkage, solve: (b) => choleskySolve(lower, b) };
  }
  const spread = await spreadOf(residuals, products, freedom, schedule);
  return { shrinkage, solve: (b) => solveBySpread(spread, shrinkage, b) };
}
