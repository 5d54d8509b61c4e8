import type { Categorical } from '../../data/columns/categorical.js';
import { sum } from '../../numerics/statistics/statistics.js';

/** The margins and diagonal of a confusion matrix, by level. They need no levels² of memory. */
export interface Tallies {
  readonly predicted: Float64Array;
  readonly actual: Float64Array;
  readonly correct: Float64Array;
  readonly total: number;
}

/** The counts of one class against all others. */
export interface Outcomes {
  readonly tp: number;
  readonly fp: number;
  readonly fn: number;
  readonly tn: number;
}

/** Tallies complete pairs that have the same levels. */
export function tally(yhat: Categorical, y: Categorical, weights?: Float64Array): Tallies {
  const predicted = new Float64Array(y.levels.length);
  const actual = new Float64Array(y.levels.length);
  const correct = new Float64Array(y.levels.length);
  for (let row = 0; row < y.length; row++) {
    const weight = weights ? weights[row] : 1;
    predicted[yhat.codes[row]] += weight;
    actual[y.codes[row]] += weight;
    if (yhat.codes[row] === y.codes[row]) {
      correct[y.codes[row]] += weight;
    }
  }
  return { predicted, actual, correct, total: sum(actual) };
}

/** For each level, its counts against the rest. */
export function oneVersusRest(
  yhat: Categorical,
  y: Categorical,
  weights?: Float64Array,
): Outcomes[] {
  const { predicted, actual, correct, total } = tally(yhat, y, weights);
  const sparedBy = (k: number): number => total - actual[k] - (predicted[k] - correct[k]);
  return y.levels.map((_, k) => ({
    tp: correct[k],
    fp: predicted[k] - correct[k],
    fn: actual[k] - correct[k],
    // With fractional weights the subtraction leaves rounding error where the count is 0.
    tn: y.levels.length === 2 ? correct[1 - k] : Math.max(0, sparedBy(k)),
  }));
}
