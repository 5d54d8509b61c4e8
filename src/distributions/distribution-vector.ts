import type { Column } from '../data/columns/column.js';
import { Vector } from '../data/columns/vector.js';

/** A probabilistic prediction: one distribution a row. */
export abstract class DistributionVector<Distribution = unknown> extends Vector<Distribution> {
  /** Each row's most likely value. */
  abstract mode(): Column;
}

/** A probabilistic prediction of a number. */
export abstract class NumericDistributionVector<
  Distribution = unknown,
> extends DistributionVector<Distribution> {
  abstract override mode(): Float64Array;

  /** Each row's mean. */
  abstract mean(): Float64Array;

  /** Each row's standard deviation. */
  abstract std(): Float64Array;

  /** Each row's quantile `p`. */
  abstract quantile(p: number): Float64Array;

  /** Each row's density or mass at `x`: one number for all rows, or one a row. */
  abstract pdf(x: number | ArrayLike<number>): Float64Array;

  /** Each row's probability of a value no greater than `x`. */
  abstract cdf(x: number | ArrayLike<number>): Float64Array;

  /** Each row's ∫p^α or Σp^α, which the Brier and spherical scores need. */
  abstract powerIntegral(alpha: number): Float64Array;

  /** Each row's median. */
  median(): Float64Array {
    return this.quantile(0.5);
  }
}
