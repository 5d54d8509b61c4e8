import type { FitContext } from '../../core/context.js';
import type { FitResult, Memo, Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { FittedParamsOf, Model, OutputOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, forwardedTraits, nameOf, traitsOf } from '../../core/traits.js';
import { Categorical } from '../../data/columns/categorical.js';
import type { Data } from '../../data/data.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit, Training } from '../../machines/fit.js';
import { fittedParamsOf, forwardedOperations, predictWith } from '../../machines/operations.js';
import { trainShared } from '../../machines/reuse.js';
import { ingestInto } from '../../machines/train.js';
import type { TrainingData } from '../../machines/training-data.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { type Scitype, vectorOf } from '../../scitypes/scitype.js';
import { formatValue } from '../../support/format.js';
import { commonScitype } from '../../wrapping/common-scitype.js';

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

function thresholdTraits(fields: Fields): Traits {
  const traits = forwardedTraits(fields.model, 'model');
  const target = targetOf(fields) ?? traits.target;
  return { ...traits, kind: 'deterministic', predictionType: 'deterministic', target };
}

function warnIfUnordered({ ordered, levels }: Categorical, context: FitContext): void {
  if (!ordered) {
    context.warn(
      `BinaryThresholdPredictor takes ${formatValue(levels[1])} as the positive class, as it is ` +
        `the second level. Say which is with categorical(y, { levels, ordered: true }).`,
    );
  }
}

/** The inner model knows nothing of the threshold, so a search over it fits once a fold. */
async function trainInner(
  { model }: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  previous?: Training,
): Promise<FitResult<Fit, unknown, Training>> {
  if (!previous) {
    warnIfUnordered(y as Categorical, context);
  }
  const training = await trainShared(model, { X, y, weights }, context, previous);
  return { fitted: training.fit, report: training.fit.report, cache: training };
}

function classify(fit: Fit, X: Data, threshold: number, memo?: Memo): Categorical {
  const yhat = predictWith(fit, X, { memo, passUnseen: true }) as UnivariateFiniteVector;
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
export const BinaryThresholdPredictor = defineModel({
  name: 'BinaryThresholdPredictor',
  package: MLTS,
  kind: 'deterministic',
  isWrapper: true,
  doc:
    "Predicts the second of two classes where a model's probability of it is above a threshold. " +
    'A changed threshold does not train the model again.',
  tags: ['imbalance', 'threshold'],
  params: PARAMS,
  validate: findProblem,
  traits: thresholdTraits,
  fit: (fields, data, context) => trainInner(fields, data, context),
  update: (fields, data, { cache }, context) => trainInner(fields, data, context, cache),
  async ingest(_fields, data, { fitted }, context) {
    const fit = await ingestInto(fitted, data, context);
    return { fitted: fit, report: fit.report };
  },
  ...forwardedOperations((fit: Fit) => fit),
  predict: (fit, X, { model, memo }) => classify(fit, X, model.threshold, memo),
  fittedParams: (fit) => fittedParamsOf(fit),
}) as unknown as new <M extends Model>(options: {
  model: M;
  threshold?: number;
}) => BinaryThresholdPredictor<M>;
