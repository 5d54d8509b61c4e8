import { param } from '../../core/param.js';
import { numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { columnMoments } from '../../numerics/neighbours/points.js';
import { sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { sparsePointsOf } from './points.js';

/** The option `gamma`. */
export const GAMMA = param.number({
  default: null,
  above: 0,
  tune: { lower: 1e-3, upper: 10, scale: 'log' },
  doc: 'The scale of the kernel. With null, one over the sum of the variances of the columns.',
});

/** The value of {@link GAMMA} for this data. */
export function gammaFor(given: number | null, X: Table, weights?: Float64Array): number {
  const sparse = given === null ? sparsePointsOf(X) : undefined;
  if (sparse) {
    return 1 / (sum(columnMoments(sparse, weights).variances) || 1);
  }
  const total = totalWeight(X.nRows, weights);
  return given ?? total / (sum(numericColumns(X).map((x) => sumOfSquares(x, weights))) || total);
}
