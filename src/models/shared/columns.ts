import type { FitContext } from '../../core/context.js';
import { MLTS } from '../../core/packages.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Column } from '../../data/columns/column.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import {
  SparseColumn,
  type StoredColumn,
  toDenseColumn,
} from '../../data/columns/sparse-column.js';
import { tableOfStored } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import { MAX_DENSE_CELLS } from '../../numerics/arrays/limits.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { asCounts, countsWhere, type Sample } from '../../numerics/statistics/weighted.js';
import { Unknown } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';
import { sameItems } from '../../support/values.js';

/** What is declared by a transformer that works on some columns and hands on the rest. */
export const COLUMN_TRANSFORMER = {
  package: MLTS,
  kind: 'unsupervised',
  input: tableOf(Unknown),
  output: tableOf(Unknown),
  supportsInfinity: true,
  unseenLevels: 'passed',
} as const;

/** What a transformer has learned of one training column. */
export interface ColumnFit {
  readonly feature: string;
  readonly position: number;
}

type Learner<C, Learned> = (column: C, place: string, feature: string) => Learned;

/** Learns from each of the columns at `positions`, as it is stored. `place` names it in errors. */
export async function fitStoredColumns<Learned>(
  owner: string,
  X: Table,
  positions: readonly number[],
  context: FitContext,
  learn: Learner<StoredColumn, Learned>,
): Promise<(ColumnFit & Learned)[]> {
  const fits: (ColumnFit & Learned)[] = [];
  for (const position of positions) {
    const feature = X.names[position];
    const learned = learn(X.storedAt(position), placeOf(owner, feature), feature);
    fits.push({ feature, position, ...learned });
    await context.pause();
  }
  return fits;
}

/** As {@link fitStoredColumns}, with sparse columns written out one at a time. */
export function fitColumns<Learned>(
  owner: string,
  X: Table,
  positions: readonly number[],
  context: FitContext,
  learn: Learner<Column, Learned>,
): Promise<(ColumnFit & Learned)[]> {
  return fitStoredColumns(owner, X, positions, context, (column, place, feature) =>
    learn(toDenseColumn(column), place, feature),
  );
}

/** The start of a message about a column. */
export function placeOf(owner: string, feature: string): string {
  return `${owner}: column ${formatValue(feature)}`;
}

/** Gives out names that clash with neither `taken` nor each other, by appending underscores. */
export function nameGiver(taken: readonly string[]): (wanted: string) => string {
  const used = new Set(taken);
  return (wanted) => {
    let name = wanted;
    while (used.has(name)) {
      name += '_';
    }
    used.add(name);
    return name;
  };
}

/**
 * `X` with each fitted column replaced, in place, by the columns that `replace` makes of it. They
 * take the fit's `names`, or with none the old name. `fits` ascend by position.
 */
export function replaceColumns<F extends ColumnFit & { readonly names?: readonly string[] }>(
  X: Table,
  fits: readonly F[],
  replace: (column: StoredColumn, fit: F) => readonly StoredColumn[],
): Table {
  const names: string[] = [];
  const columns: StoredColumn[] = [];
  let next = 0;
  for (let j = 0; j < X.names.length; j++) {
    const fit = fits[next]?.position === j ? fits[next++] : undefined;
    const made = fit ? replace(X.storedAt(j), fit) : [X.storedAt(j)];
    for (let i = 0; i < made.length; i++) {
      names.push(fit?.names?.[i] ?? X.names[j]);
      columns.push(made[i]);
    }
  }
  return tableOfStored(sameItems(names, X.names) ? X.names : names, columns, X.nRows);
}

/** The column that `change` makes, working cell by cell. A sparse column stays sparse. */
export function mapCells(column: StoredColumn, change: (cells: Column) => Column): StoredColumn {
  return column instanceof SparseColumn
    ? column.mapCells((cells) => change(cells) as Float64Array)
    : change(column);
}

/** The error for a column that gives nothing to learn from. */
export function nothingObserved(place: string): MltsError {
  const message =
    `${place} has nothing to learn from: every training value is missing or infinite. ` +
    `Drop the column, or give it values.`;
  return new MltsError('MISSING_VALUES', message);
}

/** A copy of the finite values, which are all that statistics are learned from. There must be one. */
export function observedNumbers(values: Float64Array, place: string): Float64Array {
  const observed = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (Number.isFinite(values[row])) {
      observed[count++] = values[row];
    }
  }
  if (count === 0) {
    throw nothingObserved(place);
  }
  return count === values.length ? observed : observed.slice(0, count);
}

/** The {@link observedNumbers}, and how many rows each stands for. */
export function observedSample(
  values: Float64Array,
  weights: Float64Array | undefined,
  place: string,
): Sample {
  return {
    values: observedNumbers(values, place),
    weights: countsWhere(weights, (row) => Number.isFinite(values[row])),
  };
}

/**
 * Gives the {@link observedSample} of column after column. All the unstored cells of a sparse column
 * are one value with their total weight, so that it costs only as much as is stored.
 */
export function sampler(
  weights: Float64Array | undefined,
): (column: Float64Array | SparseColumn, place: string) => Sample {
  const counts = asCounts(weights);
  const total = counts && sum(counts);
  return (column, place) => {
    if (!(column instanceof SparseColumn)) {
      return observedSample(column, weights, place);
    }
    const cells = column.occurringValues();
    const stored = Float64Array.from(column.rows, (row) => counts?.[row] ?? 1);
    const ofFill = Math.max(0, (total ?? column.length) - sum(stored));
    const kept = cells
      .map((_, i) => stored[i] ?? ofFill)
      .filter((_, i) => Number.isFinite(cells[i]));
    // As in `countsWhere`, the observed rows never count as fewer than they are.
    const average = Math.min(1, sum(kept) / (column.length - cells.length + kept.length));
    return { values: observedNumbers(cells, place), weights: kept.map((count) => count / average) };
  };
}

/** Each row's level number, counted from 1, or NaN where it is missing. */
export function levelNumbers({ codes }: Categorical): Float64Array {
  return Float64Array.from(codes, (code) => (code === MISSING_CODE ? NaN : code + 1));
}

/** Refuses, before any is allocated, more new numbers than a process can be expected to hold. */
export function checkNewCells(owner: string, nRows: number, nColumns: number, fix: string): void {
  if (nRows * nColumns > MAX_DENSE_CELLS) {
    const message =
      `${owner} would make ${plural(nColumns, 'column')} of ${plural(nRows, 'row')}, but its ` +
      `limit is ${plural(MAX_DENSE_CELLS, 'number')}. ${fix}`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}
