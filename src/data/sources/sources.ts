import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { isDate, isPlainObject, isTypedArray } from '../../support/values.js';
import {
  arrowColumn,
  type ArrowTable,
  type ArrowVector,
  isArrowTable,
  isArrowVector,
} from './arrow-source.js';
import { categorical } from '../columns/categorical.js';
import {
  type Column,
  isColumn,
  isVectorSource,
  takeRows,
  type VectorSource,
} from '../columns/column.js';
import { namedColumn, Table } from '../tables/table.js';

/** An arquero table, known by shape. */
export interface ArqueroTable {
  numRows(): number;
  columnNames(): string[];
  array(name: string, type?: never): unknown;
  indices(): ArrayLike<number>;
  column(name: string): unknown;
}

/** An ml-matrix `Matrix`, known by shape. */
export interface MatrixSource {
  readonly rows: number;
  readonly columns: number;
  getColumn(index: number): number[];
}

/** Anything that can be read as a table. */
export type TableSource =
  | Table
  | { readonly [name: string]: VectorSource }
  | readonly object[]
  | MatrixSource
  | ArqueroTable
  | ArrowTable;

/** A table source whose columns are converted only when they are read. */
export interface OpenSource {
  readonly names: readonly string[];
  readonly nRows: number | undefined;
  /** Whether the names were made up, for a source that has none. */
  readonly isMatrix?: boolean;
  read(name: string, position: number): Column;
}

/** `x1`, `x2`, … */
export function defaultNames(count: number): string[] {
  return Array.from({ length: count }, (_, j) => `x${j + 1}`);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !isDate(value) && !isVectorSource(value);
}

function isNumberRow(value: unknown): value is ArrayLike<unknown> {
  return isTypedArray(value) || (Array.isArray(value) && !value.some((x) => typeof x === 'string'));
}

function invalidRow(row: number, found: unknown, wanted: string): MltsError {
  const message = `Row ${row} is ${formatValue(found)}, but it must be ${wanted}, as row 0 is.`;
  return new MltsError('INVALID_DATA', message);
}

type Records = readonly Record<string, unknown>[];

/** Every field of any record, in the order of first sight. */
function fieldNames(records: Records): string[] {
  const names = new Set<string>();
  for (const record of records) {
    Object.keys(record).forEach((name) => names.add(name));
  }
  return [...names];
}

function fieldColumn(records: Records, name: string): Column {
  const cells = new Array<unknown>(records.length);
  for (let row = 0; row < records.length; row++) {
    cells[row] = Object.hasOwn(records[row], name) ? records[row][name] : null;
  }
  return namedColumn(name, cells);
}

function openRecords(rows: readonly unknown[]): OpenSource {
  const other = rows.findIndex((row) => !isRecord(row));
  if (other >= 0) {
    throw invalidRow(other, rows[other], 'an object');
  }
  const records = rows as Records;
  const names = records.length === 1 ? Object.keys(records[0]) : fieldNames(records);
  return { names, nRows: records.length, read: (name) => fieldColumn(records, name) };
}

function openNumberRows(rows: readonly ArrayLike<unknown>[]): OpenSource {
  const width = rows[0].length;
  const uneven = rows.findIndex((row) => !isVectorSource(row) || row.length !== width);
  if (uneven >= 0) {
    throw invalidRow(uneven, rows[uneven], `a list of ${plural(width, 'value')}`);
  }
  const cells = (j: number): unknown[] => rows.map((row) => row[j]);
  const read = (name: string, j: number): Column => namedColumn(name, cells(j));
  return { names: defaultNames(width), nRows: rows.length, isMatrix: true, read };
}

function openArray(rows: readonly unknown[]): OpenSource | undefined {
  if (isNumberRow(rows[0])) {
    return openNumberRows(rows as readonly ArrayLike<unknown>[]);
  }
  return rows.length === 0 || isRecord(rows[0]) ? openRecords(rows) : undefined;
}

/** `array` applies the table's filter and order, but forgets how the column was stored. */
function arqueroColumn(source: ArqueroTable, name: string): Column {
  const stored = source.column(name) as object;
  if (isTypedArray(stored)) {
    return namedColumn(name, source.array(name, stored.constructor as never));
  }
  if (isArrowVector(stored)) {
    return takeRows(arrowColumn(name, stored), source.indices());
  }
  // arquero wraps an Arrow dictionary in an object of its own.
  if ('keyFor' in stored) {
    return categorical(stored as unknown as Iterable<unknown>).take(source.indices());
  }
  return namedColumn(name, source.array(name));
}

