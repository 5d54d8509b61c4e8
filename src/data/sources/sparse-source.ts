import type { CsrMatrix } from '../../numerics/arrays/csr.js';
import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { SparseTable } from '../tables/sparse-table.js';
import type { Table } from '../tables/table.js';
import { defaultNames } from './sources.js';

/** A matrix in compressed sparse rows (CSR). SciPy calls the three arrays `indptr`, `indices` and `data`. */
export interface SparseRows {
  /** Where each row begins in `columns` and `values`, and last where the final row ends. */
  readonly rowStarts: ArrayLike<number>;
  /** The column of each stored value, counted from 0. Within a row they may come in any order. */
  readonly columns: ArrayLike<number>;
  /** Null and NaN are missing. A cell that is not stored is 0. */
  readonly values: ArrayLike<number | null>;
  /** The width. It may be left out if there are `names`. */
  readonly nColumns?: number;
  /** By default `x1`, `x2`, … */
  readonly names?: readonly string[];
}

const OWNER = 'sparseTable';

function invalid(problem: string): MltsError {
  return new MltsError('INVALID_DATA', `${OWNER}: ${problem}`);
}

function namesOf({ nColumns, names }: SparseRows): readonly string[] {
  if (names !== undefined && !(Array.isArray(names) && names.every((x) => typeof x === 'string'))) {
    throw invalidOption(OWNER, 'names', 'a list of strings', names);
  }
  const width = nColumns ?? names?.length;
  if (width === undefined || !Number.isInteger(width) || width < 0 || width >= 2 ** 31) {
    throw invalidOption(OWNER, 'nColumns', 'the number of columns', nColumns);
  }
  if (names && names.length !== width) {
    throw invalidOption(
      OWNER,
      'names',
      `a list of ${plural(width, 'name')}, as nColumns says`,
      names,
    );
  }
  return names ?? defaultNames(width);
}

function checkArrays(source: SparseRows): void {
  for (const key of ['rowStarts', 'columns', 'values'] as const) {
    if (!Array.isArray(source[key]) && !ArrayBuffer.isView(source[key])) {
      throw invalidOption(OWNER, key, 'an array of numbers', source[key]);
    }
  }
  const { rowStarts, columns, values } = source;
  if (columns.length !== values.length) {
    throw invalid(
      `columns has ${columns.length} entries and values has ${values.length}. Give one column for each value.`,
    );
  }
  const [first, last] = [rowStarts[0], rowStarts[rowStarts.length - 1]];
  if (first !== 0 || last !== values.length) {
    throw invalid(
      `rowStarts must begin with 0 and end with the number of values, ${values.length}, but it runs ` +
        `from ${formatValue(first)} to ${formatValue(last)}. It has one more entry than there are rows.`,
    );
  }
  for (let row = 1; row < rowStarts.length; row++) {
    if (!Number.isInteger(rowStarts[row]) || rowStarts[row] < rowStarts[row - 1]) {
      const found = `${formatValue(rowStarts[row])} follows ${rowStarts[row - 1]}`;
      throw invalid(
        `rowStarts must be whole numbers that never fall, but at position ${row}, ${found}.`,
      );
    }
  }
}

/** The positions of the entries of a row, by ascending column. */
function entriesOf({ rowStarts, columns }: SparseRows, row: number, width: number): number[] {
  const entries: number[] = [];
  let isSorted = true;
  for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
    if (!Number.isInteger(columns[at]) || columns[at] < 0 || columns[at] >= width) {
      throw invalid(
        `row ${row} has the column ${formatValue(columns[at])}, but columns are whole numbers from 0 ` +
          `to ${width - 1}. Count them from 0, or raise nColumns.`,
      );
    }
    isSorted &&= at === rowStarts[row] || columns[at - 1] <= columns[at];
    entries.push(at);
  }
  return isSorted ? entries : entries.sort((a, b) => columns[a] - columns[b]);
}

function cellOf(value: unknown, row: number): number {
  if (typeof value !== 'number' && value !== null) {
    throw invalid(`row ${row} holds ${formatValue(value)}. Give numbers, with null for missing.`);
  }
  return value ?? NaN;
}

function readRows(source: SparseRows, width: number): CsrMatrix {
  const rows = source.rowStarts.length - 1;
  const starts = new Int32Array(rows + 1);
  const indices = new Int32Array(source.values.length);
  const values = new Float64Array(indices.length);
  let size = 0;
  for (let row = 0; row < rows; row++) {
    let previous = -1;
    for (const at of entriesOf(source, row, width)) {
      if (source.columns[at] === previous) {
        throw invalid(`row ${row} has column ${previous} twice. Add the two values, or keep one.`);
      }
      previous = source.columns[at];
      indices[size] = previous;
      values[size] = cellOf(source.values[at], row);
      size += values[size] === 0 ? 0 : 1;
    }
    starts[row + 1] = size;
  }
  const isFull = size === indices.length;
  return {
    rows,
    columns: width,
    starts,
    indices: isFull ? indices : indices.slice(0, size),
    values: isFull ? values : values.slice(0, size),
  };
}

/** A `Continuous` table from compressed sparse rows. They are copied, and stay sparse. */
export function sparseTable(source: SparseRows): Table {
  checkOptionNames(OWNER, source, ['rowStarts', 'columns', 'values', 'nColumns', 'names']);
  checkArrays(source);
  const names = namesOf(source);
  return new SparseTable(names, readRows(source, names.length));
}
