import { defineTask, type FitContext, type RunOptions } from '../core/context.js';
import type { FeatureImportance, Model } from '../core/model.js';
import { traitsOf } from '../core/traits.js';
import { takeRows } from '../data/columns/column.js';
import { type Data, type DataSource, toData } from '../data/data.js';
import { allRows } from '../data/rows/rows.js';
import { combinedWeights, type WeightOptions } from '../data/rows/weights.js';
import type { Table } from '../data/tables/table.js';
import { conform } from '../data/typing/conform.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { chooseMeasures } from '../machines/choose-measures.js';
import type { Fit } from '../machines/fit.js';
import type { Machine } from '../machines/machine.js';
import { predictWith } from '../machines/operations.js';
import type { PredictOperation } from '../machines/point-predictions.js';
import { checkLengths } from '../machines/read-data.js';
import type { Measure } from '../measures/definition/measure.js';
import { mean, standardDeviation } from '../numerics/statistics/statistics.js';
import { checkScoringOptions } from '../resampling/evaluate.js';
import { Scorer, type ScoringOptions } from '../resampling/scorer.js';
import { locateError, MltsError } from '../support/errors.js';
import { formatGrid, formatNumber, printAs } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { DEFAULT_SEED, isSeed, Random, type Seed } from '../support/random.js';
import { chosenFeatures, fitToExplain, inputTable } from './subject.js';

const OWNER = 'permutationImportance';
const OPTIONS = ['measure', 'repeats', 'rng', 'features', 'operation', 'weights', 'classWeights'];

/** Options of {@link permutationImportance}. The weights weigh the measure. */
export interface PermutationOptions extends WeightOptions, RunOptions {
  /** A loss or a score; by default that of `evaluate`. */
  readonly measure?: Measure;
  /** How often each column is shuffled. Default 5. */
  readonly repeats?: number;
  readonly rng?: Seed;
  /** The columns to shuffle. By default all that the machine takes. */
  readonly features?: readonly string[];
  /** How a measure of points gets them from distributions. By default the mode or the mean. */
  readonly operation?: PredictOperation;
}

interface Entry extends FeatureImportance {
  /** The standard deviation over the repeats; NaN with only one. */
  readonly std: number;
  readonly perRepeat: Float64Array;
}

/** How much worse the measure gets for each shuffled column, largest first. It prints as a table. */
export interface PermutationImportance extends ReadonlyArray<Entry> {
  /** The measure with no column shuffled. */
  readonly baseline: number;
}

interface Setting {
  readonly fit: Fit;
  readonly X: Table;
  readonly y: Data;
  readonly measure: Measure<unknown>;
  readonly scoring: ScoringOptions;
  readonly rng: Seed;
}

function scoreOn(X: Table, { fit, y, measure, scoring }: Setting, context: FitContext): number {
  const scorer = new Scorer(measure, { traits: traitsOf(fit.model), y, context }, scoring);
  const yhat = predictWith(fit, X, { withScores: scorer.needsScores });
  const { value } = scorer.score(yhat, allRows(X.nRows));
  if (typeof value !== 'number' || measure.orientation === 'unoriented') {
    throw invalidOption(OWNER, 'measure', 'a loss or score that gives one number', measure);
  }
  return value;
}

/** The measure with one column shuffled. */
export const scoreShuffled = defineTask(
  'scoreShuffled',
  async (setting: Setting, [feature, repeat]: readonly [string, number], context) => {
    await context.pause();
    const { X, rng } = setting;
    const order = new Random(rng, 'permutation', feature, repeat).permutation(X.nRows);
    return scoreOn(X.withColumn(feature, takeRows(X.column(feature), order)), setting, context);
  },
);

function readTarget(fit: Fit, source: unknown): Data {
  if (source === undefined || source === null) {
    throw new MltsError('MISSING_TARGET', `${OWNER} needs the truth. Pass y after X.`);
  }
  try {
    return fit.target ? conform(source, fit.target, true) : toData(source);
  } catch (error) {
    throw locateError(error, 'y');
  }
}

function readSetting(
  fit: Fit,
  XSource: unknown,
  ySource: unknown,
  options: PermutationOptions,
): Setting {
  const { rng = DEFAULT_SEED, operation } = options;
  if (!isSeed(rng)) {
    throw invalidOption(OWNER, 'rng', 'a number or a string', rng);
  }
  checkScoringOptions(OWNER, options);
  const X = inputTable(OWNER, fit, XSource);
  const y = readTarget(fit, ySource);
  checkLengths(OWNER, X, y);
  const [measure] = chooseMeasures(OWNER, options, traitsOf(fit.model), y);
  const weights = combinedWeights(OWNER, { weights: options.weights }, y, X.nRows);
  return {
    fit,
    X,
    y,
    measure,
    rng,
    scoring: { operation, weights, classWeights: options.classWeights },
  };
}

function printable(
  entries: Entry[],
  baseline: number,
  measure: Measure<unknown>,
): PermutationImportance {
  return printAs(Object.defineProperty(entries, 'baseline', { value: baseline }), () => {
    const rows = entries.map((e) => [
      e.feature,
      formatNumber(e.importance),
      formatNumber(e.std, 2),
    ]);
    const change = measure.orientation === 'score' ? 'Fall' : 'Rise';
    const title = `${change} in ${measure} from ${formatNumber(baseline)} when a column is shuffled`;
    return `${title}\n${formatGrid(['feature', 'importance', 'std'], rows)}`;
  }) as Entry[] & PermutationImportance;
}

/** How much worse a trained machine does on `X` and `y` when each of its input columns is shuffled. */
export async function permutationImportance<M extends Model>(
  mach: Machine<M>,
  X: DataSource,
  y: DataSource,
  options: PermutationOptions = {},
): Promise<PermutationImportance> {
  checkOptionNames(OWNER, options, [...OPTIONS, ...RUN_OPTIONS]);
  const { repeats = 5 } = options;
  if (!Number.isInteger(repeats) || repeats < 1) {
    throw invalidOption(OWNER, 'repeats', 'a whole number ≥ 1', repeats);
  }
  const setting = readSetting(fitToExplain(OWNER, mach), X, y, options);
  const features = chosenFeatures(OWNER, setting.X, options.features ?? setting.X.names);
  const items = features.flatMap((name) =>
    Array.from({ length: repeats }, (_, repeat) => [name, repeat] as const),
  );
  return run(OWNER, options, async (context) => {
    const baseline = scoreOn(setting.X, setting, context);
    const scores = await context.map(scoreShuffled, setting, items, { label: 'permutations' });
    const isScore = setting.measure.orientation === 'score';
    const losses = Float64Array.from(scores, (score) =>
      isScore ? baseline - score : score - baseline,
    );
    const entries = features.map((feature, j) => {
      const perRepeat = losses.slice(j * repeats, (j + 1) * repeats);
      return { feature, importance: mean(perRepeat), std: standardDeviation(perRepeat), perRepeat };
    });
    entries.sort((a, b) => b.importance - a.importance);
    return printable(entries, baseline, setting.measure);
  });
}
