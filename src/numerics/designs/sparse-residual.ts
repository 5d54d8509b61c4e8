import { type CsrMatrix, csrMultiply } from '../arrays/csr.js';
import { dot } from '../arrays/vector.js';
import { sum } from '../statistics/statistics.js';
import type { Residual } from './design.js';

/** The residual of a design whose column j is (row j of `byColumn` − offsets[j]) · factors[j]. */
export function sparseResidual(
  byColumn: CsrMatrix,
  { offsets, factors }: { readonly offsets: Float64Array; readonly factors: Float64Array },
  target: Float64Array,
  weights: Float64Array = new Float64Array(target.length).fill(1),
): Residual {
  const { starts, indices, values } = byColumn;
  const sums = csrMultiply(byColumn, weights);
  const total = sum(weights);
  // The residual of row i is partial[i] + shift, so that a step touches only stored entries.
  const partial = target.slice();
  let shift = 0;
  let weightedSum = dot(target, weights);
  return {
    correlation(j) {
      let product = shift * sums[j] - offsets[j] * weightedSum;
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        product += weights[indices[at]] * values[at] * partial[indices[at]];
      }
      return product * factors[j];
    },
    subtract(j, step) {
      const factor = step * factors[j];
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        partial[indices[at]] -= factor * values[at];
      }
      shift += factor * offsets[j];
      weightedSum -= factor * (sums[j] - total * offsets[j]);
    },
  };
}
