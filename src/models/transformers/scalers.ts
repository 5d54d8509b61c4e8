import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { mean, standardDeviation } from '../../numerics/statistics/statistics.js';
import { quantilesOf, type Sample } from '../../numerics/statistics/weighted.js';
import {
  type Affine,
  fitScaling,
  SCALER,
  SCALER_PARAMS,
  scaleWithin,
  spreadOrOne,
} from './affine.js';

function extent(values: Float64Array): [min: number, max: number] {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return [min, max];
}

function meanAndDeviation({ values, weights }: Sample): Affine {
  const [min, max] = extent(values);
  if (min === max) {
    return { centre: min, scale: 1 };
  }
  const centre = mean(values, weights);
  const range = max - min;
  // In units of the range, squares neither overflow nor vanish.
  for (let i = 0; i < values.length; i++) {
    values[i] = (values[i] - centre) / range;
  }
  return { centre, scale: spreadOrOne(range * standardDeviation(values, weights), centre) };
}

function orderProblem(names: [string, string], low: number, high: number): string | undefined {
  return low < high
    ? undefined
    : `${names[1]} must be above ${names[0]} (${low}), but it is ${high}.`;
}

/** Scales columns, or a vector, to mean 0 and standard deviation 1. */
export const Standardizer = defineModel({
  ...SCALER,
  name: 'Standardizer',
  doc:
    'Scales Continuous columns, or a vector, to mean 0 and standard deviation 1. The deviation ' +
    'divides by n − 1. A constant column becomes zeros. Missing and infinite values stay as they are.',
  params: SCALER_PARAMS,
  fit: (model, data, context) => fitScaling('Standardizer', model, data, context, meanAndDeviation),
});
/** An instance of {@link Standardizer}. */
export type Standardizer = InstanceType<typeof Standardizer>;

/** Scales columns, or a vector, so that the training values span a range. */
export const MinMaxScaler = defineModel({
  ...SCALER,
  name: 'MinMaxScaler',
  doc:
    'Scales Continuous columns, or a vector, so that the training values run from 0 to 1. New ' +
    'values may fall outside, unless `clip` is on. A constant column becomes `lower`.',
  params: {
    ...SCALER_PARAMS,
    lower: param.number({ default: 0, doc: 'What the training minimum becomes.' }),
    upper: param.number({ default: 1, doc: 'What the training maximum becomes.' }),
    clip: param.boolean({ default: false, doc: 'Whether new values are kept between the two.' }),
  },
  validate: ({ lower, upper }) => orderProblem(['lower', 'upper'], lower, upper),
  fit: (model, data, context) =>
    fitScaling('MinMaxScaler', model, data, context, ({ values }) => {
      const [min, max] = extent(values);
      const scale = spreadOrOne(max - min, min) / (model.upper - model.lower);
      return { centre: min - model.lower * scale, scale };
    }),
  transform: (fitted, X, { model }) =>
    model.clip ? scaleWithin(fitted, X, model.lower, model.upper) : SCALER.transform(fitted, X),
});
/** An instance of {@link MinMaxScaler}. */
export type MinMaxScaler = InstanceType<typeof MinMaxScaler>;

/** Scales columns, or a vector, by their median and interquartile range. */
export const RobustScaler = defineModel({
  ...SCALER,
  name: 'RobustScaler',
  doc:
    'Scales Continuous columns, or a vector, by the median and interquartile range, which ' +
    'outliers hardly move. Where the two quantiles are equal it only subtracts the median.',
  params: {
    ...SCALER_PARAMS,
    lowerQuantile: param.number({ default: 0.25, min: 0, max: 1, doc: 'Start of the range.' }),
    upperQuantile: param.number({ default: 0.75, min: 0, max: 1, doc: 'End of the range.' }),
  },
  validate: ({ lowerQuantile: low, upperQuantile: high }) =>
    orderProblem(['lowerQuantile', 'upperQuantile'], low, high),
  fit: (model, data, context) =>
    fitScaling('RobustScaler', model, data, context, (observed) => {
      const quantile = quantilesOf(observed);
      const centre = quantile(0.5);
      const low = quantile(model.lowerQuantile);
      const high = quantile(model.upperQuantile);
      return { centre, scale: spreadOrOne(high - low, centre) };
    }),
});
/** An instance of {@link RobustScaler}. */
export type RobustScaler = InstanceType<typeof RobustScaler>;
