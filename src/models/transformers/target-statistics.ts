import { Categorical } from '../../data/columns/categorical.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import { mean, standardDeviation } from '../../numerics/statistics/statistics.js';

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

function tally({ codes, levels }: Categorical, y: Target): Tally {
  const width = statisticCount(y);
  const overall = levels.length;
  const counts = new Float64Array(overall + 1);
  const sums = new Float64Array(counts.length * width);
  // Sums of deviations keep the digits of a target that lies far from 0.
  const centre = y instanceof Categorical ? 0 : mean(y);
  const add = (level: number, row: number): void => {
    counts[level]++;
    if (!(y instanceof Categorical)) {
      sums[level] += y[row] - centre;
    } else if (y.codes[row] < width) {
      sums[level * width + y.codes[row]]++;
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

/** Each level's m: the variance of y over that within the level; Infinity where that is 0 or unknown. */
function automaticM(
  { codes }: Categorical,
  y: Float64Array,
  { counts, means }: Tally,
): Float64Array {
  const squares = new Float64Array(counts.length);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] !== MISSING_CODE) {
      squares[codes[row]] += (y[row] - means[codes[row]]) ** 2;
    }
  }
  const variance = standardDeviation(y) ** 2;
  return squares.map((sum, level) =>
    sum > 0 && counts[level] > 1 ? (variance * (counts[level] - 1)) / sum : Infinity,
  );
}

/** The values of an encoding: each level's statistics, shrunk towards the overall ones that follow. */
export function targetValues(
  column: Categorical,
  y: Target,
  { lambda, m }: Shrinkage,
): Float64Array {
  const width = statisticCount(y);
  const found = tally(column, y);
  const { counts, means } = found;
  const overall = means.subarray(-width);
  const ms = m === 'auto' ? automaticM(column, y as Float64Array, found) : counts.map(() => m);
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
