import { Categorical, levelCounts } from '../data/columns/categorical.js';
import { accuracy, balancedAccuracy } from '../measures/classification/labels.js';
import type { Measure } from '../measures/definition/measure.js';
import { logLoss } from '../measures/classification/probabilistic.js';
import { auc } from '../measures/ranking/ranking.js';
import { mae, rms } from '../measures/regression/regression.js';
import { CV } from '../resampling/simple-strategies.js';
import { StratifiedCV } from '../resampling/stratified-cv.js';
import { compare } from '../search/compare.js';
import type { ModelEntry } from '../registry/entry.js';
import type { Comparison } from '../tuning/comparison/comparison.js';
import type { Job } from './data-command.js';
import { notesOn, type Problem } from './problem.js';
import { commandName, type Selection, sizeOf } from './short-list.js';

const FOLDS = { usual: 6, large: 3 } as const;
/** Beyond this size a few folds measure well enough. */
const LARGE_SIZE = 20_000;

/** How the user wants the rows split. */
export interface Splitting {
  readonly nFolds?: number;
  readonly rng?: number;
}

/** A comparison, with all that was decided on the way to it. */
export interface Ranking {
  readonly comparison: Comparison;
  readonly nFolds: number;
  readonly notes: readonly string[];
}

/** AUC needs both classes in every fold, so the rarer class limits their number. */
function mostFoldsForAuc({ target: { y } }: Problem): number {
  return y instanceof Categorical && y.levels.length === 2 ? Math.min(...levelCounts(y)) : 0;
}

function usualFolds(problem: Problem): number {
  const usual = sizeOf(problem) > LARGE_SIZE ? FOLDS.large : FOLDS.usual;
  const most = mostFoldsForAuc(problem);
  return Math.min(usual, most >= 2 ? most : problem.X.nRows);
}

function measuresFor(problem: Problem, entries: readonly ModelEntry[], nFolds: number): Measure[] {
  if (problem.target.task === 'regression') {
    return [rms, mae];
  }
  if (entries.some((entry) => entry.predictionType !== 'probabilistic')) {
    return [accuracy, balancedAccuracy];
  }
  return nFolds <= mostFoldsForAuc(problem) ? [auc, logLoss, accuracy] : [logLoss, accuracy];
}

/** Says what it will do, and then compares the models. Throws if none could be evaluated. */
export async function rank(
  problem: Problem,
  { entries, skipped }: Selection,
  { nFolds = usualFolds(problem), rng = 1 }: Splitting,
  job: Job,
): Promise<Ranking> {
  const { X, target } = problem;
  const Strategy = target.task === 'classification' ? StratifiedCV : CV;
  const resampling = new Strategy({ nFolds, shuffle: true, rng });
  const measures = measuresFor(problem, entries, nFolds);
  const notes = [
    ...notesOn(problem),
    ...skipped.map(({ name, reason }) => `Skipped ${name}: ${reason}. --models can name it.`),
    `Models have their default options, and are ranked by ${measures[0]} under ${resampling}.`,
  ];
  notes.forEach((note) => job.note(note));
  const named = Object.fromEntries(entries.map((entry) => [commandName(entry), entry]));
  const options = { resampling, measures, signal: job.signal };
  const comparison: Comparison = await compare(named, X, target.y, options);
  // The getter throws if every model failed.
  void comparison.best;
  return { comparison, nFolds, notes };
}
