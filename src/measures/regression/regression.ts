import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { softplus } from '../../numerics/statistics/special.js';
import { mean, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { combine } from '../definition/aggregate.js';
import { defineMeasure } from '../definition/define-measure.js';
import { rowScratch } from '../definition/row-scratch.js';

const NUMERIC_LOSS = {
  package: MLTS,
  orientation: 'loss',
  predictionKind: 'point',
  target: vectorOf(Infinite),
} as const;

const POWER = { p: param.number({ default: 2, above: 0, doc: 'The power of each error.' }) };
const TOLERANCE = {
  tolerance: param.number({
    default: Number.EPSILON,
    min: 0,
    doc: 'A row whose truth is no further from 0 than this adds 0.',
  }),
};

// The commonest losses have loops of their own, which spare a call for each row.
function absoluteErrors(yhat: Float64Array, y: Float64Array): Float64Array {
  const errors = rowScratch(y.length);
  for (let row = 0; row < errors.length; row++) {
    errors[row] = Math.abs(yhat[row] - y[row]);
  }
  return errors;
}

function squaredErrors(yhat: Float64Array, y: Float64Array): Float64Array {
  const errors = absoluteErrors(yhat, y);
  for (let row = 0; row < errors.length; row++) {
    errors[row] *= errors[row];
  }
  return errors;
}

function poweredError(yhat: number, y: number, { p }: { p: number }): number {
  return Math.abs(yhat - y) ** p;
}

function relativeError(yhat: number, y: number, { tolerance }: { tolerance: number }): number {
  return Math.abs(y) > tolerance ? Math.abs((yhat - y) / y) : 0;
}

function logError(name: string, yhat: number, y: number, offset: number): number {
  if (yhat + offset <= 0 || y + offset <= 0) {
    const found = y + offset <= 0 ? `y holds ${y}` : `yhat holds ${yhat}`;
    const message =
      `${name} takes logarithms, so values must be above ${0 - offset}, but ${found}. ` +
      `Use rmslp1.with({ offset }) with an offset that makes them positive, or use rms.`;
    throw new MltsError('INVALID_DATA', message);
  }
  return Math.abs(Math.log((yhat + offset) / (y + offset)));
}

function rowDeviance(yhat: number, y: number): number {
  if (yhat < 0 || y < 0) {
    const found = y < 0 ? `y holds ${y}` : `yhat holds ${yhat}`;
    const message =
      `poissonDeviance needs counts or rates of 0 or more, but ${found}. ` +
      `Use a Poisson model, such as LinearCountRegressor, or a measure such as rms.`;
    throw new MltsError('INVALID_DATA', message);
  }
  if (y === 0 || yhat === Infinity) {
    return 2 * yhat;
  }
  const excess = (yhat - y) / y;
  // Near a perfect prediction the plain formula cancels, and can fall below 0.
  return Math.abs(excess) < 0.5
    ? 2 * y * (excess - Math.log1p(excess))
    : 2 * (y * (Math.log(y) - Math.log(yhat)) + yhat - y);
}

/** The mean absolute error. */
export const l1 = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'l1',
  doc: 'The mean absolute error; the same as mae.',
  perObservation: absoluteErrors,
});

/** The mean absolute error. */
export const mae = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'mae',
  doc: 'The mean absolute error.',
  perObservation: absoluteErrors,
});

/** The mean squared error. */
export const l2 = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'l2',
  doc: 'The mean squared error.',
  keywords: ['mse'],
  perObservation: squaredErrors,
});

/** The mean of |ŷ − y|^p. */
export const lpLoss = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'lpLoss',
  doc: 'The mean of the absolute errors to the power p.',
  params: POWER,
  perRow: poweredError,
});

/** The sum of |ŷ − y|^p. */
export const lpSumLoss = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'lpSumLoss',
  doc: 'The sum of the absolute errors to the power p.',
  keywords: ['sse', 'rss'],
  aggregation: 'sum',
  params: POWER,
  perRow: poweredError,
});

