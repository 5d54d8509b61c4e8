// Weights read as numbers of rows.
import { ascendingOrder } from '../arrays/order.js';
import { firstWhere } from '../arrays/search.js';
import { mean, quantileOfSorted } from './statistics.js';

/** Numbers, and the weight of each. Without weights, each counts once. */
export interface Sample {
  readonly values: Float64Array;
  readonly weights: Float64Array | undefined;
}

/**
 * How many rows each row stands for. Weights that average less than 1 are scaled up to average 1, so
 * rows never count as fewer than they are, and n − 1, thresholds and priors keep their meaning.
 */
export function asCounts(weights: Float64Array | undefined): Float64Array | undefined {
  const average = weights ? mean(weights) : 1;
  return average < 1 ? weights?.map((weight) => weight / average) : weights;
}

/** The counts of the rows that `isKept`, which in their turn never count as fewer than they are. */
export function countsWhere(
  weights: Float64Array | undefined,
  isKept: (row: number) => boolean,
): Float64Array | undefined {
  return asCounts(asCounts(weights)?.filter((_, row) => isKept(row)));
}

/**
 * Whether `count` of `total` rows is at least `least`: a number of rows, or below 1 a share. One row
 * asks only that a thing occurs, however light its rows are.
 */
export function reaches(count: number, total: number, least: number): boolean {
  return least === 1 ? count > 0 : (least < 1 ? count / total : count) >= least;
}

/** The sample from its least value to its greatest. It may sort the values in place. */
export function sortSample({ values, weights }: Sample): Sample {
  if (!weights) {
    return { values: values.sort(), weights };
  }
  const order = ascendingOrder(values);
  return {
    values: values.map((_, i) => values[order[i]]),
    weights: weights.map((_, i) => weights[order[i]]),
  };
}

/** Entry i is the sum of the first i weights. */
export function runningTotals(weights: Float64Array): Float64Array {
  const totals = new Float64Array(weights.length + 1);
  for (let i = 0; i < weights.length; i++) {
    totals[i + 1] = totals[i] + weights[i];
  }
  return totals;
}

/**
 * The quantile function of a sample whose weights are counts. It may sort the values in place.
 *
 * The values lie in order along a line, each as long as its weight, and a quantile is their mean over
 * a stretch of length 1. For whole weights that is linear interpolation among repeated values.
 */
export function quantilesOf(sample: Sample): (p: number) => number {
  const { values, weights } = sortSample(sample);
  if (!weights) {
    return (p) => quantileOfSorted(values, p);
  }
  const ends = runningTotals(weights).subarray(1);
  const last = values.length - 1;
  return (p) => {
    const start = p * (ends[last] - 1);
    const first = firstWhere(last, (i) => ends[i] > start);
    let quantile = values[first];
    for (let i = first; i < last && ends[i] - 1 < start; i++) {
      quantile += (start - (ends[i] - 1)) * (values[i + 1] - values[i]);
    }
    return quantile;
  };
}
