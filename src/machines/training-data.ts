import type { Traits } from '../core/declaration.js';
import { borrowed, BorrowedTable } from '../data/tables/borrowed-table.js';
import { type Data, nRowsOf, toData, viewRows } from '../data/data.js';
import { gatherNumbers } from '../data/rows/rows.js';
import { Table } from '../data/tables/table.js';
import { combinedWeights, type WeightOptions } from '../data/rows/weights.js';
import { locateError, MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { sameItems } from '../support/values.js';
import { checkMatch } from './mismatch.js';

/** The data of one fit. Two are the same data only if their parts are the same objects. */
export interface TrainingData {
  readonly X: Data;
  readonly y?: Data;
  readonly weights?: Float64Array;
}

/** Whether two fits have the very same data. */
export function sameData(a: TrainingData, b: TrainingData): boolean {
  return a.X === b.X && a.y === b.y && a.weights === b.weights;
}

/** Valid `rows` of the data. */
export function viewData({ X, y, weights }: TrainingData, rows: Int32Array): TrainingData {
  return {
    X: viewRows(X, rows),
    y: y && viewRows(y, rows),
    weights: weights && gatherNumbers(weights, rows),
  };
}

/** Some rows of training data. With no `rows`, all of it. */
export interface RowsOfData {
  readonly rows?: Int32Array;
  readonly data: TrainingData;
}

/** These rows of `whole`. The same rows as `last` time give the same data, which allows a restart. */
export function viewOfRows(whole: TrainingData, rows?: Int32Array, last?: RowsOfData): RowsOfData {
  if (!rows || (rows.length === nRowsOf(whole.X) && rows.every((row, i) => row === i))) {
    return { data: whole };
  }
  return last?.rows && sameItems(last.rows, rows) ? last : { rows, data: viewData(whole, rows) };
}

function named<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw locateError(error, name);
  }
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
  options: WeightOptions = {},
): TrainingData {
  const X = named('X', () => toData(XSource));
  const hasTarget = ySource !== undefined && ySource !== null;
  const y = hasTarget ? named('y', () => toData(ySource)) : undefined;
  checkLengths(owner, X, y);
  return { X, y, weights: combinedWeights(owner, options, y, nRowsOf(X)) };
}

/** As {@link readTrainingData}, but `X` may be a `BorrowedTable`. */
export function borrowTrainingData(
  owner: string,
  XSource: unknown,
  ySource: unknown,
  options?: WeightOptions,
): TrainingData {
  const X = named('X', () => borrowed(XSource));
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
  checkMatch(name, traits, data.X, y);
}
