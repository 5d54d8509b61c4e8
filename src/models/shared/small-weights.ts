// A weight is a number of rows, so weights that sum to 1 make one row of all the data. A model with no
// option in units of weight should scale them up, with `asCounts`. The others warn.
import type { FitContext } from '../../core/context.js';
import { sum } from '../../numerics/statistics/statistics.js';

/** Weights drawn between 0 and 1 average a half, and change a fit too little to warn of. */
const SMALL_AVERAGE = 0.25;

/** What a model sets against the sum of the weights. */
export interface WeightScale {
  /** The options, as the warning names them, such as `'lambda'`. */
  readonly options: string;
  /** The size of a penalty on a summed loss. One that is lowered along with the weights is no mistake. */
  readonly penalty?: number;
  /** The total weight below which the model learns nothing, such as that of two leaves. */
  readonly leastTotal?: number;
}

/** The scale of a model that adds `lambda` times a penalty to its summed loss. */
export function lambdaScale({ lambda = 0 }: { readonly lambda?: number }): WeightScale {
  return { options: 'lambda', penalty: lambda };
}

/** The scale of a support vector machine, whose `cost` multiplies its summed loss. */
export function costScale({ cost }: { readonly cost: number }): WeightScale {
  return { options: '1 / cost', penalty: 1 / cost };
}

/** Warns if the weights are so small that the model's options outweigh the data. */
export function warnOfSmallWeights(
  name: string,
  weights: Float64Array | undefined,
  { options, penalty = Infinity, leastTotal = 2 }: WeightScale,
  context: FitContext,
): void {
  if (!weights) {
    return;
  }
  const total = sum(weights);
  const average = total / weights.length;
  const isSmall = average < SMALL_AVERAGE || (total < leastTotal && leastTotal <= weights.length);
  if (isSmall && penalty > average) {
    // It gives no numbers, so that all folds give the same warning, and it is logged once.
    context.warn(
      `${name} counts a weight as a number of rows, and these weights are too small beside ` +
        `${options}, so it may learn little or nothing. Divide the weights by their mean.`,
    );
  }
}
