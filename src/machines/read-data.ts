import type { Traits } from '../core/declaration.js';
import { type Data, nRowsOf, toData } from '../data/data.js';
import type { Groups } from '../data/rows/row-facts.js';
import { combinedWeights, type WeightOptions } from '../data/rows/weights.js';
import { borrowed, BorrowedTable } from '../data/tables/borrowed-table.js';
import { Table } from '../data/tables/table.js';
import {
  originOfView,
  type TrainingData,
  withGroups,
  withoutZeroWeights,
} from '../data/training-data.js';
import { locating, MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { checkMatch, findMismatches } from './mismatch.js';

/** What a user can say of the rows. */
export interface RowOptions extends WeightOptions {
  readonly groups?: Groups;
}

/** Refuses a target that does not have one value for each row of `X`. */
export function checkLengths(owner: string, X: Data, y: Data | undefined): void {
  if (y && nRowsOf(y) !== nRowsOf(X)) {
    const message =
      `${owner}: X has ${plural(nRowsOf(X), 'row')}, but y has ${nRowsOf(y)}. They must have ` +
      `the same rows: take both from one table with unpack(table, targetName).`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
}

/** What a user passed to the call `owner`, as training data. */
export function readTrainingData(
  owner: string,
  XSource: unknown,
  ySource: unknown,
  options: RowOptions = {},
): TrainingData {
  const X = locating('X', () => toData(XSource));
  const hasTarget = ySource !== undefined && ySource !== null;
  const y = hasTarget ? locating('y', () => toData(ySource)) : undefined;
  checkLengths(owner, X, y);
  const weights = combinedWeights(owner, options, y, nRowsOf(X));
  return withGroups(owner, { X, y, weights, origin: originOfView(X) }, options.groups);
}

/** As {@link readTrainingData}, but `X` may be a `BorrowedTable`. */
export function borrowTrainingData(
  owner: string,
  XSource: unknown,
  ySource: unknown,
  options?: RowOptions,
): TrainingData {
  const X = locating('X', () => borrowed(XSource));
  return readTrainingData(owner, X, ySource, options);
}

/** The same data, with nothing borrowed. */
export function ownedData(data: TrainingData): TrainingData {
  return data.X instanceof BorrowedTable ? { ...data, X: data.X.copy() } : data;
}

function checkNotEmpty(name: string, { X, weights }: TrainingData): void {
  if (nRowsOf(X) === 0 || (X instanceof Table && X.names.length === 0)) {
    const lacking = nRowsOf(X) === 0 ? 'rows' : 'columns';
    const message =
      `${name} cannot train on data with no ${lacking}. ` +
      `Check the file, filter or selection that X came from.`;
    throw new MltsError('EMPTY_DATA', message);
  }
  if (weights?.every((weight) => weight === 0)) {
    const message = `${name} cannot train: every weight is 0. Give some row a positive weight.`;
    throw new MltsError('EMPTY_DATA', message);
  }
}

/** Throws unless the model called `name` can train on `data`. A target it does not use is ignored. */
export function checkTrainingData(name: string, traits: Traits, data: TrainingData): void {
  checkNotEmpty(name, data);
  if (traits.targetInFit && !data.y) {
    const message =
      `${name} needs a target, but got none. Split it off with ` +
      `const [y, X] = unpack(table, targetName), and pass y after X.`;
    throw new MltsError('MISSING_TARGET', message);
  }
  if (data.weights && !traits.supportsWeights) {
    const message =
      `${name} does not support weights. Leave them out, or find a model that does with ` +
      `models((entry) => entry.supportsWeights).`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  const y = traits.targetInFit ? data.y : undefined;
  checkLengths(name, data.X, y);
  const suits = (some: TrainingData): boolean =>
    findMismatches(traits, some.X, some.y).length === 0;
  // Rows of weight 0 may hold anything. An error counts them all the same, as the user does.
  if (!suits({ X: data.X, y }) && !suits(withoutZeroWeights({ ...data, y }))) {
    checkMatch(name, traits, data.X, y);
  }
}
