import type { Traits } from '../../core/declaration.js';
import type { Model, Prediction, PredictionOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { listOf } from '../../core/rules.js';
import { aModel, forwardedTraits, traitsOf } from '../../core/traits.js';
import { nRowsOf } from '../../data/data.js';
import { type TrainingData, viewData } from '../../data/training-data.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf, lossesOf, predictWith } from '../../machines/operations.js';
import { checkTrainingData } from '../../machines/read-data.js';
import { aMeasure } from '../../measures/definition/define-measure.js';
import { Evaluation } from '../../resampling/evaluation.js';
import type { Fold } from '../../resampling/folds.js';
import type { Scorer } from '../../resampling/scorer.js';
import { CV } from '../../resampling/simple-strategies.js';
import { aResampling } from '../../resampling/strategy.js';
import { Finite, Missing } from '../../scitypes/hierarchy.js';
import { isSubtype, vectorOf } from '../../scitypes/scitype.js';
import { defineWrapper, warnOfLostIntervals } from '../../wrapping/define-wrapper.js';
import {
  findLearnersProblem,
  type FittedParamsByName,
  mapNamed,
  membersOf,
  type MembersOf,
  type Named,
  operationsAmong,
  reportsOf,
  type ReportsOf,
  sharedTraits,
  type WithMembers,
} from '../../wrapping/members.js';
import { predictOutOfFold, scorersOf, trainNamed } from '../../wrapping/train-members.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';
import { heldOutRows, metaFeatures, noNumbersFrom } from './stack-features.js';

const PARAMS = {
  metalearner: param.of(aModel, {
    doc: "The model that learns the target from the base models' predictions.",
  }),
  resampling: param.of(aResampling, {
    default: new CV(),
    trainingOnly: true,
    doc: 'The folds whose test predictions the metalearner trains on. No row may be tested twice.',
  }),
  measures: param.of(listOf(aMeasure), {
    default: [],
    trainingOnly: true,
    doc: 'Measures by which the report evaluates each base model on those folds.',
  }),
  acceleration: param.acceleration(),
};

type Fields = Values<typeof PARAMS>;

interface Stacked {
  readonly models: Named<Fit>;
  readonly metalearner: Fit;
}

function predictsLabels(model: Model): boolean {
  const { kind, target } = traitsOf(model);
  return kind === 'deterministic' && isSubtype(target, vectorOf(Finite, Missing));
}

function findProblem(fields: Fields): string | undefined {
  const models = membersOf(fields, PARAMS);
  if ('evaluations' in models) {
    return "the report uses the name 'evaluations'. Call that model something else.";
  }
  const labeller = Object.keys(models).find((name) => predictsLabels(models[name]));
  return (
    findLearnersProblem(models) ??
    findLearnersProblem({ ...models, metalearner: fields.metalearner }) ??
    (labeller && noNumbersFrom(labeller))
  );
}

function stackTraits(fields: Fields): Partial<Traits> {
  const models = Object.values(membersOf(fields, PARAMS));
  const last = forwardedTraits(fields.metalearner, 'metalearner');
  const { target, supportsWeights } = sharedTraits([...models, fields.metalearner]);
  return {
    kind: last.kind,
    predictionType: last.predictionType,
    hasIntervals: last.hasIntervals,
    predictedQuantile: last.predictedQuantile,
    iterationParameter: last.iterationParameter,
    operations: operationsAmong(last, ['predict', 'trainingLosses']),
    target,
    supportsWeights,
  };
}

function evaluationOf(
  { model }: Fit,
  scorers: readonly Scorer[],
  folds: readonly Fold[],
  predictions: readonly Prediction[],
): Evaluation {
  const results = scorers.map((scorer) => ({
    measure: scorer.measure,
    operation: scorer.operation,
    scores: predictions.map((yhat, k) => scorer.score(yhat, folds[k][1])),
  }));
  return new Evaluation({ model, folds, results, fits: [], perObservation: false });
}

async function trainStack(
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Stacked, Named<unknown>>> {
  const members = membersOf(fields, PARAMS);
  warnOfLostIntervals('Stack', Object.values(members), context);
  const scorers = mapNamed(members, (model) =>
    scorersOf(model, fields.measures, data, context.run),
  );
  const folds = context.folds(fields.resampling, data);
  const rows = heldOutRows(folds, nRowsOf(data.X));
  const heldOut = await predictOutOfFold(members, { data, folds }, context);
  const models = await trainNamed(members, data, context, true);
  // A model's name has no dot, so this one is free.
  const metaData = context.remember('meta.data', [data.origin, rows, heldOut], () => ({
    ...viewData(data, rows),
    X: metaFeatures(heldOut),
  }));
  checkTrainingData("Stack's metalearner", traitsOf(fields.metalearner), metaData);
  const metalearner = await context.train(fields.metalearner, metaData, {
    name: 'metalearner',
    isNested: true,
  });
  const evaluations = mapNamed(fields.measures.length > 0 ? models : {}, (fit: Fit, name) =>
    evaluationOf(fit, scorers[name], folds, heldOut[name]),
  );
  return {
    fitted: { models, metalearner },
    report: { ...reportsOf(models), metalearner: metalearner.report, evaluations },
  };
}

/** A model whose metalearner `Meta` learns from the predictions of the named `Models`. */
export type Stack<Meta extends Model = Model, Models = Named<Model>> = Omit<
  Fields,
  'metalearner'
> & {
  metalearner: Meta;
} & Models &
  Model<{
    name: 'Stack';
    kind: Meta['~types']['kind'];
    prediction: PredictionOf<Meta>;
    output: never;
    fittedParams: FittedParamsByName<Models & { metalearner: Meta }>;
    report: ReportsOf<Models & { metalearner: Meta }> & {
      /** Empty unless `measures` is given. */
      readonly evaluations: { [K in keyof Models]?: Evaluation<Extract<Models[K], Model>> };
    };
  }>;

/** Trains a metalearner on the out-of-fold predictions of several base models. */
export const Stack = defineWrapper({
  name: 'Stack',
  package: MLTS,
  doc:
    'Trains a metalearner on the out-of-fold predictions of several base models (stacking). ' +
    'Its other options are the base models, which are trained again on all rows.',
  tags: ['ensemble'],
  params: PARAMS,
  validate: findProblem,
  wraps: (fields) => Object.values(membersOf(fields, PARAMS)),
  traits: stackTraits,
  fit: trainStack,
  own: {
    rest: param.of(aModel, { doc: 'A base model.' }),
    predict({ models, metalearner }, X) {
      const predictions = mapNamed(models, (fit) => [predictWith(fit, X, { passUnseen: true })]);
      return predictWith(metalearner, metaFeatures(predictions));
    },
    trainingLosses: ({ metalearner }) => lossesOf(metalearner),
    fittedParams: ({ models, metalearner }) => mapNamed({ ...models, metalearner }, fittedParamsOf),
  },
}) as unknown as new <Options extends WithMembers<Options, Fields> & { metalearner: Model }>(
  options: Options,
) => Stack<Options['metalearner'], MembersOf<Options, Fields>>;
