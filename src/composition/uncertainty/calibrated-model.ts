import type { FittedParamsOf, Model, OutputOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, nameOf, traitsOf } from '../../core/traits.js';
import { Categorical } from '../../data/columns/categorical.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import { scitypeOfData } from '../../data/data.js';
import { gatherIntegers } from '../../data/rows/rows.js';
import type { TrainingData } from '../../data/training-data.js';
import { DecisionScores } from '../../distributions/decision-scores.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf, ranksByScores } from '../../machines/operations.js';
import { appliesToClasses } from '../../measures/definition/pairs.js';
import { aResampling } from '../../resampling/strategy.js';
import { StratifiedCV } from '../../resampling/stratified-cv.js';
import { MltsError } from '../../support/errors.js';
import { concatenate } from '../../support/values.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import { predictOutOfFold } from '../../wrapping/train-members.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';
import {
  calibrated,
  type Calibration,
  type Calibrator,
  fitCalibration,
  type HeldOut,
  type Uncalibrated,
} from './calibrators.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'A classifier with probabilities or decision scores.' }),
  method: param.choice({
    values: ['platt', 'isotonic'],
    default: 'platt',
    doc: 'A sigmoid of the log-odds, or any rising curve, which needs about a thousand rows.',
    tune: { values: ['platt', 'isotonic'] },
  }),
  resampling: param.of(aResampling, {
    default: new StratifiedCV({ nFolds: 5, shuffle: true }),
    doc: 'The folds whose held-out probabilities the correction is fitted on.',
    trainingOnly: true,
  }),
};

type Fields = Values<typeof PARAMS>;

interface Fitted extends Calibration {
  readonly fit: Fit;
}

function findProblem({ model }: Fields): string | undefined {
  const traits = traitsOf(model);
  return (traits.kind === 'probabilistic' || ranksByScores(traits)) &&
    appliesToClasses(traits.target)
    ? undefined
    : `${nameOf(model)} predicts no class probabilities. Give a probabilistic classifier, or one with decisionScores.`;
}

function classTarget({ X, y }: TrainingData): Categorical {
  if (!(y instanceof Categorical)) {
    const message =
      `CalibratedModel needs a target of classes, but it is ${scitypeOfData(y ?? X)}. ` +
      `Use coerce(y, Multiclass) if it holds classes, or ConformalModel for numbers.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  if (y.codes.includes(MISSING_CODE)) {
    const message = 'CalibratedModel: the target has missing values. Drop those rows.';
    throw new MltsError('MISSING_VALUES', message);
  }
  return y;
}

async function predictHeldOut(
  { model, resampling }: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<HeldOut> {
  const y = classTarget(data);
  const folds = context.folds(resampling, data);
  const predictions = await predictOutOfFold({ model }, { data, folds, withScores: true }, context);
  const rows = folds.flatMap(([, held]) => Array.from(held));
  const parts = predictions.model as readonly Uncalibrated[];
  const numbers = parts.map((part) =>
    part instanceof DecisionScores ? part.values : part.probabilities,
  );
  const Joined = parts[0] instanceof DecisionScores ? DecisionScores : UnivariateFiniteVector;
  return {
    yhat: new Joined(concatenate(Float64Array, numbers), y),
    codes: gatherIntegers(y.codes, rows),
    weights: Float64Array.from(rows, (row) => data.weights?.[row] ?? 1),
  };
}

async function calibrate(
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fitted, { model: unknown }>> {
  const heldOut = await predictHeldOut(fields, data, context);
  const fit = await context.train(fields.model, data, { isNested: true });
  const seen = Int32Array.from(new Set(classTarget(data).codes)).sort();
  const calibration = await fitCalibration(fields.method, heldOut, seen, () => context.pause());
  return { fitted: { fit, ...calibration }, report: { model: fit.report } };
}

/** A classifier whose probabilities are those of `M`, corrected on held-out rows. */
export type CalibratedModel<M extends Model = Model> = Omit<Fields, 'model'> & {
  model: M;
} & Model<{
    name: 'CalibratedModel';
    kind: 'probabilistic';
    prediction: UnivariateFiniteVector;
    output: OutputOf<M>;
    fittedParams: { model: FittedParamsOf<M>; calibrators: readonly Calibrator[] };
    report: { model: ReportOf<M> };
  }>;

/** Corrects a classifier's probabilities, so that what it gives 80% happens 80% of the time. */
export const CalibratedModel = defineWrapper({
  name: 'CalibratedModel',
  package: MLTS,
  doc:
    "Corrects a classifier's probabilities, or turns its decision scores into probabilities, by Platt scaling or isotonic regression. The " +
    'correction is fitted on out-of-fold predictions, and the classifier on all rows.',
  tags: ['calibration'],
  kind: 'probabilistic',
  withScores: true,
  params: PARAMS,
  validate: findProblem,
  fit: calibrate,
  inner: ({ fit }) => fit,
  predict: (fitted, yhat: Uncalibrated) => calibrated(fitted, yhat),
  own: { fittedParams: ({ fit, calibrators }) => ({ model: fittedParamsOf(fit), calibrators }) },
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => CalibratedModel<M>;
