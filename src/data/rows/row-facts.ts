import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { cached, isDate, isMissing } from '../../support/values.js';
import {
  type Column,
  isVectorSource,
  takeRows,
  toColumn,
  type VectorSource,
} from '../columns/column.js';
import { type Data, nRowsOf } from '../data.js';
import { Table } from '../tables/table.js';
import { allRows, gatherIntegers, gatherNumbers } from './rows.js';

/** The rows as they were before those of weight 0 were left out. Users count rows this way. */
export interface GivenRows {
  readonly nRows: number;
  /** For each row that was kept, its number among them. */
  readonly kept: Int32Array;
  /** The features of them all, and of the kept rows. Only a model that labels its rows gets these. */
  readonly features?: { readonly all: Data; readonly kept: Data };
}

/** Where the rows of some training data come from. */
export interface RowOrigin {
  /** For each row, the row of the user's data that it is, or was made from. */
  readonly rows: Int32Array;
  /** The number of rows of the user's data. */
  readonly nRows: number;
  /** @internal The columns that a strategy names as its groups, as they were before any step. */
  readonly groupColumns?: ReadonlyArray<readonly [name: string, column: Column]>;
  /** @internal The groups of the strategy that made this fold. Inner splits are only checked against them. */
  readonly outerGroups?: Int32Array;
  /** @internal */
  readonly given?: GivenRows;
}

/** What is known of training rows besides their features and target. */
export interface RowFacts {
  readonly weights?: Float64Array | undefined;
  /** A number for each row's group. No split may put a group on both sides. */
  readonly groups?: Int32Array | undefined;
  /** If it is absent, the rows are the user's own, in order. */
  readonly origin?: RowOrigin | undefined;
}

/** Each row's group, or the name of the column of `X` that holds them. */
export type Groups = string | VectorSource;

/** The origin of `nRows` rows that are the user's own. */
export function ownOrigin(nRows: number): RowOrigin {
  return { rows: allRows(nRows), nRows };
}

/** The facts of valid `rows` among `nRows`. */
export function takeFacts(facts: RowFacts, rows: Int32Array, nRows: number): RowFacts {
  const { weights, groups, origin } = facts;
  return {
    weights: weights && gatherNumbers(weights, rows),
    groups: groups && gatherIntegers(groups, rows),
    origin: {
      rows: origin ? gatherIntegers(origin.rows, rows) : rows,
      nRows: origin?.nRows ?? nRows,
      outerGroups: origin?.outerGroups && gatherIntegers(origin.outerGroups, rows),
      groupColumns: origin?.groupColumns?.map(([name, column]) => [name, takeRows(column, rows)]),
    },
  };
}

/** Rows of a fit, in the numbers that they had before rows of weight 0 were left out. */
export function givenNumbers({ origin }: RowFacts, rows: Int32Array): Int32Array {
  return origin?.given ? gatherIntegers(origin.given.kept, rows) : rows;
}

/** Whether a row stands more than once among `rows`. */
export function hasRepeats({ rows, nRows }: RowOrigin): boolean {
  const isSeen = new Uint8Array(nRows);
  for (let i = 0; i < rows.length; i++) {
    if (isSeen[rows[i]] === 1) {
      return true;
    }
    isSeen[rows[i]] = 1;
  }
  return false;
}

/**
 * The groups that a split must keep whole, if there are any. Copies of one row, as an oversampler
 * makes, count as a group: a model tested on a copy of a training row would seem to know its target.
 */
export function groupsToKeep({ groups, origin }: RowFacts): Int32Array | undefined {
  return groups ?? (origin && hasRepeats(origin) ? origin.rows : undefined);
}

/** The positions that have each key, with the keys in order of first appearance. */
export function positionsByKey(length: number, keyAt: (position: number) => unknown): number[][] {
  const positions = new Map<unknown, number[]>();
  for (let i = 0; i < length; i++) {
    cached(positions, keyAt(i), () => []).push(i);
  }
  return [...positions.values()];
}

/** What tells the group of a row from the others. A missing group is an error of the call `owner`. */
export function groupKey(owner: string, groups: Column, row: number): unknown {
  const group = groups.at(row);
  if (isMissing(group)) {
    const message = `${owner}: the group of row ${row} is missing. Give every row a group.`;
    throw new MltsError('MISSING_VALUES', message);
  }
  return isDate(group) ? group.getTime() : group;
}

/** The column of groups for the rows of `X`: that of this name, or the vector if its length is right. */
export function groupColumn(owner: string, groups: Groups, X: Data | undefined): Column {
  if (typeof groups === 'string') {
    if (!(X instanceof Table)) {
      throw invalidOption(owner, 'groups', 'a vector, as X is not a table', groups);
    }
    return X.column(groups);
  }
  if (!isVectorSource(groups)) {
    throw invalidOption(owner, 'groups', 'a vector, or the name of a column of X', groups);
  }
  if (X && nRowsOf(X) !== groups.length) {
    const message =
      `${owner}: groups has ${plural(groups.length, 'value')}, but the data has ` +
      `${plural(nRowsOf(X), 'row')}. Give one group a row, or the name of a column of X.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  return toColumn(groups);
}

/** A number for each row's group. Given the name of a call, a missing group is an error of that. */
export function groupNumbers(groups: Column, owner?: string): Int32Array {
  const numbers = new Map<unknown, number>();
  const keyOf = (row: number): unknown =>
    owner ? groupKey(owner, groups, row) : groups.at(row)?.valueOf();
  return allRows(groups.length).map((row) => cached(numbers, keyOf(row), () => numbers.size));
}
