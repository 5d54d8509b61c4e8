import type { FitContext } from '../../core/context.js';
import type { FitResult, Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { Model, Prediction, PredictionOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { listOf } from '../../core/rules.js';
import { aModel, forwardedTraits, traitsOf } from '../../core/traits.js';
import { sameValue } from '../../core/walk.js';
import { nRowsOf } from '../../data/data.js';
import type { Fit, Training } from '../../machines/fit.js';
import { fittedParamsOf, lossesOf, predictWith } from '../../machines/operations.js';
import { train } from '../../machines/train.js';
import { checkTrainingData, type TrainingData, viewData } from '../../machines/training-data.js';
import { aMeasure } from '../../measures/definition/define-measure.js';
import { Evaluation } from '../../resampling/evaluation.js';
import { fitFold } from '../../resampling/fit-folds.js';
import { type Fold, makeFolds } from '../../resampling/folds.js';
import type { Scorer } from '../../resampling/scorer.js';
import { CV } from '../../resampling/simple-strategies.js';
import { aResampling } from '../../resampling/strategy.js';
import { Finite, Missing } from '../../scitypes/hierarchy.js';
import { isSubtype, vectorOf } from '../../scitypes/scitype.js';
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
  scorersOf,
  sharedTraits,
  trainNamed,
  type WithMembers,
} from '../../wrapping/members.js';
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

interface Cache {
  readonly folds: readonly Fold[];
  /** Each base model's predictions for the test rows of each fold. */
  readonly heldOut: Named<readonly Prediction[]>;
  readonly models: Named<Training>;
  readonly metalearner: Training;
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

function stackTraits(fields: Fields): Traits {
  const models = Object.values(membersOf(fields, PARAMS));
  const last = forwardedTraits(fields.metalearner, 'metalearner');
  const { target, supportsWeights } = sharedTraits([...models, fields.metalearner]);
  return {
    ...sharedTraits(models),
    kind: last.kind,
    predictionType: last.predictionType,
    iterationParameter: last.iterationParameter,
    operations: operationsAmong(last, ['predict', 'trainingLosses']),
    target,
    supportsWeights,
  };
}

async function predictHeldOut(
  models: Named<Model>,
  plan: { data: TrainingData; folds: readonly Fold[] },
  context: FitContext,
  last: Cache | undefined,
): Promise<Cache['heldOut']> {
  const { folds } = plan;
  const stale = Object.keys(models).filter(
    (name) => !sameValue(last?.models[name]?.fit.model, models[name]),
  );
  const jobs = stale.flatMap((name) => folds.map((_, fold) => ({ model: models[name], fold })));
  const results = await context.map(fitFold, { ...plan, keepFits: false }, jobs, {
    label: 'folds',
  });
  return mapNamed(models, (_, name) => {
    const k = stale.indexOf(name);
    return k < 0 ? last!.heldOut[name] : folds.map((_, i) => results[k * folds.length + i].yhat);
  });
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

function isUnchanged(heldOut: Cache['heldOut'], last: Cache): boolean {
  const isKept = Object.entries(heldOut).every(([name, yhat]) => yhat === last.heldOut[name]);
  return isKept && sameValue(Object.keys(heldOut), Object.keys(last.heldOut));
}

async function trainStack(
  fields: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  previous?: Cache,
): Promise<FitResult<Stacked, Named<unknown>, Cache>> {
  const data = { X, y, weights };
  const members = membersOf(fields, PARAMS);
  const scorers = mapNamed(members, (model) => scorersOf(model, fields.measures, data, context));
  const folds = makeFolds('Stack', { resampling: fields.resampling }, data, context);
  const rows = heldOutRows(folds, nRowsOf(X));
  const last = sameValue(previous?.folds, folds) ? previous : undefined;
  const heldOut = await predictHeldOut(members, { data, folds }, context, last);
  const models = await trainNamed(members, data, context.nested(), previous?.models);
  const metaData =
    last && isUnchanged(heldOut, last)
      ? last.metalearner.data
      : { ...viewData(data, rows), X: metaFeatures(heldOut) };
  checkTrainingData("Stack's metalearner", traitsOf(fields.metalearner), metaData);
  const metalearner = await train(
    fields.metalearner,
    metaData,
    context.nested(),
    last?.metalearner,
  );
  const fits = mapNamed(models, ({ fit }) => fit);
  const evaluations = mapNamed(fields.measures.length > 0 ? fits : {}, (fit: Fit, name) =>
    evaluationOf(fit, scorers[name], folds, heldOut[name]),
  );
  return {
    fitted: { models: fits, metalearner: metalearner.fit },
    report: { ...reportsOf(fits), metalearner: metalearner.fit.report, evaluations },
    cache: { folds, heldOut, models, metalearner },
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
export const Stack = defineModel({
  name: 'Stack',
  package: MLTS,
  kind: 'probabilistic',
  isWrapper: true,
  doc:
    'Trains a metalearner on the out-of-fold predictions of several base models (stacking). ' +
    'Its other options are the base models, which are trained again on all rows.',
  tags: ['ensemble'],
  params: PARAMS,
  rest: param.of(aModel, { doc: 'A base model.' }),
  validate: findProblem,
  traits: stackTraits,
  fit: (fields, data, context) => trainStack(fields, data, context),
  update: (fields, data, { cache }, context) => trainStack(fields, data, context, cache),
  predict({ models, metalearner }, X) {
    const predictions = mapNamed(models, (fit) => [predictWith(fit, X, { passUnseen: true })]);
    return predictWith(metalearner, metaFeatures(predictions));
  },
  trainingLosses: ({ metalearner }) => lossesOf(metalearner),
  fittedParams: ({ models, metalearner }) => mapNamed({ ...models, metalearner }, fittedParamsOf),
}) as unknown as new <Options extends WithMembers<Options, Fields> & { metalearner: Model }>(
  options: Options,
) => Stack<Options['metalearner'], MembersOf<Options, Fields>>;
