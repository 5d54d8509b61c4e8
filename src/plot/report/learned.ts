// What a model learned: the columns that matter, and the search for its options.
import type { FeatureImportance } from '../../core/model.js';
import { nameOf, traitsOf } from '../../core/traits.js';
import { Categorical } from '../../data/columns/categorical.js';
import { viewRows } from '../../data/data.js';
import { Table } from '../../data/tables/table.js';
import { permutationImportance } from '../../inspection/permutation-importance.js';
import type { Fit } from '../../machines/fit.js';
import { Machine } from '../../machines/machine.js';
import { importancesOf } from '../../machines/operations.js';
import type { Measure } from '../../measures/definition/measure.js';
import { brierLoss } from '../../measures/classification/probabilistic.js';
import { mean, standardDeviation } from '../../numerics/statistics/statistics.js';
import type { Evaluation } from '../../resampling/evaluation.js';
import { hasCode, messageOf } from '../../support/errors.js';
import { formatList, plural } from '../../support/format.js';
import { cached } from '../../support/values.js';
import { ranked, TuningHistory } from '../../tuning/search/history.js';
import { thinned } from '../axes.js';
import { fitsInwards } from '../fits.js';
import { plotImportances } from '../importances.js';
import { plotTuningHistory, tunedPaths } from '../learning.js';
import type { Content } from '../markup.js';
import { formatLabel } from '../text.js';
import { HALF_WIDTH, paragraph, pictures, section } from './elements.js';

const HEADING = 'Which columns matter';
/** Shuffling predicts every row again for each column, so these bound its cost. */
const MAX_SHUFFLED = { columns: 50, folds: 5, rows: 300 };
const MAX_PARAMETERS = 5;

/** A feature that a fold lacks had no importance there. */
function averaged(lists: readonly (readonly FeatureImportance[])[]): FeatureImportance[] {
  const values = new Map<string, Float64Array>();
  lists.forEach((list, k) => {
    for (const { feature, importance } of list) {
      cached(values, feature, () => new Float64Array(lists.length))[k] = importance;
    }
  });
  return Array.from(values, ([feature, own]) => ({
    feature,
    importance: mean(own),
    std: standardDeviation(own),
  }));
}

async function importanceSection(
  method: string,
  lists: readonly (readonly FeatureImportance[])[],
): Promise<Content> {
  const entries = averaged(lists);
  return (
    entries.length > 0 &&
    section(
      HEADING,
      paragraph([method], 'aside'),
      pictures([await plotImportances(entries, { width: 760 })]),
    )
  );
}

/** The importances that fits give themselves, if they do. */
export async function ownImportances(fits: readonly Fit[]): Promise<Content> {
  const hasThem =
    fits.length > 0 &&
    fits.every(({ model }) => traitsOf(model).operations.includes('featureImportances'));
  const method = `The model's own importances${fits.length > 1 ? ', averaged over the folds' : ''}. They say what it uses, not what causes the target.`;
  try {
    return hasThem && (await importanceSection(method, fits.map(importancesOf)));
  } catch (error) {
    if (hasCode(error, 'MISSING_PACKAGE')) {
      throw error;
    }
    return section(HEADING, paragraph([`Not available: ${messageOf(error)}`], 'aside'));
  }
}

/** A few rows predicted with near certainty would decide a log loss, and drown the rest in noise. */
function steadyMeasure({ measures, state }: Evaluation, m: number): Measure {
  return measures[m].name === 'logLoss' && state.outOfFold?.data.y instanceof Categorical
    ? brierLoss
    : measures[m];
}

async function shuffledImportances(
  evaluation: Evaluation,
  m: number,
): Promise<FeatureImportance[][]> {
  const { outOfFold, fits, folds } = evaluation.state;
  const { X, y } = outOfFold!.data;
  const operation = evaluation.operations[m];
  const options = {
    measure: steadyMeasure(evaluation, m),
    repeats: 1,
    ...(operation !== 'predict' && operation !== 'decisionScores' && { operation }),
  };
  const lists: FeatureImportance[][] = [];
  for (const [k, fit] of fits.slice(0, MAX_SHUFFLED.folds).entries()) {
    const limit =
      (MAX_SHUFFLED.rows * MAX_SHUFFLED.folds) / Math.min(fits.length, MAX_SHUFFLED.folds);
    const rows = Int32Array.from(thinned([...folds[k][1]], limit));
    const mach = new Machine(fit.model, undefined, fit);
    lists.push([
      ...(await permutationImportance(mach, viewRows(X, rows), viewRows(y!, rows), {
        ...options,
        rng: k,
        verbosity: -1,
      })),
    ]);
  }
  return lists;
}

/** Importances from shuffling held-out rows, which suit any model and name the user's own columns. */
export async function heldOutImportances(evaluation: Evaluation): Promise<Content> {
  const { outOfFold, fits, folds } = evaluation.state;
  const X = outOfFold?.data.X;
  const m = evaluation.measures.findIndex(
    ({ orientation }, i) =>
      orientation !== 'unoriented' && typeof evaluation.measurement[i] === 'number',
  );
  const canShuffle =
    X instanceof Table &&
    X.names.length <= MAX_SHUFFLED.columns &&
    m >= 0 &&
    folds.every(([, test]) => test.length >= 10);
  // A model or a measure may refuse shuffled rows, or a sample that lacks a class.
  const lists = canShuffle ? await shuffledImportances(evaluation, m).catch(() => []) : [];
  if (lists.length === 0 || !lists.flat().every(({ importance }) => Number.isFinite(importance))) {
    return ownImportances(fits);
  }
  const method =
    `How much worse ${steadyMeasure(evaluation, m)} gets when a column is shuffled, on held-out rows of ` +
    `${plural(lists.length, 'fold')}. This says what the model uses, not what causes the target.`;
  return importanceSection(method, lists);
}

/** The search inside a fit, if there was one. */
export async function tuningSection(fit: Fit | undefined, remark?: string): Promise<Content> {
  const history = (fit ? fitsInwards(fit) : [])
    .map(({ report }) => (report as { history?: unknown } | undefined)?.history)
    .find((found) => found instanceof TuningHistory) as TuningHistory | undefined;
  if (!history) {
    return undefined;
  }
  const [best] = ranked(history);
  const paths = tunedPaths(history);
  const chosen =
    paths.length > 0
      ? formatList(paths, (path) => `${path} = ${formatLabel(best.params[path])}`, 20)
      : nameOf(best.model);
  const svgs = await Promise.all([
    plotTuningHistory(history, { width: HALF_WIDTH }),
    ...paths.slice(0, MAX_PARAMETERS).map((parameter) =>
      plotTuningHistory(history, {
        width: HALF_WIDTH,
        parameter,
        title: `Candidates by ${parameter}`,
      }),
    ),
  ]);
  const cut = paths.length > MAX_PARAMETERS && `The first ${MAX_PARAMETERS} options are drawn.`;
  return section(
    'Tuning',
    paragraph([remark, `The best of ${plural(history.length, 'candidate')}: ${chosen}.`, cut]),
    pictures(svgs),
  );
}
