// What makes the scores of some folds mean less than they seem to. Each finding names its fix.
import { Categorical } from '../data/columns/categorical.js';
import type { Label } from '../data/columns/levels.js';
import { gatherIntegers } from '../data/rows/rows.js';
import type { TrainingData } from '../data/training-data.js';
import { formatList } from '../support/format.js';
import { sameItems } from '../support/values.js';
import type { TrainTestPair } from './strategy.js';

type Folds = readonly TrainTestPair<Int32Array>[];

/** Whether repeats only copy the first. */
export function findIdleRepeats([first, ...others]: readonly Folds[]): string | false {
  const isCopy = (folds: Folds): boolean =>
    folds.every(
      (fold, k) => first[k] && fold.every((rows, part) => sameItems(rows, first[k][part])),
    );
  return (
    others.length > 0 &&
    others.every(isCopy) &&
    'every repeat has the same folds, so repeats add nothing and the uncertainty is too small. ' +
      'Give the resampling an rng.'
  );
}

/** Whether a fold tests on a group that it trained on. Testing on the training rows is no accident. */
export function findPartedGroup(folds: Folds, data: TrainingData): string | false {
  const groups = data.groups ?? data.origin?.outerGroups;
  const isParted = ([train, test]: Folds[number]): boolean => {
    const trained = new Set(gatherIntegers(groups!, train));
    return !sameItems(train, test) && test.some((row) => trained.has(groups![row]));
  };
  const fix = data.groups
    ? 'Use CV, StratifiedCV or Holdout, which keep groups whole, or leave out the groups if this is meant.'
    : 'The groups of the outer strategy hold for its own folds only: also pass them to evaluate or compare, as the option groups.';
  return (
    groups !== undefined &&
    folds.some(isParted) &&
    `the resampling puts a group on both sides of a split, so the scores will flatter. ${fix}`
  );
}

function classTotals(
  { codes, levels }: Categorical,
  rows: Int32Array,
  weights?: Float64Array,
): Float64Array {
  // Missing values, coded −1, fall outside the array.
  const totals = new Float64Array(levels.length);
  for (let i = 0; i < rows.length; i++) {
    totals[codes[rows[i]]] += weights ? weights[rows[i]] : 1;
  }
  return totals;
}

/**
 * Whether a fold tests on a class that it did not train on. Without `namesClasses` the words are the
 * same for any data, so that the many inner splits of one call give one warning.
 */
export function findUnlearnedClass(
  folds: Folds,
  data: TrainingData,
  namesClasses: boolean,
): string | false {
  const { y, weights } = data;
  if (!(y instanceof Categorical)) {
    return false;
  }
  const unlearned = new Set<Label>();
  for (const [train, test] of folds) {
    const [trained, tested] = [train, test].map((rows) => classTotals(y, rows, weights));
    y.levels.forEach(
      (level, code) => tested[code] > 0 && trained[code] === 0 && unlearned.add(level),
    );
  }
  const names = namesClasses ? ` (${formatList([...unlearned])})` : '';
  return (
    unlearned.size > 0 &&
    `a fold tests on a class that its training rows lack${names}, so no model can predict it there. ` +
      `If the rows are sorted, give resampling: new StratifiedCV({ rng: 1 }), or an rng to a holdout. ` +
      `If the class has only one row or group, merge it with another or leave it out.`
  );
}
