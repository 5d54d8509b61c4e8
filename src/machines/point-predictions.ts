import type { Prediction } from '../core/model.js';
import { Categorical } from '../data/columns/categorical.js';
import {
  DistributionVector,
  NumericDistributionVector,
} from '../distributions/distribution-vector.js';
import { type IntervalVector, withoutIntervals } from '../distributions/intervals.js';
import type { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { MltsError } from '../support/errors.js';

/** A way to get a prediction from a machine. */
export type PredictOperation = 'predict' | 'predictMode' | 'predictMean' | 'predictMedian';

/** What `predictMode` makes of a prediction of type `P`. */
export type ModeOf<P> = P extends IntervalVector
  ? Float64Array
  : P extends { mode(): infer Mode }
    ? Mode
    : P;

/** What `predictMean` and `predictMedian` make of a prediction of type `P`. Classes have none. */
export type CentreOf<P> = P extends UnivariateFiniteVector | Categorical
  ? never
  : P extends NumericDistributionVector | IntervalVector
    ? Float64Array
    : P;

/** The prediction that `operation` makes of `yhat`. A point is its own mode, mean and median. */
export function applyOperation(operation: PredictOperation, given: Prediction): Prediction {
  if (operation === 'predict') {
    return given;
  }
  const yhat = withoutIntervals(given);
  if (operation === 'predictMode') {
    return yhat instanceof DistributionVector ? yhat.mode() : yhat;
  }
  if (yhat instanceof NumericDistributionVector) {
    return operation === 'predictMean' ? yhat.mean() : yhat.median();
  }
  if (yhat instanceof DistributionVector || yhat instanceof Categorical) {
    const message = `${operation} needs a numeric target. For the likeliest class, use predictMode.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  return yhat;
}
