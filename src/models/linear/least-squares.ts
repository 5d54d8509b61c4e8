import { defineModel } from '../../core/define-model.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { INTERCEPT, MULTITARGET, REGRESSOR } from './declaration.js';
import { fitOrdinary } from './ordinary-least-squares.js';

/** Ordinary least squares. */
export const LinearRegressor = defineModel({
  ...REGRESSOR,
  name: 'LinearRegressor',
  doc:
    'Ordinary least squares. Collinear or wide data gets the shortest of the equally good ' +
    'coefficient vectors. A sparse table stays sparse. As in all linear ' +
    'models, feature importances are absolute coefficients, which compare only on standardised features. ' +
    '`fittedParams().coefficientTable()` gives standard errors and p-values.',
  params: INTERCEPT,
  async fit(model, data, context) {
    const settings = { ...model, name: 'LinearRegressor' };
    return { fitted: await fitOrdinary(data, [data.y], settings, context) };
  },
});
/** An instance of {@link LinearRegressor}. */
export type LinearRegressor = InstanceType<typeof LinearRegressor>;

/** Ordinary least squares for a table of targets. */
export const MultitargetLinearRegressor = defineModel({
  ...MULTITARGET,
  name: 'MultitargetLinearRegressor',
  doc: 'Ordinary least squares for a table of targets. It equals a LinearRegressor for each, with one factorisation for all.',
  params: INTERCEPT,
  async fit(model, data, context) {
    const settings = { ...model, name: 'MultitargetLinearRegressor' };
    const linear = await fitOrdinary(data, numericColumns(data.y), settings, context);
    return { fitted: { ...linear, targets: data.y.names } };
  },
});
/** An instance of {@link MultitargetLinearRegressor}. */
export type MultitargetLinearRegressor = InstanceType<typeof MultitargetLinearRegressor>;
