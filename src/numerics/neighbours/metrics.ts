// Searches work with a separation: the square of the Euclidean distance, or any other as it is.
import { type Matrix, rowOf } from '../arrays/matrix.js';
import { dot } from '../arrays/vector.js';

/** The ways to measure distance. */
export const METRICS = ['euclidean', 'manhattan', 'cosine'] as const;

/** One of {@link METRICS}. */
export type Metric = (typeof METRICS)[number];

/** Rounding alone puts rows of one direction up to about so far apart. */
const COSINE_ROUNDING = 16 * Number.EPSILON;

/** A smaller square has lost digits to underflow. */
const LEAST_SQUARE = 2 ** -960;

/** The length of a row for {@link cosineDistance}. A row too short to measure counts as zeros. */
export function lengthFrom(square: number): number {
  return square < LEAST_SQUARE ? 0 : Math.sqrt(square);
}

/** 1 − cos, from a dot product and the product of both lengths. A row of zeros is 1 from every row. */
export function cosineDistance(product: number, lengths: number): number {
  const distance = lengths > 0 ? 1 - product / lengths : 1;
  return distance < COSINE_ROUNDING ? 0 : distance > 2 ? 2 : distance;
}

/** The greatest separation of points that are at most `radius` apart. */
export function separationWithin(radius: number, metric: Metric): number {
  if (metric !== 'euclidean') {
    return radius;
  }
  // Several squares have the same rounded root, so step down to the greatest of them.
  const square = Float64Array.of(radius * radius * (1 + 4 * Number.EPSILON));
  const bits = new BigInt64Array(square.buffer);
  while (Math.sqrt(square[0]) > radius) {
    bits[0]--;
  }
  return square[0];
}

/** Dense rows, with their lengths if the metric is the cosine. */
export interface MeasuredRows extends Matrix {
  readonly metric: Metric;
  readonly lengths: Float64Array | undefined;
}

/** Prepares rows for {@link separationOf}. */
export function measured(points: Matrix, metric: Metric): MeasuredRows {
  const { rows, columns, data } = points;
  const lengthOf = (_: number, i: number): number =>
    lengthFrom(dot(rowOf(points, i), rowOf(points, i)));
  const lengths = metric === 'cosine' ? new Float64Array(rows).map(lengthOf) : undefined;
  return { rows, columns, data, metric, lengths };
}

/** Measures row `i` of A against row `k` of B by a plain loop, whose bits every search gives. */
export function separationOf(a: MeasuredRows, i: number, b: MeasuredRows, k: number): number {
  const { columns, data: left } = a;
  const right = b.data;
  let total = 0;
  if (a.lengths && b.lengths) {
    for (let j = 0; j < columns; j++) {
      total += left[i * columns + j] * right[k * columns + j];
    }
    return cosineDistance(total, a.lengths[i] * b.lengths[k]);
  }
  const isManhattan = a.metric === 'manhattan';
  for (let j = 0; j < columns; j++) {
    const gap = left[i * columns + j] - right[k * columns + j];
    total += isManhattan ? Math.abs(gap) : gap * gap;
  }
  return total;
}
