import { param } from '../../../core/param.js';
import type { Categorical } from '../../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../../data/columns/column.js';
import { layoutOf } from '../../../data/typing/conform.js';
import type { ColumnType } from '../../../data/columns/profile.js';
import { sparsePartsOf } from '../../../data/tables/sparse-table.js';
import type { Table } from '../../../data/tables/table.js';
import { Finite, Infinite, Missing } from '../../../scitypes/hierarchy.js';
import { tableOf } from '../../../scitypes/scitype.js';
import { sliceRows, type SparseRows } from './sparse-rows.js';
import type { Cells } from './walk.js';

/** The features that all models made of trees take. */
export const TREE_INPUT = tableOf(Infinite, Finite, Missing);

/** The `unseen` option of all models made of trees. */
export const UNSEEN_PARAM = param.choice({
  doc: 'Whether a level that training did not have is an error, or counts as a missing value.',
  role: 'unseenLevels',
  values: ['error', 'missing'],
  default: 'error',
});

/** The training columns, as plain data for `fitted`. */
export interface Features {
  readonly names: readonly string[];
  readonly types: readonly ColumnType[];
  /** 1 for a column that had missing values. A printed tree speaks of them only there. */
  readonly hadMissing: Uint8Array;
  /**
   * For each column: the least difference between two of its values, if training sorted them. A printed
   * threshold may be rounded by less than half of that.
   */
  readonly gaps?: Float64Array;
}

/** The names, kinds and levels of the columns of `X`. */
export function featuresOf(X: Table): Features {
  const hadMissing = Uint8Array.from(X.names, (_, j) => Number(X.profileAt(j).missingRow >= 0));
  return { names: X.names, types: layoutOf(X).types, hadMissing };
}

/** A column as trees read it: numbers or level codes, with NaN for missing values and unseen levels. */
export function featureColumn(column: Column, type: ColumnType): Float64Array {
  if (type.kind !== 'finite') {
    return numbersIn(column) as Float64Array;
  }
  const { codes } = column as Categorical;
  const nLevels = type.levels.length;
  const numbers = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    numbers[row] = codes[row] >= 0 && codes[row] < nLevels ? codes[row] : NaN;
  }
  return numbers;
}

/** `X` as trees read it, if it is sparse. */
export function sparseRows(X: Table, types: Features['types']): SparseRows | undefined {
  const parts = sparsePartsOf(X);
  if (!parts) {
    return undefined;
  }
  const dense = new Map<number, Float64Array>();
  parts.dense.forEach((column, j) => dense.set(j, featureColumn(column, types[j])));
  return { csr: parts.csr, fills: parts.fills, dense };
}

/** `X` as trees read it. A sparse table stays sparse, and numeric columns are not copied. */
export function featureCells(X: Table, { types }: Pick<Features, 'types'>): Cells {
  return sparseRows(X, types) ?? types.map((type, j) => featureColumn(X.readAt(j), type));
}

/** As {@link featureCells}, for the rows from `first` up to `end`, `size` at a time. */
export function* cellBlocks(
  X: Table,
  features: Pick<Features, 'types'>,
  size: number,
): Generator<{ cells: Cells; first: number; end: number }> {
  const whole = featureCells(X, features);
  for (let first = 0; first < X.nRows; first += size) {
    const end = Math.min(first + size, X.nRows);
    const cells =
      'csr' in whole ? sliceRows(whole, first, end) : whole.map((own) => own.subarray(first, end));
    yield { cells, first, end };
  }
}
