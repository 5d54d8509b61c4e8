// Predictions of any kind as plain numbers, for checks that ask how far two fits differ.
import { Categorical } from '../data/columns/categorical.js';
import { numbersIn } from '../data/columns/column.js';
import type { Label } from '../data/columns/levels.js';
import { Table } from '../data/tables/table.js';
import { NumericDistributionVector } from '../distributions/distribution-vector.js';
import { withoutIntervals } from '../distributions/intervals.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { isFloat64Array } from '../support/values.js';

/** The predicted numbers of each target, or the probabilities of each class in the order of `levels`. */
export function predictedNumbers(prediction: unknown, levels?: readonly Label[]): Float64Array[] {
  const yhat = withoutIntervals(prediction);
  if (yhat instanceof UnivariateFiniteVector) {
    return (levels ?? yhat.levels).map((level) => yhat.pdf(level));
  }
  if (yhat instanceof Categorical) {
    const isLevel = (level: Label): Float64Array => Float64Array.from(yhat, (x) => +(x === level));
    return (levels ?? yhat.levels).map(isLevel);
  }
  if (yhat instanceof Table) {
    return yhat.columns().flatMap((column) => numbersIn(column) ?? []);
  }
  if (yhat instanceof NumericDistributionVector) {
    return [yhat.mean()];
  }
  return isFloat64Array(yhat) ? [yhat] : [];
}

/** How far a prediction varies between rows. It is 0 for a model that has learnt nothing. */
export function rangeOf(prediction: unknown): number {
  const ranges = predictedNumbers(prediction).map(
    (values) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b)),
  );
  return Math.max(0, ...ranges);
}
