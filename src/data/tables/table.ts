import { isSubtype, type Scitype } from '../../scitypes/scitype.js';
import { portableClass } from '../../support/codec.js';
import { derivedFrom } from '../../support/derived.js';
import { locateError, MltsError } from '../../support/errors.js';
import { formatValue, plural, Printable } from '../../support/format.js';
import { suggest } from '../../support/suggest.js';
import {
  type Column,
  type ColumnOf,
  numbersIn,
  takeRows,
  toColumn,
  type VectorSource,
} from '../columns/column.js';
import { type Profile, profileColumn } from '../columns/profile.js';
import { type StoredColumn, toDenseColumn } from '../columns/sparse-column.js';
import { checkedRows, type Rows } from '../rows/rows.js';
import { formatTable } from './format-table.js';

/** The error for a column that is not among `names`. */
export function unknownColumn(name: string, names: readonly string[]): MltsError {
  const message = `There is no column ${formatValue(name)}. ${suggest(name, names, 'columns')}`;
  return new MltsError('UNKNOWN_COLUMN', message);
}

/** `values` as the column called `name`, with that name in any error. */
export function namedColumn(name: string, values: unknown): Column {
  try {
    return toColumn(values);
  } catch (error) {
    throw locateError(error, `Column '${name}'`);
  }
}

/** Refuses a column that has not `nRows` rows. */
export function checkShape(
  names: readonly string[],
  columns: readonly StoredColumn[],
  nRows: number,
): void {
  for (let j = 0; j < columns.length; j++) {
    if (columns[j].length !== nRows) {
      const message =
        `Column '${names[j]}' has ${plural(columns[j].length, 'row')}, but the table ` +
        `has ${nRows}. Give every column one value a row, with null where it is missing.`;
      throw new MltsError('LENGTH_MISMATCH', message);
    }
  }
}

function checkedNames(names: readonly string[]): readonly string[] {
  if (new Set(names).size < names.length) {
    const repeated = names.find((name, j) => names.indexOf(name) < j);
    throw new MltsError('INVALID_DATA', `Two columns are called '${repeated}'. Rename one.`);
  }
  return Object.isFrozen(names) ? names : Object.freeze([...names]);
}

/** `names` frozen and known to differ. Tables made from one another share them, and skip the check. */
function columnNames(names: readonly string[]): readonly string[] {
  return Object.isFrozen(names) ? derivedFrom(names, checkedNames) : checkedNames(names);
}

/** An immutable table of named columns. Build one with `table` or `readCsv`. */
export class Table extends Printable {
  readonly names: readonly string[];
  readonly nRows: number;
  /** @internal An own field, so that test runners compare tables by content. */
  protected readonly stored: Column[];
  readonly #profiles: Profile[] = [];
  #positions: Map<string, number> | undefined;

  /** @internal Takes the columns as they are, uncopied. */
  constructor(names: readonly string[], columns: readonly Column[], nRows?: number) {
    super();
    this.names = columnNames(names);
    this.stored = columns.slice();
    this.nRows = nRows ?? columns[0]?.length ?? 0;
    checkShape(names, columns, this.nRows);
  }

  /** @internal The position of a column, or −1. */
  positionOf(name: string): number {
    this.#positions ??= new Map(this.names.map((known, j) => [known, j]));
    return this.#positions.get(name) ?? -1;
  }

  /** @internal Subclasses that make columns on demand override this. */
  columnAt(j: number): Column {
    return this.stored[j];
  }

  /** @internal As `columnAt`, to be read now: it must not reach a fit's results or a user. */
  readAt(j: number): Column {
    return this.columnAt(j);
  }

  /** @internal As `readAt`, for a column that must be `Continuous` or `Count`. */
  numbersAt(j: number): Float64Array {
    const numbers = numbersIn(this.readAt(j));
    if (!numbers) {
      const message =
        `Column ${formatValue(this.names[j])} is ${this.profileAt(j).element}, but a matrix holds ` +
        `only numbers. Encode it with ContinuousEncoder, or drop it.`;
      throw new MltsError('SCITYPE_MISMATCH', message);
    }
    return numbers;
  }

