import type { FittedParamsOf, Model, OutputOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, nameOf, traitsOf } from '../../core/traits.js';
import { Categorical } from '../../data/columns/categorical.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { type Scitype, vectorOf } from '../../scitypes/scitype.js';
import { formatValue } from '../../support/format.js';
import { commonScitype } from '../../wrapping/common-scitype.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'A probabilistic classifier.' }),
  threshold: param.number({
    default: 0.5,
    min: 0,
    below: 1,
    doc: 'The second level is predicted where its probability is above this, and always at 0.',
    tune: { lower: 0.02, upper: 0.98 },
  }),
};

type Fields = Values<typeof PARAMS>;

function targetOf({ model }: Fields): Scitype | undefined {
  return commonScitype('vector', [vectorOf(Finite(2)), traitsOf(model).target]);
}

function findProblem(fields: Fields): string | undefined {
  return traitsOf(fields.model).kind === 'probabilistic' && targetOf(fields)
    ? undefined
    : `model must predict the probabilities of two classes, and ${nameOf(fields.model)} does not.`;
}

function warnIfUnordered({ ordered, levels }: Categorical, context: WrapperContext): void {
  if (!ordered) {
    context.warn(
      `BinaryThresholdPredictor takes ${formatValue(levels[1])} as the positive class, as it is ` +
        `the second level. Say which is with categorical(y, { levels, ordered: true }).`,
    );
  }
}

function classify(yhat: UnivariateFiniteVector, threshold: number): Categorical {
  const isPositive = (row: number): boolean =>
    threshold === 0 || yhat.probabilities[2 * row + 1] > threshold;
  const codes = new Int32Array(yhat.length).map((_, row) => Number(isPositive(row)));
  return new Categorical(codes, yhat);
}

/** A model that turns the probabilities of `M` into one of two classes. */
export type BinaryThresholdPredictor<M extends Model = Model> = {
  model: M;
  threshold: number;
} & Model<{
  name: 'BinaryThresholdPredictor';
  kind: 'deterministic';
  prediction: Categorical;
  output: OutputOf<M>;
  fittedParams: FittedParamsOf<M>;
  report: ReportOf<M>;
}>;

/** Predicts the second of two classes where a model's probability of it is above a threshold. */
export const BinaryThresholdPredictor = defineWrapper({
  name: 'BinaryThresholdPredictor',
  package: MLTS,
  doc:
    "Predicts the second of two classes where a model's probability of it is above a threshold. " +
    'A changed threshold does not train the model again.',
  tags: ['imbalance', 'threshold'],
  kind: 'deterministic',
  params: PARAMS,
  validate: findProblem,
  traits: (fields, { target }) => ({ target: targetOf(fields) ?? target }),
  async fit({ model }, data, context) {
    if (!context.lastOptions) {
      warnIfUnordered(data.y as Categorical, context);
    }
    // The inner model knows nothing of the threshold, so a search over it fits once a fold.
    return { fitted: await context.train(model, data, { isShared: true }) };
  },
  predict: (_fit, yhat: UnivariateFiniteVector, { model }) => classify(yhat, model.threshold),
  ingests: true,
  own: { ingestOptions: ['model', 'threshold'] },
}) as unknown as new <M extends Model>(options: {
  model: M;
  threshold?: number;
}) => BinaryThresholdPredictor<M>;
