import type { FitContext } from '../../core/context.js';
import type { FitResult } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { FittedParamsOf, Model, OutputOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, nameOf, traitsOf } from '../../core/traits.js';
import { sameExcept } from '../../core/walk.js';
import { Categorical } from '../../data/columns/categorical.js';
import { scitypeOfData } from '../../data/data.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import { gatherIntegers } from '../../data/rows/rows.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit, Training } from '../../machines/fit.js';
import { fittedParamsOf, forwardedOperations } from '../../machines/operations.js';
import { train } from '../../machines/train.js';
import type { TrainingData } from '../../machines/training-data.js';
import { appliesToClasses } from '../../measures/definition/pairs.js';
import { fitFold } from '../../resampling/fit-folds.js';
import { aResampling } from '../../resampling/strategy.js';
import { StratifiedCV } from '../../resampling/stratified-cv.js';
import { MltsError } from '../../support/errors.js';
import {
  calibrated,
  type Calibration,
  type Calibrator,
  fitCalibration,
  type HeldOut,
} from './calibrators.js';
import { countedFolds, heldOutTraits } from './held-out.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'A probabilistic classifier.' }),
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

interface Cache {
  readonly training: Training;
  readonly heldOut: HeldOut;
}

function findProblem({ model }: Fields): string | undefined {
  const { kind, target } = traitsOf(model);
  return kind === 'probabilistic' && appliesToClasses(target)
    ? undefined
    : `${nameOf(model)} predicts no class probabilities. Give a probabilistic classifier.`;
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
  context: FitContext,
): Promise<HeldOut> {
  const y = classTarget(data);
  const folds = countedFolds('CalibratedModel', resampling, data, context).filter(
    ([, held]) => held.length > 0,
  );
  if (folds.length === 0) {
    const message = 'CalibratedModel: every held-out row has weight 0. Use another resampling.';
    throw new MltsError('EMPTY_DATA', message);
  }
  const jobs = folds.map((_, fold) => ({ model, fold }));
  const results = await context.map(fitFold, { data, folds, keepFits: false }, jobs, {
    label: 'folds',
  });
  const rows = folds.flatMap(([, held]) => Array.from(held));
  const probabilities = new Float64Array(rows.length * y.levels.length);
  let start = 0;
  for (const { yhat } of results) {
    const part = (yhat as UnivariateFiniteVector).probabilities;
    probabilities.set(part, start);
    start += part.length;
  }
  return {
    yhat: new UnivariateFiniteVector(probabilities, y),
    codes: gatherIntegers(y.codes, rows),
    weights: Float64Array.from(rows, (row) => data.weights?.[row] ?? 1),
  };
}

async function calibrate(
  fields: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  known: Partial<Cache> = {},
): Promise<FitResult<Fitted, { model: unknown }, Cache>> {
  const data = { X, y, weights };
  const heldOut = known.heldOut ?? (await predictHeldOut(fields, data, context));
  const training = await train(fields.model, data, context.nested(), known.training);
  const counted = classTarget(data).codes.filter((_, row) => weights?.[row] !== 0);
  const seen = Int32Array.from(new Set(counted)).sort();
  const calibration = await fitCalibration(fields.method, heldOut, seen, () => context.pause());
  const { fit } = training;
  return {
    fitted: { fit, ...calibration },
    report: { model: fit.report },
    cache: { training, heldOut },
  };
}

const FORWARDED = forwardedOperations((fitted: Fitted) => fitted.fit);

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
export const CalibratedModel = defineModel({
  name: 'CalibratedModel',
  package: MLTS,
  kind: 'probabilistic',
  isWrapper: true,
  doc:
    "Corrects a classifier's probabilities by Platt scaling or isotonic regression. The " +
    'correction is fitted on out-of-fold predictions, and the classifier on all rows.',
  tags: ['calibration'],
  params: PARAMS,
  validate: findProblem,
  traits: heldOutTraits,
  fit: (fields, data, context) => calibrate(fields, data, context),
  update(fields, data, { model: last, cache }, context) {
    const heldOut = sameExcept(fields, last, ['method']) ? cache.heldOut : undefined;
    return calibrate(fields, data, context, { training: cache.training, heldOut });
  },
  ...FORWARDED,
  predict: (fitted, X, context) =>
    calibrated(fitted, FORWARDED.predict(fitted, X, context) as UnivariateFiniteVector),
  fittedParams: ({ fit, calibrators }) => ({ model: fittedParamsOf(fit), calibrators }),
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => CalibratedModel<M>;
