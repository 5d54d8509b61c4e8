import { type Data, nRowsOf, viewRows } from './data.js';
import {
  givenNumbers,
  groupColumn,
  groupKey,
  type Groups,
  ownOrigin,
  positionsByKey,
  type RowFacts,
  type RowOrigin,
  takeFacts,
} from './rows/row-facts.js';
import { allRows, checkedRows, type Rows } from './rows/rows.js';
import { RowView } from './tables/row-view.js';
import { Table } from './tables/table.js';

/**
 * The data of one fit, with what is known of its rows. To change its features or target, spread it:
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

/** The data without its rows of weight 0. Every fit passes through here, so no model ever sees one. */
export function withoutZeroWeights(data: TrainingData, keepsFeatures = false): TrainingData {
  const { weights, origin } = data;
  if (!weights?.includes(0)) {
    return data;
  }
  const rows = allRows(weights.length).filter((row) => weights[row] > 0);
  const view = viewData(data, rows);
  const given = {
    nRows: origin?.given?.nRows ?? weights.length,
    kept: givenNumbers(data, rows),
    X: keepsFeatures ? (origin?.given ? origin.given.X : data.X) : undefined,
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
  const column = groupColumn(owner, given, data.X);
  const groups = new Int32Array(column.length);
  const members = positionsByKey(column.length, (row) => groupKey(owner, column, row));
  for (const [group, rows] of members.entries()) {
    for (const row of rows) {
      groups[row] = group;
    }
  }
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
  if (!origin?.given?.X) {
    return { ...data, X };
  }
  return {
    ...data,
    X,
    origin: { ...origin, given: { ...origin.given, X: transform(origin.given.X) } },
  };
}

/**
 * The origin of a table that is a fold of another. A model of the user's may hand its `X` on to a
 * machine or strategy of its own with none of the facts, and this much can still be told.
 */
export function originOfView(X: Data | undefined): RowOrigin | undefined {
  return X instanceof RowView ? { rows: X.rows, nRows: X.base.nRows } : undefined;
}