/** The root mean squared error. */
export const rms = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'rms',
  doc: 'The root mean squared error.',
  keywords: ['rmse'],
  aggregation: 'rootMean',
  perObservation: absoluteErrors,
});

/** The root mean square of ln ŷ − ln y. */
export const rmsl = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'rmsl',
  doc: 'The root mean squared error of the logarithms.',
  keywords: ['rmsle'],
  aggregation: 'rootMean',
  perRow: (yhat, y) => logError('rmsl', yhat, y, 0),
});

/** The root mean square of ln(ŷ + offset) − ln(y + offset). */
export const rmslp1 = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'rmslp1',
  doc: 'The root mean squared error of the logarithms, after adding an offset.',
  keywords: ['rmsle', 'msle'],
  aggregation: 'rootMean',
  params: { offset: param.number({ default: 1, doc: 'Added before taking logarithms.' }) },
  perRow: (yhat, y, { offset }) => logError('rmslp1', yhat, y, offset),
});

/** The mean of |ŷ − y| / |y|: a fraction, not a percentage. */
export const mape = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'mape',
  doc: 'The mean absolute error relative to the truth, as a fraction.',
  keywords: ['mean absolute percentage error'],
  params: TOLERANCE,
  perRow: relativeError,
});

/** The root mean square of (ŷ − y) / y. */
export const rmsp = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'rmsp',
  doc: 'The root mean squared error relative to the truth, as a fraction.',
  keywords: ['rmspe', 'root mean squared percentage error'],
  aggregation: 'rootMean',
  params: TOLERANCE,
  perRow: relativeError,
});

/** The mean of ln cosh(ŷ − y). */
export const logCosh = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'logCosh',
  doc: 'The mean of ln cosh of the errors: quadratic near 0, linear far off.',
  perRow(yhat, y) {
    const error = Math.abs(yhat - y);
    // The form that cannot overflow loses small errors to cancellation.
    return error < 1
      ? Math.log1p(2 * Math.sinh(error / 2) ** 2)
      : error + softplus(-2 * error) - Math.LN2;
  },
});

/** The loss that a quantile of the target makes least. At the median it is half of {@link mae}. */
export const pinballLoss = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'pinballLoss',
  doc: 'The mean absolute error, with the two sides weighed so that a quantile scores best.',
  keywords: ['quantile loss', 'check loss'],
  params: {
    quantile: param.number({
      default: 0.5,
      min: 0,
      max: 1,
      doc: 'The quantile that is predicted.',
    }),
  },
  perRow: (yhat, y, { quantile }) => Math.abs(y - yhat) * (y > yhat ? quantile : 1 - quantile),
});

/** The mean of 2 (y ln(y / ŷ) − y + ŷ). It is infinite if ŷ is 0 where y is not. */
export const poissonDeviance = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'poissonDeviance',
  doc: 'The mean Poisson deviance of predicted counts or rates.',
  perRow: rowDeviance,
});

/** R², against the mean of the rows it is given. It is not finite when the truth is constant. */
export const rsq = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'rsq',
  summary: 'rsq',
  doc: 'The share of the variance of the truth that is explained.',
  keywords: ['r2', 'r²', 'r squared', 'coefficient of determination'],
  orientation: 'score',
  supportsWeights: true,
  compute: (yhat, y, _options, weights) =>
    1 - combine('sum', squaredErrors(yhat, y), weights) / sumOfSquares(y, weights),
});

/** Willmott's index of agreement. */
export const willmottD = defineMeasure({
  ...NUMERIC_LOSS,
  name: 'willmottD',
  doc: "Willmott's index of agreement, from 0 to 1.",
  orientation: 'score',
  supportsWeights: true,
  compute(yhat, y, _options, weights) {
    const centre = mean(y, weights);
    const spans = yhat.map((value, row) => Math.abs(value - centre) + Math.abs(y[row] - centre));
    const errors = combine('sum', squaredErrors(yhat, y), weights);
    const potential = combine(
      'sum',
      spans.map((span) => span * span),
      weights,
    );
    return errors === 0 && y.length > 0 ? 1 : 1 - errors / potential;
  },
});
