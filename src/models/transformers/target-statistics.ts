import { Categorical } from '../../data/columns/categorical.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import { mean, sumOfSquares } from '../../numerics/statistics/statistics.js';

/** A target that levels can be encoded by. */
export type Target = Float64Array | Categorical;

/** How far a level's own statistic is trusted. */
export interface Shrinkage {
  readonly lambda: number;
  readonly m: number | 'auto';
}

/** How many statistics a target has: its mean, the share of the first of two classes, or of each. */
export function statisticCount(y: Target): number {
  return y instanceof Categorical && y.levels.length > 2 ? y.levels.length : 1;
}

interface Tally {
  readonly counts: Float64Array;
  /** A row of statistics for each level, and last the row of all the data. */
  readonly means: Float64Array;
}

function tally({ codes, levels }: Categorical, y: Target, weights?: Float64Array): Tally {
  const width = statisticCount(y);
  const overall = levels.length;
  const counts = new Float64Array(overall + 1);
  const sums = new Float64Array(counts.length * width);
  // Sums of deviations keep the digits of a target that lies far from 0.
  const centre = y instanceof Categorical ? 0 : mean(y, weights);
  const add = (level: number, row: number): void => {
    const weight = weights ? weights[row] : 1;
    counts[level] += weight;
    if (!(y instanceof Categorical)) {
      sums[level] += weight * (y[row] - centre);
    } else if (y.codes[row] < width) {
      sums[level * width + y.codes[row]] += weight;
    }
  };
  for (let row = 0; row < codes.length; row++) {
    add(overall, row);
    if (codes[row] !== MISSING_CODE) {
      add(codes[row], row);
    }
  }
  return { counts, means: sums.map((sum, i) => centre + sum / counts[Math.floor(i / width)]) };
}

/** Each level's m by empirical Bayes: the variance of y within it over that of all y, both over n. */
function automaticM(
  { codes }: Categorical,
  y: Float64Array,
  { counts, means }: Tally,
  weights?: Float64Array,
): Float64Array {
  const squares = new Float64Array(counts.length);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] !== MISSING_CODE) {
      squares[codes[row]] += (weights ? weights[row] : 1) * (y[row] - means[codes[row]]) ** 2;
    }
  }
  const variance = sumOfSquares(y, weights) / counts[counts.length - 1];
  return squares.map((sum, level) => (variance > 0 ? sum / counts[level] / variance : 0));
}

/** The values of an encoding: each level's statistics, shrunk towards the overall ones that follow. */
export function targetValues(
  column: Categorical,
  y: Target,
  { lambda, m }: Shrinkage,
  weights?: Float64Array,
): Float64Array {
  const width = statisticCount(y);
  const found = tally(column, y, weights);
  const { counts, means } = found;
  const overall = means.subarray(-width);
  const ms =
    m === 'auto' ? automaticM(column, y as Float64Array, found, weights) : counts.map(() => m);
  return means.map((own, i) => {
    const level = Math.floor(i / width);
    const n = counts[level];
    if (n === 0 || level === column.levels.length) {
      return overall[i % width];
    }
    const trust = lambda === 1 ? n / (n + ms[level]) : lambda;
    return trust * own + (1 - trust) * overall[i % width];
  });
}
