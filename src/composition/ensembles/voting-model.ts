import type { FitContext } from '../../core/context.js';
import type { FitResult } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { Model, PredictionOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, traitsOf } from '../../core/traits.js';
import type { Fit, Training } from '../../machines/fit.js';
import { fittedParamsOf } from '../../machines/operations.js';
import type { TrainingData } from '../../machines/training-data.js';
import { plural } from '../../support/format.js';
import {
  type Combined,
  meanImportances,
  memberWeights,
  predictTogether,
} from '../../wrapping/combine.js';
import {
  findLearnersProblem,
  type FittedParamsByName,
  mapNamed,
  membersOf,
  type MembersOf,
  type Named,
  reportsOf,
  type ReportsOf,
  sharedTraits,
  trainNamed,
  type WithMembers,
} from '../../wrapping/members.js';

const PARAMS = {
  weights: param.of(memberWeights, {
    default: [],
    doc: 'The say of each model, in the order in which they are listed. None means equal say.',
  }),
  acceleration: param.acceleration(),
};

type Fields = Values<typeof PARAMS>;

function findProblem(fields: Fields): string | undefined {
  const members = membersOf(fields, PARAMS);
  const names = Object.keys(members);
  const { length } = fields.weights;
  if (length > 0 && length !== names.length) {
    return `it has ${plural(length, 'weight')} for ${plural(names.length, 'model')}. Give one each.`;
  }
  const [soft, hard] = ['probabilistic', 'deterministic'].map((kind) =>
    names.find((name) => traitsOf(members[name]).kind === kind),
  );
  if (soft && hard) {
    return (
      `'${soft}' is probabilistic, but '${hard}' is deterministic. Use models of one kind; a ` +
      `pipeline that ends in (yhat) => yhat.mode() or yhat.mean() makes one deterministic.`
    );
  }
  return findLearnersProblem(members);
}

async function trainVoters(
  fields: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  previous?: Named<Training>,
): Promise<FitResult<Named<Fit>, Named<unknown>, Named<Training>>> {
  const cache = await trainNamed(membersOf(fields, PARAMS), { X, y, weights }, context, previous);
  const fitted = mapNamed(cache, ({ fit }) => fit);
  return { fitted, report: reportsOf(fitted), cache };
}

type AnyOf<Models> = Extract<Models[keyof Models], Model>;

/** A model that lets the named `Models` vote. */
export type VotingModel<Models = Named<Model>> = Fields &
  Models &
  Model<{
    name: 'VotingModel';
    kind: AnyOf<Models>['~types']['kind'];
    prediction: Combined<PredictionOf<AnyOf<Models>>>;
    output: never;
    fittedParams: FittedParamsByName<Models>;
    report: ReportsOf<Models>;
  }>;

/** Combines the predictions of different models that are trained on the same data. */
export const VotingModel = defineModel({
  name: 'VotingModel',
  package: MLTS,
  kind: 'probabilistic',
  isWrapper: true,
  doc:
    'Combines the predictions of different models that are trained on the same data. It averages ' +
    'probabilities or numbers, and takes the majority of classes. Its other options are its models.',
  tags: ['ensemble'],
  params: PARAMS,
  rest: param.of(aModel, { doc: 'A model that votes.' }),
  validate: findProblem,
  traits: (fields) => sharedTraits(Object.values(membersOf(fields, PARAMS))),
  fit: (fields, data, context) => trainVoters(fields, data, context),
  update: (fields, data, { cache }, context) => trainVoters(fields, data, context, cache),
  predict: (fits, X, { model, memo }) =>
    predictTogether(Object.values(fits), model.weights, X, memo),
  featureImportances: (fits, { model }) => meanImportances(Object.values(fits), model.weights),
  fittedParams: (fits) => mapNamed(fits, fittedParamsOf),
}) as unknown as new <Options extends WithMembers<Options, Fields>>(
  options: Options,
) => VotingModel<MembersOf<Options, Fields>>;
