import { type Matrix, rowOf, rowsOf } from '../arrays/matrix.js';
import { withWorkspaceSync } from '../wasm/workspace.js';

/** The columns of X that do not follow from earlier ones, found from the lower triangle of Xᵀ X. */
export interface IndependentColumns {
  readonly kept: number[];
  /**
   * W, with a row for each kept column and zeros in the others, such that the columns of X Wᵀ are
   * orthonormal. So Wᵀ W is a generalised inverse of Xᵀ X.
   */
  readonly whitener: Float64Array[];
  /** For each column left out but those of zeros, a v with X v = 0, in which that column has 1. */
  readonly relations: Float64Array[];
}

/**
 * Goes through the columns in order, as Cholesky's method does, and leaves out each of which at most
 * `minShare` of the sum of squares lies outside the span of those kept.
 */
export function independentColumns(gram: Matrix, minShare: number): IndependentColumns {
  const p = gram.rows;
  return withWorkspaceSync((p + 1) * p, (workspace) => {
    const { kernels } = workspace;
    const products = workspace.vector(p);
    const combinations = rowsOf(workspace.matrix(p, p));
    const addresses = combinations.map((combination) => workspace.address(combination));
    const productsAddress = workspace.address(products);
    const kept: number[] = [];
    const dependent: number[] = [];
    for (let j = 0; j < p; j++) {
      products.set(rowOf(gram, j));
      combinations[j][j] = 1;
      let rest = products[j];
      for (const k of kept) {
        const along = kernels.dot(k + 1, addresses[k], productsAddress);
        kernels.axpy(k + 1, -along, addresses[k], addresses[j]);
        rest -= along * along;
      }
      if (rest > minShare * products[j]) {
        workspace.scale(1 / Math.sqrt(rest), combinations[j]);
        kept.push(j);
      } else if (products[j] > 0) {
        dependent.push(j);
      }
    }
    const copy = (j: number): Float64Array => combinations[j].slice();
    return { kept, whitener: kept.map(copy), relations: dependent.map(copy) };
  });
}
