import { defineTask, type FitContext, type RunOptions } from '../../core/context.js';
import type { Model, Prediction } from '../../core/model.js';
import { withPaths } from '../../core/paths.js';
import { nameOf, traitsOf } from '../../core/traits.js';
import { type DataSource, viewRows } from '../../data/data.js';
import type { Groups } from '../../data/rows/row-facts.js';
import type { TrainingData } from '../../data/training-data.js';
import { run, RUN_OPTIONS } from '../../execution/run.js';
import { chooseMeasures } from '../../machines/choose-measures.js';
import type { Training } from '../../machines/fit.js';
import { predictWith } from '../../machines/operations.js';
import { readTrainingData } from '../../machines/read-data.js';
import { snapshot, train } from '../../machines/train.js';
import type { Measure } from '../../measures/definition/measure.js';
import { mean } from '../../numerics/statistics/statistics.js';
import { foldsFor, requireScorable } from '../../resampling/evaluate.js';
import { totalOf, uncertaintyOf } from '../../resampling/evaluation.js';
import { type FoldPlan, openFold } from '../../resampling/fit-folds.js';
import type { Fold } from '../../resampling/folds.js';
import { type FoldScore, Scorer } from '../../resampling/scorer.js';
import { Holdout } from '../../resampling/simple-strategies.js';
import type { Resampling } from '../../resampling/strategy.js';
import { MltsError } from '../../support/errors.js';
import { formatGrid, formatNumber, printAs } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { aRange, isNominal, type ParamRange } from '../ranges/range.js';
import { gridValues } from '../ranges/spacing.js';
import { shrunkFolds } from '../search/budget.js';
import { requireNumber } from '../search/candidate-scorer.js';
import { formatCell } from '../search/history.js';

/** Options of {@link learningCurve}. Give `range` or `sizes`; with neither, it is five sizes. */
export interface LearningCurveOptions extends RunOptions {
  /** The option to vary. */
  readonly range?: ParamRange;
  /** Training sizes: shares of each fold's training rows up to 1, or counts of rows above 1. */
  readonly sizes?: readonly number[];
  /** The number of points along a numeric range. By default the range's own, or 30. */
  readonly resolution?: number;
  /** Default `new Holdout()`. */
  readonly resampling?: Resampling;
  readonly repeats?: number;
  /** As in `evaluate`. */
  readonly groups?: Groups;
  /** By default as in `evaluate`. */
  readonly measure?: Measure;
}

/** What {@link learningCurve} found. Each list follows `values`. It prints as a table. */
export interface LearningCurve {
  /** The path of the option that was varied, or `'rows'`. */
  readonly parameter: string;
  /** The option's values, or the mean number of training rows. */
  readonly values: readonly unknown[];
  /** The name of the measure. */
  readonly measure: string;
  /** The measure on the rows that were trained on. */
  readonly train: readonly number[];
  /** The measure on the held-out rows. */
  readonly test: readonly number[];
  /** 1.96 standard errors of `test`; infinite for one fold. */
  readonly uncertainty: readonly number[];
  /** By value, then by fold. */
  readonly trainPerFold: readonly (readonly number[])[];
  readonly testPerFold: readonly (readonly number[])[];
}

/** Models that one fold trains in turn, each starting from the last. */
interface CurveJob {
  readonly models: readonly Model[];
  readonly fold: number;
  /** For each model, its place in the curve. */
  readonly points: readonly number[];
}

interface Design {
  readonly parameter: string;
  readonly values: readonly unknown[];
  readonly folds: readonly Fold[];
  readonly jobs: readonly CurveJob[];
}

const OWNER = 'learningCurve';
const OPTIONS = [
  'range',
  'sizes',
  'resolution',
  'resampling',
  'repeats',
  'groups',
  'measure',
  ...RUN_OPTIONS,
];
const DEFAULT_SIZES = [0.2, 0.4, 0.6, 0.8, 1];
const DEFAULT_RESOLUTION = 30;

/** For each model of a job, its predictions for the fold's training rows and for its test rows. */
export const traceCurve = defineTask(
  'traceCurve',
  async (plan: FoldPlan, { models, fold }: CurveJob, outer): Promise<Prediction[][]> => {
    const [data, context] = openFold(plan, fold, outer);
    const parts = [data.X, viewRows(plan.data.X, plan.folds[fold][1])].map((X) => ({
      X,
      memo: {},
    }));
    const predictions: Prediction[][] = [];
    let training: Training | undefined;
    for (const model of models) {
      training = await train(model, data, context, training);
      const { fit } = training;
      predictions.push(
        parts.map(({ X, memo }) => predictWith(fit, X, { memo, withScores: plan.withScores })),
      );
    }
    return predictions;
  },
);

function checkCurveOptions(options: LearningCurveOptions): void {
  checkOptionNames(OWNER, options, OPTIONS);
  const { range, sizes, resolution } = options;
  if (range !== undefined && !aRange.accepts(range)) {
    throw invalidOption(OWNER, 'range', aRange.type, range);
  }
  if (range && sizes) {
    throw new MltsError('INVALID_OPTION', `${OWNER}: give range or sizes, not both.`);
  }
  if (resolution !== undefined && !(range && Number.isInteger(resolution) && resolution >= 1)) {
    throw invalidOption(
      OWNER,
      'resolution',
      'a whole number ≥ 1 that goes with a range',
      resolution,
    );
  }
}

