import type { FitContext } from '../../core/context.js';
import type { PreviousFit } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { NormalVector } from '../../distributions/normal.js';
import { PoissonVector } from '../../distributions/poisson.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { BOOSTER, TAKES_ANY_COLUMNS } from './declaration.js';
import { gaussianObjective, poissonObjective, squaredObjective } from './number-objectives.js';
import type { Objective, Targets } from './objective.js';
import { BOOSTING_PARAMS, type BoostingOptions, MIN_CHILD_WEIGHT } from './options.js';
import { huberObjective, quantileObjective } from './robust-objectives.js';
import { type BoostingData, trainingRows } from './training-rows.js';
import {
  boost,
  type BoostingCache,
  type BoostingFit,
  type FittedBooster,
  marginsOf,
  resume,
} from './training.js';

const LOSS_PARAMS = {
  loss: param.choice({
    doc: 'What training lowers. It decides whether the mean, the median or a quantile is predicted.',
    values: ['squared', 'absolute', 'huber', 'quantile'],
    default: 'squared',
  }),
  quantile: param.number({
    doc: "The quantile that the loss 'quantile' predicts.",
    default: 0.5,
    above: 0,
    below: 1,
  }),
  huberQuantile: param.number({
    doc: "The share of each round's residuals on which the loss 'huber' is quadratic.",
    default: 0.9,
    above: 0,
    max: 1,
  }),
};

type RegressorOptions = BoostingOptions & Values<typeof LOSS_PARAMS>;

function chosenObjective(targets: Targets, model: RegressorOptions): Objective {
  switch (model.loss) {
    case 'squared':
      return squaredObjective(targets);
    case 'absolute':
      return quantileObjective(targets, 0.5, 2);
    case 'huber':
      return huberObjective(targets, model.huberQuantile);
    case 'quantile':
      return quantileObjective(targets, model.quantile);
  }
}

interface Training<Options> {
  fit(model: Options, data: BoostingData, context: FitContext): Promise<BoostingFit>;
  update(
    model: Options,
    data: BoostingData,
    previous: PreviousFit<Options, FittedBooster, unknown, BoostingCache>,
    context: FitContext,
  ): Promise<BoostingFit | undefined>;
}

function trainingOn<Options extends BoostingOptions>(
  objectiveOf: (targets: Targets, model: Options) => Objective,
): Training<Options> {
  return {
    fit(model, data, context) {
      const training = trainingRows(data);
      return boost(model, training, objectiveOf(training, model), context);
    },
    update: (model, _data, previous, context) => resume(model, previous, context),
  };
}

/** Gradient-boosted trees that predict a mean, a median or a quantile. */
export const GradientBoostingRegressor = defineModel({
  ...BOOSTER,
  ...trainingOn(chosenObjective),
  name: 'GradientBoostingRegressor',
  kind: 'deterministic',
  doc: `Gradient-boosted trees that predict a mean, a median or a quantile. ${TAKES_ANY_COLUMNS}`,
  params: { ...LOSS_PARAMS, ...BOOSTING_PARAMS },
  target: vectorOf(Infinite),
  traits: ({ loss, quantile }) => ({ predictedQuantile: loss === 'quantile' ? quantile : null }),
  validate: ({ loss, quantile }) =>
    loss !== 'quantile' && quantile !== LOSS_PARAMS.quantile.default
      ? `quantile is ${quantile}, but the loss '${loss}' would ignore it. Set loss: 'quantile'.`
      : undefined,
  predict: (fitted, X, { memo }) => marginsOf(fitted, X, memo),
});
/** An instance of {@link GradientBoostingRegressor}. */
export type GradientBoostingRegressor = InstanceType<typeof GradientBoostingRegressor>;

/** Gradient-boosted trees that predict a Poisson distribution of counts. */
export const GradientBoostingCountRegressor = defineModel({
  ...BOOSTER,
  ...trainingOn<BoostingOptions>(poissonObjective),
  name: 'GradientBoostingCountRegressor',
  kind: 'probabilistic',
  doc: `Gradient-boosted trees that predict a Poisson distribution of counts. ${TAKES_ANY_COLUMNS}`,
  params: BOOSTING_PARAMS,
  target: vectorOf(Infinite),
  needsNonNegativeTarget: true,
  predict: (fitted, X, { memo }) => new PoissonVector(marginsOf(fitted, X, memo).map(Math.exp)),
});
/** An instance of {@link GradientBoostingCountRegressor}. */
export type GradientBoostingCountRegressor = InstanceType<typeof GradientBoostingCountRegressor>;

/** Gradient-boosted trees that predict the mean and the spread of a normal distribution. */
export const GradientBoostingGaussianRegressor = defineModel({
  ...BOOSTER,
  ...trainingOn<BoostingOptions>(gaussianObjective),
  name: 'GradientBoostingGaussianRegressor',
  kind: 'probabilistic',
  doc: `Gradient-boosted trees that predict the mean and the spread of a normal distribution. ${TAKES_ANY_COLUMNS}`,
  params: {
    ...BOOSTING_PARAMS,
    // A spread cannot be told from a few rows.
    minChildWeight: param.number({ ...MIN_CHILD_WEIGHT, default: 20 }),
  },
  target: vectorOf(Infinite),
  predict(fitted, X, { memo }) {
    const margins = marginsOf(fitted, X, memo);
    const means = new Float64Array(X.nRows).map((_, row) => margins[2 * row]);
    const stds = means.map((_, row) => Math.exp(margins[2 * row + 1]));
    return new NormalVector(means, stds);
  },
});
/** An instance of {@link GradientBoostingGaussianRegressor}. */
export type GradientBoostingGaussianRegressor = InstanceType<
  typeof GradientBoostingGaussianRegressor
>;
