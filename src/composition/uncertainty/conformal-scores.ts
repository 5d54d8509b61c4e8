import type { Prediction } from '../../core/model.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { type Column, isColumn, numbersIn } from '../../data/columns/column.js';
import { NumericDistributionVector } from '../../distributions/distribution-vector.js';
import {
  IntervalVector,
  type NumericPrediction,
  pointsOf,
  withoutIntervals,
} from '../../distributions/intervals.js';
import { LabelSetVector } from '../../distributions/label-sets.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';

/** A spread of 0 could not be stretched to cover anything. This is the least, relative to the mean. */
const LEAST_SPREAD = 1e-12;
/** Keeps a value whose score equals the threshold inside its interval, despite rounding. */
const SLACK = 4 * Number.EPSILON;

function numeric(given: Prediction): NumericPrediction {
  const yhat = withoutIntervals(given);
  const found =
    yhat instanceof NumericDistributionVector ? yhat : isColumn(yhat) && numbersIn(yhat);
  if (!found) {
    const message =
      `ConformalModel needs predictions of one number or of class probabilities, but its model ` +
      `gave ${formatValue(yhat)}. Use a regressor of one target, or a probabilistic classifier.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  return found;
}

/** The unit in which each row's error is counted. */
function spreadsOf(yhat: NumericPrediction, points: Float64Array): Float64Array {
  return yhat instanceof NumericDistributionVector
    ? yhat.std().map((std, row) => Math.max(std, LEAST_SPREAD * (Math.abs(points[row]) || 1)))
    : new Float64Array(points.length).fill(1);
}

/** How badly each prediction misses: the error in spreads, or minus the true class's probability. */
export function conformalScores(yhat: Prediction, y: Column): Float64Array {
  if (yhat instanceof UnivariateFiniteVector) {
    const { probabilities, levels } = yhat;
    const { codes } = y as Categorical;
    return Float64Array.from(codes, (code, row) => -probabilities[row * levels.length + code]);
  }
  const prediction = numeric(yhat);
  const points = pointsOf(prediction);
  const spreads = spreadsOf(prediction, points);
  const truth = numbersIn(y) as Float64Array;
  return points.map((point, row) => Math.abs(truth[row] - point) / spreads[row]);
}

/** The prediction with, for each row, all values whose score would be at most `threshold`. */
export function conformalSets(
  yhat: Prediction,
  threshold: number,
  coverage: number,
): IntervalVector | LabelSetVector {
  if (yhat instanceof UnivariateFiniteVector) {
    return new LabelSetVector(yhat, { minProbability: -threshold, coverage });
  }
  const prediction = numeric(yhat);
  const points = pointsOf(prediction);
  const radii = spreadsOf(prediction, points).map(
    (spread, row) => threshold * spread * (1 + SLACK) + SLACK * Math.abs(points[row]),
  );
  const lower = points.map((point, row) => point - radii[row]);
  const upper = points.map((point, row) => point + radii[row]);
  return new IntervalVector({ prediction, lower, upper, coverage });
}
