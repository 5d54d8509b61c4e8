import type { FitContext } from '../core/context.js';
import { validateStructs } from '../core/struct.js';
import { nRowsOf } from '../data/data.js';
import { allRows, checkedRows, type Rows } from '../data/rows/rows.js';
import type { TrainingData } from '../machines/training-data.js';
import { locateError, MltsError } from '../support/errors.js';
import { divertWarnings } from '../support/logger.js';
import { invalidOption } from '../support/options.js';
import { sameItems } from '../support/values.js';
import {
  aResampling,
  type Resampling,
  type ResamplingStrategy,
  type TrainTestPair,
} from './strategy.js';

/** Checked rows to train and to test on. */
export type Fold = TrainTestPair<Int32Array>;

/** How to split, as `evaluate` and the wrappers that resample are told. */
export interface FoldOptions {
  readonly resampling: Resampling;
  readonly repeats?: number;
  readonly rows?: Rows;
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

/** The folds of all repeats, for the call `owner`. */
export function makeFolds(
  owner: string,
  options: FoldOptions,
  { X, y }: TrainingData,
  context: FitContext,
): Fold[] {
  checkFoldOptions(owner, options);
  const { resampling, repeats = 1 } = options;
  const nRows = nRowsOf(X);
  const rows = options.rows === undefined ? allRows(nRows) : checkedRows(options.rows, nRows);
  const split = (repeat: number): Fold[] => {
    const pairs = 'trainTestPairs' in resampling ? ask(resampling, repeat) : resampling;
    if (!Array.isArray(pairs) || !aResampling.accepts(pairs)) {
      throw invalidOption(owner, 'the result of trainTestPairs', '[train, test] pairs', pairs);
    }
    return pairs.map((pair: Rows[], k) => checkedFold(pair, k, nRows));
  };
  const ask = (strategy: ResamplingStrategy, repeat: number): unknown => {
    validateStructs(strategy);
    return strategy.trainTestPairs(rows.slice(), { X, y, repeat });
  };
  const perRepeat = divertWarnings(
    (message) => context.warn(message),
    () => Array.from({ length: repeats }, (_, repeat) => split(repeat)),
  );
  warnOfIdleRepeats(owner, perRepeat, context);
  return perRepeat.flat();
}

function warnOfIdleRepeats(owner: string, perRepeat: Fold[][], context: FitContext): void {
  const [first, ...others] = perRepeat;
  const isCopy = (folds: Fold[]): boolean =>
    folds.every(
      (fold, k) => first[k] && fold.every((rows, part) => sameItems(rows, first[k][part])),
    );
  if (others.length > 0 && others.every(isCopy)) {
    context.warn(
      `${owner}: every repeat has the same folds, so repeats add nothing and the uncertainty is ` +
        `too small. Give the resampling an rng.`,
    );
  }
}
