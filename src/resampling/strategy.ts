import { param, type Param, type Rule } from '../core/param.js';
import type { Data } from '../data/data.js';
import type { RowOrigin } from '../data/rows/row-facts.js';
import type { Rows } from '../data/rows/rows.js';
import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { DEFAULT_SEED, Random, type Seed } from '../support/random.js';
import { concatenate } from '../support/values.js';

/** The rows to train on and the rows to test on. */
export type TrainTestPair<R extends Rows = Rows> = readonly [train: R, test: R];

/** What a strategy may look at besides the rows. */
export interface SplitContext {
  /** All the data; the rows to split index into it. */
  readonly X?: Data;
  readonly y?: Data;
  /** A number for each row's group, if the data has groups. A split should keep each on one side. */
  readonly groups?: Int32Array;
  /** For each row of `X`, its row in the user's data. They differ inside a fold. */
  readonly origin?: RowOrigin;
  /** Counts the repeats from 0. A random strategy should split differently for each. */
  readonly repeat?: number;
}

/** A way to split rows. Any object with this method will do. */
export interface ResamplingStrategy {
  trainTestPairs(rows: Int32Array, context: SplitContext): readonly TrainTestPair[];
}

/** A strategy, or the pairs themselves. */
export type Resampling = ResamplingStrategy | readonly (readonly Rows[])[];

/** For an option that holds a {@link Resampling}. */
export const aResampling: Rule<Resampling> = {
  type: 'a strategy such as new CV(), or a list of [train, test] pairs',
  accepts: (value): value is Resampling =>
    Array.isArray(value)
      ? value.length > 0 && value.every((pair) => Array.isArray(pair) && pair.length === 2)
      : typeof (value as Partial<ResamplingStrategy> | null)?.trainTestPairs === 'function',
  isPerRow: Array.isArray,
};

/** The options of a strategy that can shuffle. */
export const SHUFFLING = {
  shuffle: param.boolean({
    default: null,
    doc: 'Whether to shuffle before splitting. Left out, it is on if `rng` is given.',
  }),
  rng: param.seed({ default: null, doc: 'Seed of the shuffle.' }),
};

/** The `nFolds` option. */
export function foldCount(preset: number, min: number): Param<number, false> {
  return param.integer({ default: preset, min, doc: 'The number of folds.' });
}

/** The stream that shuffles this repeat, or undefined if shuffling is off. */
export function shuffler(
  { shuffle, rng }: { readonly shuffle: boolean | null; readonly rng: Seed | null },
  repeat = 0,
): Random | undefined {
  return (shuffle ?? rng !== null) ? new Random(rng ?? DEFAULT_SEED, 'split', repeat) : undefined;
}

/** A copy of the rows, shuffled if there is a stream for it. */
export function orderRows(rows: Rows, random: Random | undefined): Int32Array {
  const copy = Int32Array.from(rows);
  return random ? random.shuffle(copy) : copy;
}

/** The lists one after another. */
export function joinRows(lists: readonly Rows[]): Int32Array {
  return concatenate(Int32Array, lists);
}

/** Each fold as a test set, with the other folds, joined in order, as its training set. */
export function pairsOfFolds(folds: readonly Rows[]): TrainTestPair<Int32Array>[] {
  return folds.map((test, k) => [joinRows(folds.toSpliced(k, 1)), Int32Array.from(test)]);
}

/** Refuses to make more folds than the rows or groups that were `found` allow. */
export function checkEnough(
  owner: string,
  nFolds: number,
  { found, needed = nFolds, noun = 'row' }: { found: number; needed?: number; noun?: string },
): void {
  if (found < needed) {
    const message =
      `${owner} needs at least ${plural(needed, noun)} for ${plural(nFolds, 'fold')}, but the ` +
      `data has ${found}. Lower nFolds, or use more data.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
}

/** The `fractionTrain` option. */
export function trainingShare(doc: string): Param<number, false> {
  return param.number({ default: 0.7, above: 0, below: 1, doc });
}

/** The folds, each with its rows in their incoming order. */
export function foldsOfAssignment(rows: Rows, foldAt: Int32Array, nFolds: number): number[][] {
  const folds = Array.from({ length: nFolds }, (): number[] => []);
  foldAt.forEach((fold, i) => folds[fold].push(rows[i]));
  return folds;
}
