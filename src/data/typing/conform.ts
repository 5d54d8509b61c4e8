import { MltsError } from '../../support/errors.js';
import { formatList, formatValue, plural } from '../../support/format.js';
import { suggest } from '../../support/suggest.js';
import { isDate, isMissing, sameItems } from '../../support/values.js';
import { Categorical } from '../columns/categorical.js';
import { type Column, exactNumber, kindOf, mapToNumbers, toColumn } from '../columns/column.js';
import { type Classes, codeOf, type Label, MISSING_CODE, toLabel } from '../columns/levels.js';
import { type ColumnType, scitypeOfImages } from '../columns/profile.js';
import { CountVector, DateVector, MixedVector, TextVector } from '../columns/simple-vectors.js';
import { type Data, profilesOf } from '../data.js';
import { readImages } from '../sources/read-images.js';
import { defaultNames, openSource, type OpenSource } from '../sources/sources.js';
import { RowView } from '../tables/row-view.js';
import { checkDenseSize, isSparse, tableOfStored } from '../tables/sparse-table.js';
import { Table } from '../tables/table.js';
import { parseTime } from './parse-values.js';

/** The names, kinds and levels of training data, as plain data. A vector has no `names`. */
export interface Layout {
  readonly names?: readonly string[];
  readonly types: readonly ColumnType[];
}

/** The layout of a table or vector. */
export function layoutOf(data: Data): Layout {
  const types = profilesOf(data).map((profile) => profile.type);
  return data instanceof Table ? { names: data.names, types } : { types };
}

function wrongValue(place: string, row: number, value: unknown, wanted: string): MltsError {
  const message =
    `${place} held ${wanted} in training, but row ${row} holds ${formatValue(value)}. ` +
    `Give new data the same coercions as the training data.`;
  return new MltsError('SCITYPE_MISMATCH', message);
}

function asNumbers(column: Column, place: string, whole: boolean): Float64Array {
  return mapToNumbers([...column], (value: unknown, row) => {
    const number = typeof value === 'bigint' ? exactNumber(value) : value;
    if (typeof number !== 'number' || (whole && !Number.isInteger(number))) {
      throw wrongValue(place, row, value, whole ? 'whole numbers' : 'numbers');
    }
    return number;
  });
}

function asTimes(column: Column, place: string): Float64Array {
  return mapToNumbers([...column], (value: unknown, row) => {
    // JSON has no dates, so the text that `JSON.stringify` writes for one will do.
    const date = typeof value === 'string' ? new Date(parseTime(value)) : value;
    if (!isDate(date) || isMissing(date)) {
      throw wrongValue(place, row, value, 'dates');
    }
    return date.getTime();
  });
}

function asText(column: Column, place: string): (string | null)[] {
  return Array.from<unknown, string | null>(column, (value, row) => {
    if (typeof value !== 'string' && !isMissing(value)) {
      throw wrongValue(place, row, value, 'text');
    }
    return typeof value === 'string' ? value : null;
  });
}

function unseenLevel(place: string, row: number, label: Label, known: Classes): MltsError {
  const message =
    `${place} holds ${formatValue(label)} in row ${row}, a level that training did not have ` +
    `(it had ${formatList(known.levels)}). Declare it before training with ` +
    `categorical(values, { levels }), or set the model's unseen option if it has one.`;
  return new MltsError('UNSEEN_LEVEL', message);
}

function asClasses(column: Column, known: Classes, place: string, keepUnseen: boolean): Column {
  if (column instanceof Categorical && sameItems(column.levels, known.levels)) {
    return new Categorical(column.codes, known);
  }
  const unseen = new Map<Label, number>();
  const codes = new Int32Array(column.length);
  for (let row = 0; row < codes.length; row++) {
    const label = toLabel(column.at(row));
    let code = label === null ? MISSING_CODE : (codeOf(known.levels, label) ?? unseen.get(label));
    if (code === undefined) {
      if (!keepUnseen) {
        throw unseenLevel(place, row, label as Label, known);
      }
      code = known.levels.length + unseen.size;
      unseen.set(label as Label, code);
    }
    codes[row] = code;
  }
  const levels = unseen.size > 0 ? [...known.levels, ...unseen.keys()] : known.levels;
  return new Categorical(codes, { levels, ordered: known.ordered });
}

function isStoredAs(column: Column, type: ColumnType): boolean {
  if (type.kind !== 'finite') {
    return type.kind !== 'image' && type.kind === kindOf(column);
  }
  const isAlike = column instanceof Categorical && column.ordered === type.ordered;
  return isAlike && sameItems(column.levels, type.levels);
}