  /** @internal As `columnAt`, but a sparse column stays sparse. */
  storedAt(j: number): StoredColumn {
    return this.columnAt(j);
  }

  /** @internal A table of columns that came from `storedAt`, or are dense. */
  protected withStored(
    names: readonly string[],
    columns: readonly StoredColumn[],
    nRows: number,
  ): Table {
    return new Table(names, columns.map(toDenseColumn), nRows);
  }

  /** @internal Every column, in order. */
  columns(): Column[] {
    return this.names.map((_, j) => this.columnAt(j));
  }

  /** @internal Whoever takes a packed table elsewhere copies its columns. */
  protected columnsToPack(): Column[] {
    return this.columns();
  }

  /** @internal What checks need to know of a column. It is scanned once. */
  profileAt(j: number): Profile {
    this.#profiles[j] ??= profileColumn(this.readAt(j));
    return this.#profiles[j];
  }

  /** @internal As `selectRows`, for rows that are known to be valid. */
  take(rows: Rows): Table {
    const columns = this.columns().map((column) => takeRows(column, rows));
    return new Table(this.names, columns, rows.length);
  }

  /** The column itself, not a copy: do not write to it. Given a scitype, it is checked and typed. */
  column(name: string): Column;
  column<Tag extends string>(name: string, scitype: Scitype<Tag>): ColumnOf<Tag>;
  column(name: string, scitype?: Scitype): Column {
    const j = this.#require(name);
    if (scitype && !isSubtype(this.profileAt(j).element, scitype)) {
      const message =
        `Column '${name}' is ${this.profileAt(j).element}, not ${scitype}. ` +
        `Change it with coerce(table, { ${formatValue(name)}: ${scitype} }).`;
      throw new MltsError('SCITYPE_MISMATCH', message);
    }
    return this.columnAt(j);
  }

  /** A table of these columns, in this order. */
  select(names: string | readonly string[]): Table {
    const kept = [names].flat();
    const columns = kept.map((name) => this.storedAt(this.#require(name)));
    return this.withStored(kept, columns, this.nRows);
  }

  /** A table without these columns. */
  drop(names: string | readonly string[]): Table {
    const dropped = new Set([names].flat().map((name) => this.#require(name)));
    return this.select(this.names.filter((_, j) => !dropped.has(j)));
  }

  /** A table with this column replaced, or else added at the end. */
  withColumn(name: string, values: VectorSource): Table {
    const names = this.positionOf(name) < 0 ? [...this.names, name] : this.names;
    const added = namedColumn(name, values);
    const columns = names.map((known, j) => (known === name ? added : this.storedAt(j)));
    const isBlank = this.names.length === 0 && this.nRows === 0;
    return this.withStored(names, columns, isBlank ? added.length : this.nRows);
  }

  /** A table of these rows, in this order. Categorical columns keep all their levels. */
  selectRows(rows: Rows): Table {
    return this.take(checkedRows(rows, this.nRows));
  }

  /** One plain object a row. Missing values are null. */
  toRows(): Record<string, unknown>[] {
    const columns = this.columns();
    const cell = (j: number, row: number): unknown => {
      const value = columns[j].at(row);
      return Number.isNaN(value) ? null : value;
    };
    return Array.from({ length: this.nRows }, (_, row) =>
      Object.fromEntries(this.names.map((name, j) => [name, cell(j, row)])),
    );
  }

  /** The rows, for `JSON.stringify`. */
  toJSON(): Record<string, unknown>[] {
    return this.toRows();
  }

  override toString(): string {
    return formatTable(this);
  }

  #require(name: string): number {
    const j = this.positionOf(name);
    if (j < 0) {
      throw unknownColumn(name, this.names);
    }
    return j;
  }

  static {
    portableClass(this, 'Table', {
      pack: (table) => ({ names: table.names, columns: table.columnsToPack(), nRows: table.nRows }),
      unpack: ({ names, columns, nRows }) => new Table(names, columns, nRows),
    });
  }
}
