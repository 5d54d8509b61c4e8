import { defineModel } from '../../core/define-model.js';
import { linearScores, predictLabels } from '../shared/linear-fit.js';
import { fittedClassifier, outputCount, presentCodes } from '../shared/problem.js';
import { CLASSIFIER, INTERCEPT, MULTITARGET, penalty, REGRESSOR } from './declaration.js';
import { fitOneTarget, fitRidge, fitTargets } from './ridge-solver.js';

const RIDGE_OPTIONS = {
  lambda: penalty(1, "The weight of the squared coefficients, equal to scikit-learn's `alpha`."),
  ...INTERCEPT,
};

/** Least squares with an L2 penalty. */
export const RidgeRegressor = defineModel({
  ...REGRESSOR,
  name: 'RidgeRegressor',
  doc:
    'Least squares with an L2 penalty. It minimises Σ w (y − ŷ)² + lambda ‖β‖², directly if the rows ' +
    'or the columns are at most 4,096, and else by conjugate gradients. A sparse table stays sparse.',
  params: RIDGE_OPTIONS,
  fit: (model, data, context) => fitOneTarget(data, { ...model, name: 'RidgeRegressor' }, context),
});
/** An instance of {@link RidgeRegressor}. */
export type RidgeRegressor = InstanceType<typeof RidgeRegressor>;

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
  decisionScores: linearScores,
});
/** An instance of {@link RidgeClassifier}. */
export type RidgeClassifier = InstanceType<typeof RidgeClassifier>;
