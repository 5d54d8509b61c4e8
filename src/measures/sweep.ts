import type { Categorical } from '../data/categorical.js';
import type { UnivariateFiniteVector } from '../distributions/univariate-finite.js';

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

/** How many values pass `test`, given that those which do come first. */
export function countLeading(values: Float64Array, test: (value: number) => boolean): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(values[middle])) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

function thresholdsOf(scores: Float64Array): Float64Array {
  const sorted = scores.slice().sort();
  const thresholds = new Float64Array(sorted.length + 1);
  thresholds[0] = Infinity;
  let count = 1;
  for (let i = sorted.length - 1; i >= 0; i--) {
    if (sorted[i] < thresholds[count - 1]) {
      thresholds[count] = sorted[i];
      count++;
    }
  }
  return thresholds.slice(0, count);
}

/** Counts complete pairs at every threshold on the probability of the second level. */
export function sweep(yhat: UnivariateFiniteVector, y: Categorical, weights?: Float64Array): Sweep {
  const scores = yhat.pdf(yhat.levels[1]);
  const thresholds = thresholdsOf(scores);
  const truePositives = new Float64Array(thresholds.length);
  const falsePositives = new Float64Array(thresholds.length);
  // Sorting bare scores and finding each again spares a sort of rows by a comparison function.
  let score = 0;
  const isAbove = (threshold: number): boolean => threshold > score;
  for (let row = 0; row < scores.length; row++) {
    score = scores[row];
    const counts = y.codes[row] === 1 ? truePositives : falsePositives;
    const weight = weights ? weights[row] : 1;
    counts[countLeading(thresholds, isAbove)] += weight;
  }
  if (scores.includes(NaN)) {
    truePositives[0] = NaN;
    falsePositives[0] = NaN;
  }
  for (let j = 1; j < thresholds.length; j++) {
    truePositives[j] += truePositives[j - 1];
    falsePositives[j] += falsePositives[j - 1];
  }
  const last = thresholds.length - 1;
  const totals = { positives: truePositives[last], negatives: falsePositives[last] };
  return { thresholds, truePositives, falsePositives, ...totals };
}

/** The precision at each threshold. The first calls no row positive, and counts as 1. */
export function precisionsOf({ truePositives, falsePositives }: Sweep): Float64Array {
  return truePositives.map((count, j) => (j === 0 ? 1 : count / (count + falsePositives[j])));
}
