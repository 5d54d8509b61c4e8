import type { FitContext } from '../../core/context.js';
import type { FitResult } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { FittedParamsOf, Model, OutputOf, PredictionOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, isSupervised, nameOf, traitsOf } from '../../core/traits.js';
import { sameValue } from '../../core/walk.js';
import type { Column } from '../../data/columns/column.js';
import { nRowsOf } from '../../data/data.js';
import type { IntervalVector, NumericPrediction } from '../../distributions/intervals.js';
import type { LabelSetVector } from '../../distributions/label-sets.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit, Training } from '../../machines/fit.js';
import { fittedParamsOf, forwardedOperations, predictWith } from '../../machines/operations.js';
import { train } from '../../machines/train.js';
import { type TrainingData, viewData } from '../../machines/training-data.js';
import { Holdout } from '../../resampling/simple-strategies.js';
import { aResampling } from '../../resampling/strategy.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { conformalScores, conformalSets } from './conformal-scores.js';
import { countedFolds, heldOutTraits } from './held-out.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'A regressor, or a probabilistic classifier.' }),
  coverage: param.number({
    default: 0.9,
    above: 0,
    below: 1,
    doc: 'The chance that the interval or label set of a new row holds the truth.',
  }),
  resampling: param.of(aResampling, {
    default: new Holdout({ fractionTrain: 0.75, shuffle: true }),
    doc: 'One split: the model trains on the first part, and is calibrated on the second.',
    trainingOnly: true,
  }),
};

type Fields = Values<typeof PARAMS>;

interface Fitted {
  readonly fit: Fit;
  /** The largest score of a value inside an interval or set. */
  readonly threshold: number;
}

interface Split {
  readonly trained: TrainingData;
  readonly held: TrainingData;
}

interface Cache {
  readonly split: Split;
  readonly training: Training;
  /** The scores of the held-out rows, ascending. */
  readonly scores: Float64Array;
}

/** Keeps a product such as 100 · 0.55 from being rounded up to the next whole number. */
const ROUNDING = 1e-9;

function findProblem({ model }: Fields): string | undefined {
  return isSupervised(traitsOf(model).kind)
    ? undefined
    : `${nameOf(model)} predicts no target. Give a regressor or a probabilistic classifier.`;
}

function splitOnce(
  { resampling }: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
): Split {
  const data = { X, y, weights };
  const folds = countedFolds('ConformalModel', resampling, data, context);
  const [trained, held] = folds[0];
  const used = new Set(trained);
  if (folds.length > 1 || held.some((row) => used.has(row))) {
    const found = folds.length > 1 ? plural(folds.length, 'split') : 'parts that share rows';
    const message =
      `ConformalModel needs one split into separate parts, but its resampling gives ${found}. ` +
      `Use new Holdout({ shuffle: true }), or one [train, test] pair.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  return { trained: viewData(data, trained), held: viewData(data, held) };
}

/** Which of `nRows` ascending scores, counted from 1, a new one stays within often enough. */
function conformalRank(nRows: number, coverage: number): number {
  const rank = Math.max(1, Math.ceil((nRows + 1) * coverage - ROUNDING));
  if (rank > nRows) {
    const needed = Math.max(1, Math.ceil((coverage - ROUNDING) / (1 - coverage)));
    const message =
      `ConformalModel: a coverage of ${coverage} needs at least ${plural(needed, 'calibration row')}, ` +
      `but there are ${nRows}. Lower the coverage or the resampling's fractionTrain, or add rows.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  return rank;
}

function heldOutScores(fit: Fit, { X, y }: TrainingData): Float64Array {
  const scores = conformalScores(predictWith(fit, X, { passUnseen: true }), y as Column);
  if (!scores.every(Number.isFinite)) {
    const message =
      `ConformalModel: a calibration row has a missing or infinite target, or ` +
      `${nameOf(fit.model)} predicted such a value for it. Drop those rows, or use another model.`;
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  return scores.sort();
}

async function conformalize(
  { model, coverage }: Fields,
  split: Split,
  context: FitContext,
  last?: Cache,
): Promise<FitResult<Fitted, { model: unknown; nCalibration: number }, Cache>> {
  const nCalibration = nRowsOf(split.held.X);
  const rank = conformalRank(nCalibration, coverage);
  const training = await train(model, split.trained, context, last?.training);
  const { fit } = training;
  const scores = training === last?.training ? last.scores : heldOutScores(fit, split.held);
  return {
    fitted: { fit, threshold: scores[rank - 1] },
    report: { model: fit.report, nCalibration },
    cache: { split, training, scores },
  };
}

const FORWARDED = forwardedOperations((fitted: Fitted) => fitted.fit);

type WithSets<P> = P extends UnivariateFiniteVector
  ? LabelSetVector
  : P extends NumericPrediction
    ? IntervalVector<P>
    : IntervalVector | LabelSetVector;

/** A model that predicts as `M` does, with an interval or a label set for each row. */
export type ConformalModel<M extends Model = Model> = Omit<Fields, 'model'> & { model: M } & Model<{
    name: 'ConformalModel';
    kind: M['~types']['kind'];
    prediction: WithSets<PredictionOf<M>>;
    output: OutputOf<M>;
    fittedParams: { model: FittedParamsOf<M>; threshold: number };
    report: { model: ReportOf<M>; nCalibration: number };
  }>;

/** Adds intervals or label sets that hold the truth with a stated probability. */
export const ConformalModel = defineModel({
  name: 'ConformalModel',
  package: MLTS,
  kind: 'probabilistic',
  isWrapper: true,
  doc:
    'Adds intervals or label sets that hold the truth with a stated probability, by split ' +
    'conformal prediction.',
  tags: ['conformal', 'intervals'],
  params: PARAMS,
  validate: findProblem,
  traits: heldOutTraits,
  fit: (fields, data, context) => conformalize(fields, splitOnce(fields, data, context), context),
  update: (fields, _data, { model: last, cache }, context) =>
    sameValue(fields.resampling, last.resampling)
      ? conformalize(fields, cache.split, context, cache)
      : undefined,
  ...FORWARDED,
  predict: (fitted, X, context) =>
    conformalSets(FORWARDED.predict(fitted, X, context), fitted.threshold, context.model.coverage),
  fittedParams: ({ fit, threshold }) => ({ model: fittedParamsOf(fit), threshold }),
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => ConformalModel<M>;