function overRange(
  model: Model,
  range: ParamRange,
  resolution: number | undefined,
  folds: readonly Fold[],
): Design {
  const own = isNominal(range) ? null : range.resolution;
  const values = gridValues(range, resolution ?? own ?? DEFAULT_RESOLUTION);
  const models = values.map((value) => snapshot(withPaths(model, { [range.path]: value })));
  const all = values.map((_, point) => point);
  const chains =
    range.path === traitsOf(model).iterationParameter
      ? [all.sort((a, b) => Number(values[a]) - Number(values[b]))]
      : all.map((point) => [point]);
  const jobs = chains.flatMap((points) =>
    folds.map((_, fold) => ({ models: points.map((point) => models[point]), fold, points })),
  );
  return { parameter: range.path, values, folds, jobs };
}

function overSizes(
  model: Model,
  sizes: readonly number[],
  folds: readonly Fold[],
  { y }: TrainingData,
): Design {
  const most = folds.reduce((least, [rows]) => Math.min(least, rows.length), Infinity);
  const isSize = (size: number): boolean =>
    typeof size === 'number' && size > 0 && (size <= 1 || (Number.isInteger(size) && size <= most));
  if (!Array.isArray(sizes) || sizes.length === 0 || !sizes.every(isSize)) {
    const wanted = `a list of shares up to 1, or of counts up to the ${most} rows that each fold trains on`;
    throw invalidOption(OWNER, 'sizes', wanted, sizes);
  }
  const bySize = sizes.map((size) => shrunkFolds(folds, y, size));
  const jobs = bySize.flatMap((shrunk, point) =>
    shrunk.map((_, k) => ({ models: [model], fold: point * folds.length + k, points: [point] })),
  );
  const values = bySize.map((shrunk) => Math.round(mean(shrunk.map(([rows]) => rows.length))));
  return { parameter: 'rows', values, folds: bySize.flat(), jobs };
}

function formatCurve(name: string, curve: LearningCurve): string {
  const width = curve.testPerFold[0].length > 1 ? 4 : 3;
  const rows = curve.values.map((value, i) => [
    ...[value, curve.train[i], curve.test[i]].map(formatCell),
    formatNumber(curve.uncertainty[i], 2),
  ]);
  const header = [curve.parameter, 'train', 'test', '1.96·SE'].slice(0, width);
  return `Learning curve of ${name}: ${curve.measure}\n${formatGrid(header, rows)}`;
}

async function trace(
  model: Model,
  data: TrainingData,
  options: LearningCurveOptions,
  context: FitContext,
): Promise<LearningCurve> {
  const { range, sizes = DEFAULT_SIZES, resampling = new Holdout(), repeats } = options;
  const traits = traitsOf(model);
  const y = requireScorable(model, data);
  const [measure] = chooseMeasures(OWNER, options, traits, y);
  const scorer = new Scorer(measure, { traits, y, context });
  const whole = foldsFor(OWNER, [model], data, { resampling, repeats }, context);
  const { parameter, values, folds, jobs } = range
    ? overRange(model, range, options.resolution, whole)
    : overSizes(model, sizes, whole, data);
  const scores = [0, 1].map(() => values.map((): FoldScore[] => []));
  const onResult = (predictions: Prediction[][], j: number): void => {
    const { fold, points } = jobs[j];
    // Emptied, as `map` keeps every result to its end.
    for (const [i, parts] of predictions.splice(0).entries()) {
      parts.forEach((yhat, part) => {
        scores[part][points[i]][fold % whole.length] = scorer.score(yhat, folds[fold][part]);
      });
    }
  };
  const plan = {
    data,
    folds,
    keepFits: false,
    isSearch: range !== undefined,
    withScores: scorer.needsScores,
  };
  await context.map(traceCurve, plan, jobs, { label: 'fits', onResult });
  const [trainPerFold, testPerFold] = scores.map((part) =>
    part.map((ofFolds) => ofFolds.map(({ value }) => requireNumber(OWNER, measure, value))),
  );
  const [onTrain, onTest] = scores.map((part) =>
    part.map((ofFolds) => totalOf(measure, ofFolds) as number),
  );
  const totals = { train: onTrain, test: onTest, uncertainty: testPerFold.map(uncertaintyOf) };
  const curve = {
    parameter,
    values,
    measure: String(measure),
    ...totals,
    trainPerFold,
    testPerFold,
  };
  return printAs(curve, () => formatCurve(nameOf(model), curve));
}

/**
 * A measure on training and held-out rows, as one option or the training size varies. Along the
 * iteration parameter each fold trains once, by warm restarts.
 */
export async function learningCurve(
  model: Model,
  X: DataSource,
  y: DataSource,
  options: LearningCurveOptions = {},
): Promise<LearningCurve> {
  checkCurveOptions(options);
  const own = snapshot(model);
  const data = readTrainingData(OWNER, X, y, { groups: options.groups });
  return run(OWNER, options, (context) => trace(own, data, options, context));
}
