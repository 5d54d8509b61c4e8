import type { Model, PredictionOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, traitsOf } from '../../core/traits.js';
import { plural } from '../../support/format.js';
import { type Combined, memberWeights } from '../../wrapping/combine.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import {
  findLearnersProblem,
  type FittedParamsByName,
  membersOf,
  type MembersOf,
  type Named,
  reportsOf,
  type ReportsOf,
  type WithMembers,
} from '../../wrapping/members.js';
import { trainNamed } from '../../wrapping/train-members.js';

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
export const VotingModel = defineWrapper({
  name: 'VotingModel',
  package: MLTS,
  doc:
    'Combines the predictions of different models that are trained on the same data. It averages ' +
    'probabilities or numbers, and takes the majority of classes. Its other options are its models.',
  tags: ['ensemble'],
  params: PARAMS,
  validate: findProblem,
  wraps: (fields) => Object.values(membersOf(fields, PARAMS)),
  async fit(fields, data, context) {
    const fitted = await trainNamed(membersOf(fields, PARAMS), data, context);
    return { fitted, report: reportsOf(fitted) };
  },
  members: (fits) => Object.values(fits),
  memberWeights: (_fits, { weights }) => weights,
  own: { rest: param.of(aModel, { doc: 'A model that votes.' }) },
}) as unknown as new <Options extends WithMembers<Options, Fields>>(
  options: Options,
) => VotingModel<MembersOf<Options, Fields>>;
