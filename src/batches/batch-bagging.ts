import type { FitContext } from '../core/context.js';
import type { FittedParamsOf, Model, Prediction, PredictionOf, ReportOf } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { param, type Values } from '../core/param.js';
import { reseeded } from '../core/paths.js';
import { aModel } from '../core/traits.js';
import { Categorical, levelCounts } from '../data/columns/categorical.js';
import { type Data, nRowsOf } from '../data/data.js';
import { type TrainingData, viewData } from '../data/training-data.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import type { Fit } from '../machines/fit.js';
import { fittedParamsOf } from '../machines/operations.js';
import { train } from '../machines/train.js';
import { sum } from '../numerics/statistics/statistics.js';
import type { Combined } from '../wrapping/combine.js';
import { defineWrapper } from '../wrapping/define-wrapper.js';
import { findLearnersProblem } from '../wrapping/members.js';
import { aDownsample, keptRows } from './downsample.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'The supervised model that each member is a copy of.' }),
  downsample: param.of(aDownsample, {
    default: 1,
    doc: 'The share of each chunk to train on: of every class, or by class, as in { no: 0.01 }.',
  }),
  correctPriors: param.boolean({
    default: true,
    doc: 'Whether to scale probabilities back to the shares that the classes have in all the data.',
  }),
  rng: param.seed(),
};

/** The options of a {@link BatchBaggingModel}. */
export type BaggingFields = Values<typeof PARAMS>;

/** How many rows a chunk has, and how many of each level if the target has classes. */
export interface Census {
  readonly nRows: number;
  readonly classCounts?: Float64Array;
}

/** One member, with the chunk that it stands for and the rows that it trained on. */
export interface Member {
  readonly fit: Fit;
  readonly chunk: Census;
  readonly trained: Census;
}

interface Bag {
  readonly members: readonly Fit[];
  /** The rows of each member's chunk. */
  readonly weights: readonly number[];
  /** What the mean probability of each level is multiplied by. Empty if they stay as they are. */
  readonly priorFactors: readonly number[];
}

/** What a {@link BatchBaggingModel} found. Each list has one entry a chunk. */
export interface BatchBaggingReport<M extends Model = Model> {
  readonly members: readonly ReportOf<M>[];
  readonly chunkRows: readonly number[];
  /** After down-sampling, and with any rows borrowed for a class that the chunk lacks. */
  readonly trainingRows: readonly number[];
}

/** Counts a target. */
export function censusOf(y: Data): Census {
  return { nRows: nRowsOf(y), classCounts: y instanceof Categorical ? levelCounts(y) : undefined };
}

/** Trains the member for chunk `index` on these rows. */
export async function trainMember(
  { model, rng }: BaggingFields,
  index: number,
  data: TrainingData,
  context: FitContext,
): Promise<Omit<Member, 'chunk'>> {
  const { fit } = await train(reseeded(model, rng, 'member', index), data, context);
  return { fit, trained: censusOf(data.y!) };
}

/** For each level, its share of all rows over its mean share of what the members saw. */
function priorFactorsOf(members: readonly Member[]): number[] {
  const factors = Array.from(members[0].chunk.classCounts ?? [], (_, k) => {
    const actual = sum(members.map(({ chunk }) => chunk.classCounts![k]));
    const seen = sum(
      members.map((m) => (m.trained.classCounts![k] * m.chunk.nRows) / m.trained.nRows),
    );
    return actual > 0 ? actual / seen : 1;
  });
  return factors.every((factor) => factor === 1) ? [] : factors;
}

/** The members as one fit. */
export function assemble(
  { correctPriors }: BaggingFields,
  members: readonly Member[],
): { fitted: Bag; report: BatchBaggingReport } {
  const chunkRows = members.map(({ chunk }) => chunk.nRows);
  return {
    fitted: {
      members: members.map(({ fit }) => fit),
      weights: chunkRows,
      priorFactors: correctPriors ? priorFactorsOf(members) : [],
    },
    report: {
      members: members.map(({ fit }) => fit.report),
      chunkRows: [...chunkRows],
      trainingRows: members.map(({ trained }) => trained.nRows),
    },
  };
}

/** Bayes' rule for other priors. It follows the averaging, as it cannot move one tree's 0 or 1. */
function withPriors(yhat: Prediction, factors: readonly number[]): Prediction {
  if (factors.length === 0 || !(yhat instanceof UnivariateFiniteVector)) {
    return yhat;
  }
  const width = factors.length;
  const scaled = new Float64Array(yhat.probabilities.length);
  for (let start = 0; start < scaled.length; start += width) {
    let total = 0;
    for (let k = 0; k < width; k++) {
      scaled[start + k] = yhat.probabilities[start + k] * factors[k];
      total += scaled[start + k];
    }
    for (let k = 0; k < width; k++) {
      scaled[start + k] /= total;
    }
  }
  return new UnivariateFiniteVector(scaled, yhat);
}

/** Copies of `M`, one for each chunk of the data. */
export type BatchBaggingModel<M extends Model = Model> = Omit<BaggingFields, 'model'> & {
  model: M;
} & Model<{
    name: 'BatchBaggingModel';
    kind: M['~types']['kind'];
    prediction: Combined<PredictionOf<M>>;
    output: never;
    fittedParams: { readonly members: readonly FittedParamsOf<M>[] };
    report: BatchBaggingReport<M>;
  }>;

/** The model of the machines that `bagChunks` gives. Data in memory is its one chunk. */
export const BatchBaggingModel = defineWrapper({
  name: 'BatchBaggingModel',
  package: MLTS,
  doc:
    'Combines copies of a model, one for each chunk of data that is too big for memory. ' +
    'bagChunks trains it on a file; data in memory is its one chunk.',
  tags: ['ensemble'],
  params: PARAMS,
  validate: ({ model }) => findLearnersProblem({ model }),
  traits: () => ({ supportsWeights: false }),
  async fit(fields, data, context) {
    const rows = keptRows(data.y!, fields.downsample, fields.rng, 0);
    const member = await trainMember(fields, 0, viewData(data, rows), context.run);
    return assemble(fields, [{ ...member, chunk: censusOf(data.y!) }]);
  },
  members: ({ members }) => members,
  memberWeights: ({ weights }) => weights,
  predict: ({ priorFactors }, yhat) => withPriors(yhat, priorFactors),
  own: { fittedParams: ({ members }) => ({ members: members.map(fittedParamsOf) }) },
}) as unknown as new <M extends Model>(
  options: Partial<Omit<BaggingFields, 'model'>> & { model: M },
) => BatchBaggingModel<M>;