/** `column` stored as `type`. `place` names it in errors. See {@link conform} for `keepUnseen`. */
export function conformColumn(
  column: Column,
  type: ColumnType,
  place: string,
  keepUnseen = false,
): Column {
  if (isStoredAs(column, type)) {
    return column;
  }
  if (type.kind === 'finite') {
    return asClasses(column, type, place, keepUnseen);
  }
  if (type.kind === 'image') {
    return readImages(column, type, `${place} held ${scitypeOfImages(type)} in training`);
  }
  switch (type.kind) {
    case 'continuous':
      return asNumbers(column, place, false);
    case 'count':
      return new CountVector(asNumbers(column, place, true));
    case 'date':
      return new DateVector(asTimes(column, place));
    case 'text':
      return new TextVector(asText(column, place));
    default:
      return new MixedVector(Array.from<unknown>(column).map((x) => (isMissing(x) ? null : x)));
  }
}

function absentColumns(wanted: readonly string[], found: readonly string[]): MltsError {
  const present = new Set(found);
  const absent = wanted.filter((name) => !present.has(name));
  const spare = found.filter((name) => !wanted.includes(name));
  const advice =
    spare.length > 0
      ? suggest(absent[0], spare, 'other columns')
      : 'Add it, with null for values that are not known.';
  const noun = absent.length === 1 ? 'the column' : 'the columns';
  const message = `The data lacks ${noun} ${formatList(absent)} of the training data. ${advice}`;
  return new MltsError('UNKNOWN_COLUMN', message);
}

/** Rows of bare numbers have no names to match, so a spare column cannot be told from a shift. */
function checkWidth(source: OpenSource, names: readonly string[]): void {
  if (source.isMatrix && sameItems(names, defaultNames(names.length))) {
    const message =
      `The rows have ${plural(source.names.length, 'number')} each, but in training they had ` +
      `${names.length}. Pass rows of the same width, or a table with named columns.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
}

function readByName(source: OpenSource, names: readonly string[]): Column[] {
  if (sameItems(source.names, names)) {
    return names.map(source.read);
  }
  checkWidth(source, names);
  const positions = new Map(source.names.map((name, j) => [name, j]));
  return names.map((name) => {
    const j = positions.get(name);
    if (j === undefined) {
      throw absentColumns(names, source.names);
    }
    return source.read(name, j);
  });
}

function conformSparse(
  source: Table,
  { names, types }: Required<Layout>,
  keepUnseen: boolean,
): Table {
  const isInOrder = sameItems(source.names, names);
  if (!isInOrder && names.some((name) => source.positionOf(name) < 0)) {
    throw absentColumns(names, source.names);
  }
  const X = isInOrder ? source : source.select(names);
  const isAlike = (type: ColumnType, j: number): boolean =>
    type.kind === 'continuous'
      ? X.profileAt(j).type.kind === 'continuous'
      : isStoredAs(X.readAt(j), type);
  if (types.every(isAlike)) {
    return X;
  }
  checkDenseSize(X, types.filter(({ kind }) => kind !== 'continuous').length);
  const columns = types.map((type, j) =>
    isAlike(type, j)
      ? X.storedAt(j)
      : conformColumn(X.columnAt(j), type, `Column '${names[j]}'`, keepUnseen),
  );
  return tableOfStored(names, columns, X.nRows);
}

/** A view's columns are stored as those of its base, so none has to be gathered. */
function hasLayout(table: Table, names: readonly string[], types: readonly ColumnType[]): boolean {
  const whole = table instanceof RowView ? table.base : table;
  if (!sameItems(table.names, names)) {
    return false;
  }
  for (let j = 0; j < types.length; j++) {
    if (!isStoredAs(whole.readAt(j), types[j])) {
      return false;
    }
  }
  return true;
}

function conformTable(source: unknown, layout: Required<Layout>, keepUnseen: boolean): Table {
  const { names, types } = layout;
  const opened = openSource(source);
  const hasNoRecords = Array.isArray(source) && source.length === 0;
  const found = hasNoRecords ? names.map(() => toColumn([])) : readByName(opened, names);
  const columns = found.map((column, j) =>
    conformColumn(column, types[j], `Column '${names[j]}'`, keepUnseen),
  );
  if (source instanceof Table && sameItems(source.names, names) && sameItems(columns, found)) {
    return source;
  }
  return new Table(names, columns, opened.nRows);
}

/**
 * New data in the layout of the training data: its columns by name, with its kinds and level codes.
 * An unseen level is an error, or with `keepUnseen` gets a code after those of the training levels.
 * A table that already has the layout is returned itself.
 */
export function conform(source: unknown, { names, types }: Layout, keepUnseen = false): Data {
  if (!names) {
    return conformColumn(toColumn(source), types[0], 'The vector', keepUnseen);
  }
  if (isSparse(source)) {
    return conformSparse(source, { names, types }, keepUnseen);
  }
  if (source instanceof Table && hasLayout(source, names, types)) {
    return source;
  }
  return conformTable(source, { names, types }, keepUnseen);
}
