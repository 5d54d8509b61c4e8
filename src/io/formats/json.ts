import { conversionTarget } from '../../data/typing/coerce-column.js';
import { defaultNames } from '../../data/sources/sources.js';
import { formatValue, plural } from '../../support/format.js';
import { cached, isPlainObject } from '../../support/values.js';
import {
  type Contents,
  type Field,
  malformed,
  type Parser,
  pause,
  type ReadOptions,
  checkNames,
} from './format.js';
import { jsonColumn } from './json-column.js';
import { parseJsonText } from './json-text.js';
import { checkBytes, checkShape, LIMITS } from './limits.js';
import { forEachLine } from './lines.js';

const ROWS_BETWEEN_PAUSES = 4096;

/** Gathers rows into columns. A nested object gives a column for each of its fields. */
class RowCollector {
  readonly #columns = new Map<string, unknown[]>();
  readonly #parents = new Set<string>();
  #listNames: string[] | undefined;
  #nRows = 0;

  /** Adds an object or a list. `place` says where it is in the file. */
  add(row: unknown, place: () => string): void {
    if (Array.isArray(row) && (this.#nRows === 0 || this.#listNames)) {
      this.#listNames ??= defaultNames(row.length);
      const names = this.#listNames;
      if (row.length !== names.length) {
        const found = plural(row.length, 'value');
        throw malformed(`${place()} has ${found}, but the first row has ${names.length}.`);
      }
      row.forEach((value, j) => this.#addValue(names[j], value, place));
    } else if (isPlainObject(row) && !this.#listNames) {
      this.#addFields('', row, place);
    } else {
      throw malformed(`${place()} is ${formatValue(row)}. Rows must be all objects or all lists.`);
    }
    checkShape(++this.#nRows, this.#columns.size);
  }

  finish({ types = {} }: ReadOptions): Contents {
    const fields: Field[] = [];
    for (const [name, cells] of this.#columns) {
      // A null in place of an object only says that the object's fields are missing.
      if (!this.#parents.has(name) || cells.some((cell) => cell !== null)) {
        const declaredAs = Object.hasOwn(types, name)
          ? conversionTarget('readJson', 'types', types[name])
          : undefined;
        fields.push([name, jsonColumn(padded(cells, this.#nRows), declaredAs)]);
      }
    }
    return { fields, nRows: this.#nRows };
  }

  #addFields(prefix: string, record: Record<string, unknown>, place: () => string): void {
    for (const key of Object.keys(record)) {
      this.#addValue(prefix + key, record[key], place);
    }
  }

  #addValue(name: string, value: unknown, place: () => string): void {
    if (isPlainObject(value)) {
      this.#parents.add(name);
      this.#addFields(`${name}.`, value, place);
      return;
    }
    const cells = cached(this.#columns, name, () => {
      checkShape(this.#nRows + 1, this.#columns.size + 1);
      return [];
    });
    if (cells.length > this.#nRows) {
      throw malformed(`${place()} has two values for the column '${name}'. Rename one.`);
    }
    padded(cells, this.#nRows).push(value);
  }
}

function padded(cells: unknown[], length: number): unknown[] {
  while (cells.length < length) {
    cells.push(null);
  }
  return cells;
}

function record(names: readonly unknown[], values: readonly unknown[]): object {
  return Object.fromEntries(names.map((name, j) => [String(name), values[j]]));
}

function rowsOfColumns(names: readonly string[], columns: readonly unknown[][]): object[] {
  const uneven = columns.findIndex((column) => column.length !== columns[0].length);
  if (uneven >= 0) {
    throw malformed(
      `Column '${names[uneven]}' has ${plural(columns[uneven].length, 'value')}, ` +
        `but '${names[0]}' has ${columns[0].length}.`,
    );
  }
  const valuesAt = (row: number): unknown[] => columns.map((column) => column[row]);
  return columns[0].map((_, row) => record(names, valuesAt(row)));
}

function namedRows(names: readonly unknown[], rows: readonly unknown[][]): object[] {
  checkNames(names.map(String));
  return rows.map((values, row) => {
    if (values.length !== names.length) {
      const found = plural(values.length, 'value');
      throw malformed(`Row ${row} has ${found}, but there are ${names.length} columns.`);
    }
    return record(names, values);
  });
}

function isNumbered(value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) && Object.keys(value).every((key) => /^\d+$/.test(key));
}

function isListOfObjects(value: unknown): value is object[] {
  return Array.isArray(value) && value.length > 0 && value.every(isPlainObject);
}

/** The rows of an object, in whichever of the usual layouts it has. */
function rowsOfObject(document: Record<string, unknown>): unknown[] | undefined {
  const { columns, data } = document;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return namedRows(columns, data);
  }
  const names = Object.keys(document);
  const values = Object.values(document);
  const lists = values.filter(isListOfObjects);
  const areLists = values.length > 0 && values.every(Array.isArray);
  const areColumns =
    areLists && values.length > 1 && values.every((v) => v.length === values[0].length);
  if (lists.length === 1 && !areColumns) {
    return lists[0];
  }
  if (areLists) {
    return rowsOfColumns(names, values);
  }
  if (values.length > 0 && values.every(isNumbered)) {
    const keys = new Set(values.flatMap((column) => Object.keys(column)));
    checkShape(keys.size, names.length);
    const cellsOf = (column: Record<string, unknown>): unknown[] =>
      Array.from(keys, (key) => column[key]);
    return rowsOfColumns(names, values.map(cellsOf));
  }
  return isNumbered(document) ? values : undefined;
}

/** Reads one JSON document. */
export const parseJson: Parser = async (bytes, options) => {
  checkBytes(bytes.length, LIMITS.textBytes);
  const lines: string[] = [];
  await forEachLine(bytes, options, (line) => lines.push(line));
  const document = parseJsonText(lines.join('\n'));
  const rows = isPlainObject(document) ? rowsOfObject(document) : document;
  if (!Array.isArray(rows)) {
    throw malformed(
      `It holds ${formatValue(document)}, which is no table. Expected a list of rows, ` +
        `an object of columns, or an object with one list of rows in it.`,
    );
  }
  const collector = new RowCollector();
  for (let row = 0; row < rows.length; row++) {
    collector.add(rows[row], () => `Row ${row}`);
    if (row % ROWS_BETWEEN_PAUSES === 0) {
      await pause(options);
    }
  }
  return collector.finish(options);
};

/** Reads a JSON value from each line that is not blank. */
export const parseJsonLines: Parser = async (bytes, options) => {
  const collector = new RowCollector();
  const lines: number[] = [];
  await forEachLine(bytes, options, (line, number) => {
    if (line.trim() !== '') {
      collector.add(parseJsonText(line, number), () => `Line ${number}`);
      lines.push(number);
    }
  });
  return { ...collector.finish(options), nameRow: (row) => `line ${lines[row]}` };
};