function openForeign(source: object): OpenSource | undefined {
  if ('columnNames' in source && 'array' in source) {
    const arquero = source as ArqueroTable;
    const read = (name: string): Column => arqueroColumn(arquero, name);
    return { names: arquero.columnNames(), nRows: arquero.numRows(), read };
  }
  if (isArrowTable(source)) {
    const names = source.schema.fields.map((field) => field.name);
    const read = (name: string): Column =>
      arrowColumn(name, source.getChild(name as never) as ArrowVector);
    return { names, nRows: source.numRows, read };
  }
  if (isMatrixSource(source)) {
    const read = (_: string, j: number): Column => Float64Array.from(source.getColumn(j));
    return { names: defaultNames(source.columns), nRows: source.rows, isMatrix: true, read };
  }
  return undefined;
}

/** Whether `value` has the shape of an ml-matrix `Matrix`. */
export function isMatrixSource(value: unknown): value is MatrixSource {
  return typeof (value as Partial<MatrixSource> | null)?.getColumn === 'function';
}

/** Opens `source` as a table, or gives undefined if it is something else, such as a vector. */
export function tryOpenSource(source: unknown): OpenSource | undefined {
  if (source instanceof Table) {
    return { names: source.names, nRows: source.nRows, read: (_, j) => source.columnAt(j) };
  }
  if (Array.isArray(source)) {
    return openArray(source);
  }
  if (isPlainObject(source) && Object.values(source).every(isVectorSource)) {
    const read = (name: string): Column => namedColumn(name, source[name]);
    return { names: Object.keys(source), nRows: undefined, read };
  }
  return isRecord(source) && !isPlainObject(source) ? openForeign(source) : undefined;
}

function adviceFor(source: unknown): string {
  if (isPlainObject(source)) {
    const name = Object.keys(source).find((key) => !isVectorSource(source[key]));
    return `Its field '${name}' is not an array. If this is one row, pass it in a list: [row].`;
  }
  if (isVectorSource(source) && !Array.isArray((source as unknown[])[0])) {
    return 'If this is one column, give it a name: { x: values }.';
  }
  if (typeof (source as Partial<Promise<unknown>> | null)?.then === 'function') {
    return 'Add await before the call that made it.';
  }
  return (
    'Pass an object of columns, an array of row objects, rows of numbers, a Matrix, ' +
    'or an arquero or Arrow table.'
  );
}

/** Opens `source` as a table. */
export function openSource(source: unknown): OpenSource {
  const opened = tryOpenSource(source);
  if (!opened) {
    const found = isColumn(source) ? 'a vector' : formatValue(source);
    throw new MltsError(
      'INVALID_DATA',
      `Expected a table, but found ${found}. ${adviceFor(source)}`,
    );
  }
  return opened;
}

/** Reads every column. */
export function readSource({ names, nRows, read }: OpenSource): Table {
  return new Table(names, names.map(read), nRows);
}

/** Options of {@link table}. */
export interface TableOptions {
  /** The names of a matrix's columns, in place of `x1`, `x2`, … */
  readonly names?: readonly string[];
}

/**
 * A table from an object of columns, an array of row objects, rows of numbers or an ml-matrix
 * `Matrix` (columns `x1`, `x2`, …), or an arquero or Arrow table. The data is copied.
 */
export function table(source: TableSource, options: TableOptions = {}): Table {
  checkOptionNames('table', options, ['names']);
  const { names } = options;
  if (names === undefined) {
    return source instanceof Table ? source : readSource(openSource(source));
  }
  if (!Array.isArray(names) || !names.every((name) => typeof name === 'string')) {
    throw invalidOption('table', 'names', 'a list of strings', names);
  }
  if (Array.isArray(source) && source.length === 0) {
    return new Table(
      names,
      names.map(() => new Float64Array(0)),
    );
  }
  const opened = openSource(source);
  if (!opened.isMatrix) {
    const message =
      'table: names is for rows of numbers and matrices, but this data has names of its own. ' +
      'To choose columns, use table(data).select(names).';
    throw new MltsError('INVALID_OPTION', message);
  }
  if (names.length !== opened.names.length) {
    throw invalidOption(
      'table',
      'names',
      `a list of ${plural(opened.names.length, 'name')}`,
      names,
    );
  }
  return readSource({ ...opened, names });
}
