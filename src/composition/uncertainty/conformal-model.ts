import type { FittedParamsOf, Model, OutputOf, PredictionOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, isSupervised, nameOf, traitsOf } from '../../core/traits.js';
import type { Column } from '../../data/columns/column.js';
import { type TrainingData, viewData } from '../../data/training-data.js';
import type { IntervalVector, NumericPrediction } from '../../distributions/intervals.js';
import type { LabelSetVector } from '../../distributions/label-sets.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf, predictWith } from '../../machines/operations.js';
import type { Fold } from '../../resampling/folds.js';
import { Holdout } from '../../resampling/simple-strategies.js';
import { aResampling } from '../../resampling/strategy.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';
import { conformalScores, conformalSets } from './conformal-scores.js';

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

/** Keeps a product such as 100 · 0.55 from being rounded up to the next whole number. */
const ROUNDING = 1e-9;

function findProblem({ model }: Fields): string | undefined {
  return isSupervised(traitsOf(model).kind)
    ? undefined
    : `${nameOf(model)} predicts no target. Give a regressor or a probabilistic classifier.`;
}

function splitOnce({ resampling }: Fields, data: TrainingData, context: WrapperContext): Fold {
  const folds = context.folds(resampling, data);
  const [trained, held] = folds[0];
  const used = new Set(trained);
  if (folds.length > 1 || held.some((row) => used.has(row))) {
    const found = folds.length > 1 ? plural(folds.length, 'split') : 'parts that share rows';
    const message =
      `ConformalModel needs one split into separate parts, but its resampling gives ${found}. ` +
      `Use new Holdout({ shuffle: true }), or one [train, test] pair.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  return folds[0];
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
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fitted, { model: unknown; nCalibration: number }>> {
  const [trained, held] = splitOnce(fields, data, context);
  const rank = conformalRank(held.length, fields.coverage);
  const fit = await context.train(fields.model, viewData(data, trained));
  const scores = context.remember('scores', [fit, held], () =>
    heldOutScores(fit, viewData(data, held)),
  );
  return {
    fitted: { fit, threshold: scores[rank - 1] },
    report: { model: fit.report, nCalibration: held.length },
  };
}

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
export const ConformalModel = defineWrapper({
  name: 'ConformalModel',
  package: MLTS,
  doc:
    'Adds intervals or label sets that hold the truth with a stated probability, by split ' +
    'conformal prediction.',
  tags: ['conformal', 'intervals'],
  params: PARAMS,
  validate: findProblem,
  traits: () => ({ hasIntervals: true }),
  fit: conformalize,
  inner: ({ fit }) => fit,
  predict: ({ threshold }, yhat, { model }) => conformalSets(yhat, threshold, model.coverage),
  own: { fittedParams: ({ fit, threshold }) => ({ model: fittedParamsOf(fit), threshold }) },
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => ConformalModel<M>;
