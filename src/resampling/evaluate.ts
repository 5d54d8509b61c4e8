import type { FitContext, RunOptions } from '../core/context.js';
import type { Model } from '../core/model.js';
import { settle } from '../core/settled.js';
import { isSupervised, nameOf, traitsOf } from '../core/traits.js';
import type { Data, DataSource } from '../data/data.js';
import type { Groups } from '../data/rows/row-facts.js';
import type { Rows } from '../data/rows/rows.js';
import { whileUnchanged } from '../data/tables/borrowed-table.js';
import { type TrainingData, viewOfRows, withGroups } from '../data/training-data.js';
import { withoutScores } from '../distributions/decision-scores.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { chooseMeasures } from '../machines/choose-measures.js';
import { Machine } from '../machines/machine.js';
import { requireOperation } from '../machines/operations.js';
import { borrowTrainingData, checkTrainingData } from '../machines/read-data.js';
import { snapshot } from '../machines/train.js';
import type { Measure } from '../measures/definition/measure.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { Evaluation } from './evaluation.js';
import { fitFold } from './fit-folds.js';
import { type Fold, type FoldOptions, makeFolds } from './folds.js';
import { withOuterGroups } from './group-cv.js';
import { Scorer, type ScoringOptions } from './scorer.js';
import { CV } from './simple-strategies.js';
import type { Resampling } from './strategy.js';

/** Options of {@link evaluate}. Its `weights` and `classWeights` weigh the measures, not training. */
export interface EvaluateOptions<Used extends Measure<unknown> = Measure>
  extends ScoringOptions, RunOptions {
  /** Default `new CV()`. */
  readonly resampling?: Resampling;
  /** By default `logLoss` for probabilistic models, else `misclassificationRate` or `l2`. */
  readonly measures?: readonly Used[];
  /** Short for `measures: [measure]`. */
  readonly measure?: Used;
  /** How many times to split, each time with another shuffle. Default 1. */
  readonly repeats?: number;
  /** The rows to split. By default all. */
  readonly rows?: Rows;
  /**
   * Which rows belong together, so that no split parts them, here or inside the model: a vector, or
   * the name of a column of `X`, which is then no feature.
   */
  readonly groups?: Groups;
}

/** The names in {@link EvaluateOptions}. */
export const EVALUATE_OPTIONS: readonly string[] = [
  ...['resampling', 'measures', 'measure', 'repeats', 'rows', 'weights', 'classWeights'],
  ...['groups', 'operation', 'perObservation', ...RUN_OPTIONS],
];

const POINT_OPERATIONS: readonly unknown[] = ['predictMode', 'predictMean', 'predictMedian'];

/** Checks that a model can be scored on the data, and gives the target to score it against. */
export function requireScorable(model: Model, data: TrainingData, rows?: Rows): Data {
  requireOperation(model, 'predict');
  const used = viewOfRows(data, rows);
  checkTrainingData(nameOf(model), traitsOf(model), used);
  if (!data.y) {
    const message = `Scoring ${nameOf(model)} needs the truth. Pass y after X.`;
    throw new MltsError('MISSING_TARGET', message);
  }
  return data.y;
}

/** Refuses scoring options that the call `owner` cannot use. */
export function checkScoringOptions(
  owner: string,
  { operation, perObservation = true }: ScoringOptions,
): void {
  if (operation !== undefined && !POINT_OPERATIONS.includes(operation)) {
    throw invalidOption(owner, 'operation', `one of ${POINT_OPERATIONS.join(', ')}`, operation);
  }
  if (typeof perObservation !== 'boolean') {
    throw invalidOption(owner, 'perObservation', 'true or false', perObservation);
  }
}

/** The folds that the options of the call `owner` ask for, to score these models on. */
export function foldsFor(
  owner: string,
  models: readonly Model[],
  data: TrainingData,
  { resampling = new CV(), repeats, rows }: Partial<FoldOptions>,
  context: FitContext,
): Fold[] {
  const learnsClasses = models.some((model) => isSupervised(traitsOf(model).kind));
  return makeFolds(owner, { resampling, repeats, rows, learnsClasses }, data, context);
}

/** {@link evaluate} for a caller that has a context, a private model, checked options and perhaps folds. */
export async function evaluateWith<M extends Model>(
  model: M,
  data: TrainingData,
  options: EvaluateOptions<Measure<unknown>>,
  context: FitContext,
  knownFolds?: readonly Fold[],
): Promise<Evaluation<M, unknown>> {
  const { perObservation = true } = options;
  const traits = traitsOf(model);
  const y = requireScorable(model, data, options.rows);
  const scorers = chooseMeasures('evaluate', options, traits, y).map(
    (measure) => new Scorer(measure, { traits, y, context }, { ...options, perObservation }),
  );
  const folds = knownFolds ?? foldsFor('evaluate', [model], data, options, context);
  const jobs = folds.map((_, fold) => ({ model, fold }));
  const withScores = scorers.some(({ needsScores }) => needsScores);
  const plan = {
    data: withOuterGroups(data, options.resampling),
    folds,
    keepFits: true,
    withScores,
  };
  const outcomes = await context.map(fitFold, plan, jobs, { label: 'folds' });
  const results = scorers.map((scorer) => ({
    measure: scorer.measure,
    operation: scorer.operation,
    scores: outcomes.map(({ yhat }, k) => scorer.score(yhat, folds[k][1])),
  }));
  const fits = outcomes.flatMap(({ fit }) => fit ?? []);
  const outOfFold = { data, predictions: outcomes.map(({ yhat }) => withoutScores(yhat)) };
  return new Evaluation({ model, folds, results, fits, perObservation, outOfFold });
}

/**
 * Estimates how well a model predicts, by training it on some rows and measuring it on others.
 * Given a machine, it uses that machine's model, data and training weights, and leaves it unchanged.
 */
export function evaluate<M extends Model, Used extends Measure<unknown> = Measure>(
  model: M,
  X: DataSource,
  y: DataSource,
  options?: EvaluateOptions<Used>,
): Promise<Evaluation<M, ReturnType<Used>>>;
export function evaluate<M extends Model, Used extends Measure<unknown> = Measure>(
  mach: Machine<M>,
  options?: EvaluateOptions<Used>,
): Promise<Evaluation<M, ReturnType<Used>>>;
export async function evaluate(subject: Model | Machine, ...args: unknown[]): Promise<unknown> {
  const isMachine = subject instanceof Machine;
  const model = settle(snapshot(isMachine ? subject.model : subject));
  const options = (args[isMachine ? 0 : 2] ?? {}) as EvaluateOptions;
  checkOptionNames('evaluate', options, EVALUATE_OPTIONS);
  checkScoringOptions('evaluate', options);
  const given = isMachine ? subject.boundData() : borrowTrainingData('evaluate', args[0], args[1]);
  const data = withGroups('evaluate', given, options.groups);
  return whileUnchanged([data.X], () =>
    run('evaluate', options, (context) => evaluateWith(model, data, options, context)),
  );
}
