import type { FitContext } from '../../core/context.js';
import type { FitResult, Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { FittedParamsOf, Model, PredictionOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { reseeded } from '../../core/paths.js';
import { either, listOf } from '../../core/rules.js';
import { aModel, traitsOf } from '../../core/traits.js';
import { sameExcept, sameValue } from '../../core/walk.js';
import { Categorical } from '../../data/columns/categorical.js';
import { nRowsOf, viewRows } from '../../data/data.js';
import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf, predictWith } from '../../machines/operations.js';
import { trainMany } from '../../machines/train-many.js';
import type { TrainingData } from '../../machines/training-data.js';
import { aMeasure } from '../../measures/definition/define-measure.js';
import { totalOf } from '../../resampling/evaluation.js';
import type { FoldScore } from '../../resampling/scorer.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { Random } from '../../support/random.js';
import {
  type Combined,
  meanImportances,
  memberWeights,
  predictTogether,
} from '../../wrapping/combine.js';
import { findLearnersProblem, scorersOf, sharedTraits } from '../../wrapping/members.js';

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

/** By member, then by measure. */
type Scores = readonly FoldScore[][];

function findProblem({ model, n, atomicWeights: { length } }: Fields): string | undefined {
  return length > 0 && length !== n
    ? `atomicWeights has ${plural(length, 'number')}, but n is ${n}. Give one a member, or none.`
    : findLearnersProblem({ model });
}

function ensembleTraits({ model, atomicWeights }: Fields): Traits {
  // A list of weights fixes the number of members.
  return { ...sharedTraits([model]), iterationParameter: atomicWeights.length > 0 ? null : 'n' };
}

/** Gives the rows in and out of a member's bag. Rows of weight 0 are in neither. */
function bagger(
  { baggingFraction, rng }: Fields,
  { X, weights }: TrainingData,
  needsRest: boolean,
): (member: number, part: 'in' | 'out') => Int32Array {
  const rows = allRows(nRowsOf(X)).filter((row) => weights?.[row] !== 0);
  // The small term stops 0.29 × 100 from giving 28.
  const size = Math.floor(baggingFraction * rows.length + 1e-9);
  if (size === 0 || (needsRest && size === rows.length)) {
    const fault = size === 0 ? 'to train on. Raise it' : 'for outOfBagMeasure. Lower it';
    const message =
      `EnsembleModel: a baggingFraction of ${baggingFraction} of ${plural(rows.length, 'row')} ` +
      `leaves none ${fault}.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  return (member, part) => {
    const order = new Random(rng, 'bag', member).permutation(rows.length);
    return gatherIntegers(
      rows,
      part === 'in' ? order.subarray(0, size) : order.subarray(size),
    ).sort();
  };
}

function weightsOf(fields: Fields, { y }: TrainingData, context: FitContext): readonly number[] {
  const isVote = y instanceof Categorical && traitsOf(fields.model).kind === 'deterministic';
  if (isVote && fields.atomicWeights.length > 0) {
    context.warn('EnsembleModel: a vote on classes ignores atomicWeights. Leave them out.');
  }
  return isVote ? [] : [...fields.atomicWeights];
}

async function trainEnsemble(
  fields: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  kept: readonly Fit[] = [],
  keptScores: Scores = [],
): Promise<FitResult<Ensemble, EnsembleReport, Scores>> {
  const data = { X, y, weights };
  const scorers = scorersOf(fields.model, [fields.outOfBagMeasure].flat(), data, context);
  const rowsOf = bagger(fields, data, scorers.length > 0);
  const jobs = Array.from(allRows(fields.n).subarray(kept.length), (member) => ({
    model: reseeded(fields.model, fields.rng, 'member', member),
    data,
    rows: rowsOf(member, 'in'),
  }));
  const members = [...kept, ...(await trainMany(jobs, context, 'members')).map(({ fit }) => fit)];
  const scores = [...keptScores];
  while (scorers.length > 0 && scores.length < members.length) {
    await context.pause();
    const rows = rowsOf(scores.length, 'out');
    const yhat = predictWith(members[scores.length], viewRows(X, rows));
    scores.push(scorers.map((scorer) => scorer.score(yhat, rows)));
  }
  const outOfBag = scorers.map(
    ({ measure }, m) =>
      totalOf(
        measure,
        scores.map((own) => own[m]),
      ) as number,
  );
  return {
    fitted: { members, weights: weightsOf(fields, data, context) },
    report: { members: members.map(({ report }) => report), outOfBag },
    cache: scores,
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
export const EnsembleModel = defineModel({
  name: 'EnsembleModel',
  package: MLTS,
  kind: 'probabilistic',
  isWrapper: true,
  doc:
    'Combines copies of a model, each trained on a random share of the rows (bagging). It ' +
    'predicts their mean, their majority, their mean probabilities or their mixture.',
  tags: ['ensemble'],
  params: PARAMS,
  iterationParameter: 'n',
  validate: findProblem,
  traits: ensembleTraits,
  fit: (fields, data, context) => trainEnsemble(fields, data, context),
  update(fields, data, { model: last, fitted, cache }, context) {
    if (!sameExcept(fields, last, ['n', 'atomicWeights', 'outOfBagMeasure', 'acceleration'])) {
      return undefined;
    }
    const { n, outOfBagMeasure } = fields;
    const scores = sameValue(outOfBagMeasure, last.outOfBagMeasure) ? cache.slice(0, n) : [];
    return trainEnsemble(fields, data, context, fitted.members.slice(0, n), scores);
  },
  predict: ({ members, weights }, X, { memo }) => predictTogether(members, weights, X, memo),
  featureImportances: ({ members, weights }) => meanImportances(members, weights),
  fittedParams: ({ members }) => ({ members: members.map(fittedParamsOf) }),
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => EnsembleModel<M>;
