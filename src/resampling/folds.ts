import type { FitContext } from '../core/context.js';
import { validateStructs } from '../core/struct.js';
import { nRowsOf } from '../data/data.js';
import { hasRepeats } from '../data/rows/row-facts.js';
import { allRows, checkedRows, gatherIntegers, type Rows } from '../data/rows/rows.js';
import { originOf, type TrainingData, viewData } from '../data/training-data.js';
import { locateError, MltsError } from '../support/errors.js';
import { divertWarnings } from '../support/logger.js';
import { invalidOption } from '../support/options.js';
import { findIdleRepeats, findPartedGroup, findUnlearnedClass } from './fold-problems.js';
import { aResampling, type Resampling, type SplitContext, type TrainTestPair } from './strategy.js';

/** Checked rows to train and to test on. */
export type Fold = TrainTestPair<Int32Array>;

/** How to split, as `evaluate` and the wrappers that resample are told. */
export interface FoldOptions {
  readonly resampling: Resampling;
  readonly repeats?: number;
  readonly rows?: Rows;
  /** False for a model that does not learn the target, and so needs no class in its training rows. */
  readonly learnsClasses?: boolean;
}

function checkedFold(pair: readonly Rows[], index: number, nRows: number): Fold {
  try {
    const [train, test] = [checkedRows(pair[0], nRows), checkedRows(pair[1], nRows)];
    if (train.length === 0 || test.length === 0) {
      const part = train.length === 0 ? 'train' : 'test';
      throw new MltsError('INVALID_SPLIT', `It has no rows to ${part} on. Give it some.`);
    }
    return [train, test];
  } catch (error) {
    throw locateError(error, `Fold ${index}`);
  }
}

function checkFoldOptions(owner: string, { resampling, repeats = 1, rows }: FoldOptions): void {
  if (!aResampling.accepts(resampling)) {
    throw invalidOption(owner, 'resampling', aResampling.type, resampling);
  }
  if (!Number.isInteger(repeats) || repeats < 1) {
    throw invalidOption(owner, 'repeats', 'a whole number ≥ 1', repeats);
  }
  if (rows !== undefined && Array.isArray(resampling)) {
    const message = `${owner}: [train, test] pairs already name their rows. Leave out rows.`;
    throw new MltsError('INVALID_OPTION', message);
  }
}

/**
 * The data in the numbering that pairs and users' strategies have in mind, which counts rows of
 * weight 0. Another row stands in for each of those, and is never among the rows to split.
 */
function asGiven(data: TrainingData): {
  whole: TrainingData;
  rows: Int32Array;
  placeOf?: Int32Array;
} {
  const given = data.origin?.given;
  if (!given) {
    return { whole: data, rows: allRows(nRowsOf(data.X)) };
  }
  const placeOf = new Int32Array(given.nRows).fill(-1);
  given.kept.forEach((row, place) => (placeOf[row] = place));
  return {
    whole: viewData(
      data,
      placeOf.map((place) => Math.max(place, 0)),
    ),
    rows: given.kept,
    placeOf,
  };
}

function renumbered(owner: string, folds: readonly Fold[], placeOf: Int32Array): Fold[] {
  const places = (rows: Int32Array): Int32Array =>
    gatherIntegers(placeOf, rows).filter((place) => place >= 0);
  const usable = folds
    .map(([train, test]): Fold => [places(train), places(test)])
    .filter(([train, test]) => train.length > 0 && test.length > 0);
  if (usable.length === 0) {
    const message = `${owner}: no fold has weight in both its training and its test rows. Give it another resampling.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  return usable;
}

function split(
  owner: string,
  resampling: Resampling,
  rows: Int32Array,
  context: SplitContext,
): Fold[] {
  validateStructs(Array.isArray(resampling) ? undefined : resampling);
  const pairs =
    'trainTestPairs' in resampling ? resampling.trainTestPairs(rows.slice(), context) : resampling;
  if (!Array.isArray(pairs) || !aResampling.accepts(pairs)) {
    throw invalidOption(owner, 'the result of trainTestPairs', '[train, test] pairs', pairs);
  }
  return pairs.map((pair: Rows[], k) => checkedFold(pair, k, nRowsOf(context.X!)));
}

/** The groups that a split of `rows` must keep whole. Copies of a row among them count as one. */
function groupsAmong(rows: Int32Array, data: TrainingData): Int32Array | undefined {
  const origin = originOf(data);
  const hasCopies = (): boolean =>
    hasRepeats({ ...origin, rows: gatherIntegers(origin.rows, rows) });
  return data.groups ?? (hasCopies() ? origin.rows : undefined);
}

/** The folds of all repeats, for the call `owner`. It warns of what would make their scores mislead. */
export function makeFolds(
  owner: string,
  options: FoldOptions,
  data: TrainingData,
  context: FitContext,
): Fold[] {
  checkFoldOptions(owner, options);
  const { resampling, repeats = 1, learnsClasses = true } = options;
  const { whole, rows: all, placeOf } = asGiven(data);
  const { X, y, origin } = whole;
  const rows = options.rows === undefined ? all : checkedRows(options.rows, nRowsOf(X));
  const groups = groupsAmong(rows, whole);
  const perRepeat = divertWarnings(
    (message) => context.warn(message),
    () =>
      Array.from({ length: repeats }, (_, repeat) =>
        split(owner, resampling, rows, { X, y, groups, origin, repeat }),
      ),
  );
  const folds = placeOf ? renumbered(owner, perRepeat.flat(), placeOf) : perRepeat.flat();
  const problems = [
    findIdleRepeats(perRepeat),
    findPartedGroup(folds, data),
    learnsClasses && findUnlearnedClass(folds, data, !context.isNested),
  ];
  problems.forEach((problem) => problem && context.warn(`${owner}: ${problem}`));
  return folds;
}
