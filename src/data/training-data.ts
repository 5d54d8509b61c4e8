import { type Data, nRowsOf, viewRows } from './data.js';
import {
  givenNumbers,
  groupColumn,
  groupNumbers,
  type Groups,
  ownOrigin,
  type RowFacts,
  type RowOrigin,
  takeFacts,
} from './rows/row-facts.js';
import { allRows, checkedRows, type Rows } from './rows/rows.js';
import { RowView } from './tables/row-view.js';
import { Table } from './tables/table.js';

/**
 * The data of one fit, with what is known of its rows. To change a part, spread it:
 * `{ ...data, y }` keeps the weights, groups and origin.
 */
export interface TrainingData extends RowFacts {
  readonly X: Data;
  readonly y?: Data | undefined;
}

/** Valid `rows` of the data, each with its weight, group and origin. */
export function viewData<D extends TrainingData>(
  data: D,
  rows: Int32Array,
): Pick<D, 'X' | 'y'> & RowFacts {
  const { X, y } = data;
  return { X: viewRows(X, rows), y: y && viewRows(y, rows), ...takeFacts(data, rows, nRowsOf(X)) };
}

/** These rows of the data. With no `rows`, or all in order, it is the data itself. */
export function viewOfRows(data: TrainingData, rows: Rows | undefined): TrainingData {
  const nRows = nRowsOf(data.X);
  const checked = rows === undefined ? undefined : checkedRows(rows, nRows);
  const isWhole = !checked || (checked.length === nRows && checked.every((row, i) => row === i));
  return isWhole ? data : viewData(data, checked);
}

/** Where the rows come from. */
export function originOf({ X, origin }: TrainingData): RowOrigin {
  return origin ?? ownOrigin(nRowsOf(X));
}

/** The features with the rows of weight 0, if they are known and `X` has not been replaced since. */
export function givenFeatures({ X, origin }: TrainingData): Data | undefined {
  const features = origin?.given?.features;
  return features?.kept === X ? features.all : undefined;
}

/** The data without its rows of weight 0. Every fit passes through here, so no model ever sees one. */
export function withoutZeroWeights(data: TrainingData, keepsFeatures = false): TrainingData {
  const { weights, origin } = data;
  if (!weights?.includes(0)) {
    return data;
  }
  const rows = allRows(weights.length).filter((row) => weights[row] > 0);
  const view = viewData(data, rows);
  const all = origin?.given ? givenFeatures(data) : data.X;
  const given = {
    nRows: origin?.given?.nRows ?? weights.length,
    kept: givenNumbers(data, rows),
    features: keepsFeatures && all ? { all, kept: view.X } : undefined,
  };
  return { ...view, origin: { ...originOf(view), given } };
}

/** The data, with those of the named columns that it has set aside, so that steps may change them. */
export function withGroupColumns(data: TrainingData, names: readonly string[]): TrainingData {
  const { X } = data;
  const known = data.origin?.groupColumns ?? [];
  const isNew = (name: string): boolean =>
    X instanceof Table && X.positionOf(name) >= 0 && !known.some(([other]) => other === name);
  const added = names.filter(isNew).map((name) => [name, (X as Table).column(name)] as const);
  const groupColumns = [...known, ...added];
  return added.length > 0 ? { ...data, origin: { ...originOf(data), groupColumns } } : data;
}

/** The data with these groups, for the call `owner`. A column that holds them is no longer a feature. */
export function withGroups(owner: string, data: TrainingData, given?: Groups): TrainingData {
  if (given === undefined) {
    return data;
  }
  const groups = groupNumbers(groupColumn(owner, given, data.X), owner);
  return typeof given === 'string'
    ? { ...withGroupColumns(data, [given]), X: (data.X as Table).drop(given), groups }
    : { ...data, groups };
}

/** The data with the features `X`, which `transform` would make of its own. */
export function withFeatures(
  data: TrainingData,
  X: Data,
  transform: (all: Data) => Data,
): TrainingData {
  const { origin } = data;
  const all = givenFeatures(data);
  if (!origin?.given || !all) {
    return { ...data, X };
  }
  const features = { all: transform(all), kept: X };
  return { ...data, X, origin: { ...origin, given: { ...origin.given, features } } };
}

/**
 * The origin of a table that is a fold of another. A model of the user's may hand its `X` on to a
 * machine or strategy of its own with none of the facts, and this much can still be told.
 */
export function originOfView(X: Data | undefined): RowOrigin | undefined {
  return X instanceof RowView ? { rows: X.rows, nRows: X.base.nRows } : undefined;
}
