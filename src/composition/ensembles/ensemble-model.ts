import type { FittedParamsOf, Model, PredictionOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { either, listOf } from '../../core/rules.js';
import { aModel, traitsOf } from '../../core/traits.js';
import { Categorical } from '../../data/columns/categorical.js';
import { nRowsOf, viewRows } from '../../data/data.js';
import { positionsByKey } from '../../data/rows/row-facts.js';
import type { TrainingData } from '../../data/training-data.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf, predictWith } from '../../machines/operations.js';
import { aMeasure } from '../../measures/definition/define-measure.js';
import { totalOf } from '../../resampling/evaluation.js';
import { rowsOfGroups } from '../../resampling/grouped-splits.js';
import type { FoldScore } from '../../resampling/scorer.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { Random } from '../../support/random.js';
import { type Combined, memberWeights } from '../../wrapping/combine.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import { findLearnersProblem } from '../../wrapping/members.js';
import { scorersOf, trainBag } from '../../wrapping/train-members.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'The supervised model that each member is a copy of.' }),
  n: param.integer({
    default: 100,
    min: 1,
    doc: 'The number of members. Raising it adds members, and lowering it drops the last.',
  }),
  baggingFraction: param.number({
    default: 0.8,
    above: 0,
    max: 1,
    tune: { lower: 0.3, upper: 1 },
    doc: 'The share of the rows that each member gets, rounded down and drawn without replacement.',
  }),
  atomicWeights: param.of(memberWeights, {
    default: [],
    doc: 'The say of each member. None means equal say. A vote on classes ignores them.',
  }),
  outOfBagMeasure: param.of(either(aMeasure, listOf(aMeasure)), {
    default: [],
    trainingOnly: true,
    doc: 'One or more measures, by which each member is scored on the rows that it did not get.',
  }),
  rng: param.seed(),
  acceleration: param.acceleration(),
};

type Fields = Values<typeof PARAMS>;

interface Ensemble {
  readonly members: readonly Fit[];
  /** Empty if they are equal. */
  readonly weights: readonly number[];
}

/** What an {@link EnsembleModel} found. */
export interface EnsembleReport<M extends Model = Model> {
  readonly members: readonly ReportOf<M>[];
  /** For each `outOfBagMeasure`, the members' scores aggregated as `evaluate` does those of folds. */
  readonly outOfBag: readonly number[];
}

function findProblem({ model, n, atomicWeights: { length } }: Fields): string | undefined {
  return length > 0 && length !== n
    ? `atomicWeights has ${plural(length, 'number')}, but n is ${n}. Give one a member, or none.`
    : findLearnersProblem({ model });
}

/** Gives the rows in and out of a member's bag. If the data has groups, whole groups are drawn. */
function bagger(
  { baggingFraction, rng }: Fields,
  { X, groups }: TrainingData,
  needsRest: boolean,
): (member: number, part: 'in' | 'out') => Int32Array {
  const byGroup = groups && positionsByKey(groups.length, (row) => groups[row]);
  const count = byGroup?.length ?? nRowsOf(X);
  // The small term stops 0.29 × 100 from giving 28.
  const size = Math.floor(baggingFraction * count + 1e-9);
  if (size === 0 || (needsRest && size === count)) {
    const fault = size === 0 ? 'to train on. Raise it' : 'for outOfBagMeasure. Lower it';
    const message =
      `EnsembleModel: a baggingFraction of ${baggingFraction} of ` +
      `${plural(count, byGroup ? 'group' : 'row')} leaves none ${fault}.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  return (member, part) => {
    const order = new Random(rng, 'bag', member).permutation(count);
    const drawn = part === 'in' ? order.slice(0, size) : order.slice(size);
    return (byGroup ? rowsOfGroups(byGroup, drawn) : drawn).sort();
  };
}

function weightsOf(
  fields: Fields,
  { y }: TrainingData,
  context: WrapperContext,
): readonly number[] {
  const isVote = y instanceof Categorical && traitsOf(fields.model).kind === 'deterministic';
  if (isVote && fields.atomicWeights.length > 0) {
    context.warn('EnsembleModel: a vote on classes ignores atomicWeights. Leave them out.');
  }
  return isVote ? [] : [...fields.atomicWeights];
}

async function trainEnsemble(
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Ensemble, EnsembleReport>> {
  const { model, n, rng, baggingFraction, outOfBagMeasure } = fields;
  const scorers = scorersOf(model, [outOfBagMeasure].flat(), data, context.run);
  const bagOf = bagger(fields, data, scorers.length > 0);
  const rowsOf = (member: number): Int32Array => bagOf(member, 'in');
  const members = await trainBag(fields, data, context, { rowsOf, settings: [baggingFraction] });
  const inputs = [model, rng, baggingFraction, outOfBagMeasure];
  const scores = context.keep(
    'scores',
    inputs,
    context.recall<FoldScore[][]>('scores', inputs)?.slice(0, n) ?? [],
  );
  while (scorers.length > 0 && scores.length < members.length) {
    await context.pause();
    const rows = bagOf(scores.length, 'out');
    const withScores = scorers.some(({ needsScores }) => needsScores);
    const yhat = predictWith(members[scores.length], viewRows(data.X, rows), { withScores });
    scores.push(scorers.map((scorer) => scorer.score(yhat, rows)));
  }
  const scoresOf = (m: number): FoldScore[] => scores.map((ofMember) => ofMember[m]);
  const outOfBag = scorers.map(({ measure }, m) => totalOf(measure, scoresOf(m)) as number);
  return {
    fitted: { members, weights: weightsOf(fields, data, context) },
    report: { members: members.map(({ report }) => report), outOfBag },
  };
}

/** An ensemble of copies of `M`. */
export type EnsembleModel<M extends Model = Model> = Omit<Fields, 'model'> & { model: M } & Model<{
    name: 'EnsembleModel';
    kind: M['~types']['kind'];
    prediction: Combined<PredictionOf<M>>;
    output: never;
    fittedParams: { readonly members: readonly FittedParamsOf<M>[] };
    report: EnsembleReport<M>;
  }>;

/** Bagging: combines copies of a model, each trained on a random share of the rows. */
export const EnsembleModel = defineWrapper({
  name: 'EnsembleModel',
  package: MLTS,
  doc:
    'Combines copies of a model, each trained on a random share of the rows (bagging). It ' +
    'predicts their mean, their majority, their mean probabilities or their mixture.',
  tags: ['ensemble'],
  params: PARAMS,
  validate: findProblem,
  // A list of weights fixes the number of members.
  traits: ({ atomicWeights }) => (atomicWeights.length > 0 ? { iterationParameter: null } : {}),
  fit: trainEnsemble,
  members: ({ members }) => members,
  memberWeights: ({ weights }) => weights,
  own: {
    iterationParameter: 'n',
    fittedParams: ({ members }) => ({ members: members.map(fittedParamsOf) }),
  },
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => EnsembleModel<M>;
