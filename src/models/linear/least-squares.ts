import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { CLASSIFIER, INTERCEPT, MULTITARGET, penalty, REGRESSOR } from './declaration.js';
import {
  type FittedLinear,
  type FittedMultitarget,
  fittedOn,
  predictLabels,
} from '../shared/linear-fit.js';
import { fittedClassifier, outputCount, presentCodes, type Problem } from '../shared/problem.js';
import { fitRidge, MAX_FACTORED_COLUMNS, type RidgeSettings } from './ridge-solver.js';

const RIDGE_OPTIONS = {
  lambda: penalty(1, "The weight of the squared coefficients, equal to scikit-learn's `alpha`."),
  ...INTERCEPT,
};

/** The fit of one target. */
export async function fitOneTarget(
  data: Problem,
  settings: RidgeSettings,
  context: FitContext,
): Promise<{ fitted: FittedLinear }> {
  return { fitted: fittedOn(data.X, await fitRidge(data, [data.y], settings, context)) };
}

async function fitTargets(
  data: Problem<Table>,
  settings: RidgeSettings,
  context: FitContext,
): Promise<{ fitted: FittedMultitarget }> {
  const linear = await fitRidge(data, numericColumns(data.y), settings, context);
  return { fitted: { ...fittedOn(data.X, linear), targets: data.y.names } };
}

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

/** Least squares with an L2 penalty. */
export const RidgeRegressor = defineModel({
  ...REGRESSOR,
  name: 'RidgeRegressor',
  doc:
    'Least squares with an L2 penalty. It minimises Σ w (y − ŷ)² + lambda ‖β‖², directly for up to ' +
    `${MAX_FACTORED_COLUMNS} columns, and by conjugate gradients beyond. A sparse table stays sparse.`,
  params: RIDGE_OPTIONS,
  fit: (model, data, context) => fitOneTarget(data, { ...model, name: 'RidgeRegressor' }, context),
});
/** An instance of {@link RidgeRegressor}. */
export type RidgeRegressor = InstanceType<typeof RidgeRegressor>;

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

/** Ridge regression for a table of targets. */
export const MultitargetRidgeRegressor = defineModel({
  ...MULTITARGET,
  name: 'MultitargetRidgeRegressor',
  doc: 'Ridge regression for a table of targets. It equals a RidgeRegressor for each, with one factorisation for all.',
  params: RIDGE_OPTIONS,
  fit: (model, data, context) =>
    fitTargets(data, { ...model, name: 'MultitargetRidgeRegressor' }, context),
});
/** An instance of {@link MultitargetRidgeRegressor}. */
export type MultitargetRidgeRegressor = InstanceType<typeof MultitargetRidgeRegressor>;

/** Classifies by ridge regression on targets of ±1. */
export const RidgeClassifier = defineModel({
  ...CLASSIFIER,
  name: 'RidgeClassifier',
  kind: 'deterministic',
  doc:
    'Classifies by ridge regression on targets of +1 for a class and −1 for the rest. The highest ' +
    'score wins. It is quick with many classes, but gives no probabilities.',
  params: RIDGE_OPTIONS,
  async fit(model, data, context) {
    const present = presentCodes(data);
    const scored = present.subarray(present.length - outputCount(present.length));
    const targets = Array.from(scored, (own) =>
      Float64Array.from(data.y.codes, (code) => (code === own ? 1 : -1)),
    );
    const linear = await fitRidge(data, targets, { ...model, name: 'RidgeClassifier' }, context);
    return { fitted: fittedClassifier(data, present, linear) };
  },
  predict: predictLabels,
});
/** An instance of {@link RidgeClassifier}. */
export type RidgeClassifier = InstanceType<typeof RidgeClassifier>;
