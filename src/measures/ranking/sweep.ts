import type { Categorical } from '../../data/columns/categorical.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { ascendingOrder } from '../../numerics/arrays/order.js';

/** The rows called positive as the threshold falls. A row is positive when its score ≥ threshold. */
export interface Sweep {
  /** Infinity, then the distinct scores, descending. */
  readonly thresholds: Float64Array;
  readonly truePositives: Float64Array;
  readonly falsePositives: Float64Array;
  /** The total weight of each class; NaN if a score is. */
  readonly positives: number;
  readonly negatives: number;
}

/** Counts complete pairs at every threshold on the probability of the second level. */
export function sweep(yhat: UnivariateFiniteVector, y: Categorical, weights?: Float64Array): Sweep {
  const scores = yhat.pdf(yhat.levels[1]);
  const order = ascendingOrder(scores);
  const thresholds = new Float64Array(scores.length + 1).fill(Infinity);
  const truePositives = new Float64Array(thresholds.length);
  const falsePositives = new Float64Array(thresholds.length);
  let positives = scores.includes(NaN) ? NaN : 0;
  let negatives = positives;
  let point = 0;
  for (let i = order.length - 1; i >= 0; i--) {
    const row = order[i];
    const weight = weights ? weights[row] : 1;
    positives += weight * y.codes[row];
    negatives += weight * (1 - y.codes[row]);
    if (scores[row] !== thresholds[point]) {
      point++;
      thresholds[point] = scores[row];
    }
    truePositives[point] = positives;
    falsePositives[point] = negatives;
  }
  return {
    thresholds: thresholds.slice(0, point + 1),
    truePositives: truePositives.subarray(0, point + 1),
    falsePositives: falsePositives.subarray(0, point + 1),
    positives,
    negatives,
  };
}

/** The precision at each threshold. The first calls no row positive, and counts as 1. */
export function precisionsOf({ truePositives, falsePositives }: Sweep): Float64Array {
  return truePositives.map((count, j) => (j === 0 ? 1 : count / (count + falsePositives[j])));
}
