import { defineModel } from '../../core/define-model.js';
import { INTERCEPT, MULTITARGET, REGRESSOR } from './declaration.js';
import { fitOneTarget, fitTargets } from './ridge-solver.js';

/** Ordinary least squares. */
export const LinearRegressor = defineModel({
  ...REGRESSOR,
  name: 'LinearRegressor',
  doc:
    'Ordinary least squares. Collinear or wide dense data goes through pivoted QR, and gets the ' +
    'shortest of the equally good coefficient vectors. A sparse table stays sparse; if it is ' +
    'collinear, the vector is shortest with the columns scaled to equal length. As in all linear ' +
    'models, feature importances are absolute coefficients, which compare only on standardised features.',
  params: INTERCEPT,
  fit: (model, data, context) => fitOneTarget(data, { ...model, name: 'LinearRegressor' }, context),
});
/** An instance of {@link LinearRegressor}. */
export type LinearRegressor = InstanceType<typeof LinearRegressor>;

/** Ordinary least squares for a table of targets. */
export const MultitargetLinearRegressor = defineModel({
  ...MULTITARGET,
  name: 'MultitargetLinearRegressor',
  doc: 'Ordinary least squares for a table of targets. It equals a LinearRegressor for each, with one factorisation for all.',
  params: INTERCEPT,
  fit: (model, data, context) =>
    fitTargets(data, { ...model, name: 'MultitargetLinearRegressor' }, context),
});
/** An instance of {@link MultitargetLinearRegressor}. */
export type MultitargetLinearRegressor = InstanceType<typeof MultitargetLinearRegressor>;
