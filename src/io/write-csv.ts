import { writeBytesAtomically } from '#files';
import { table, type TableSource } from '../data/sources/sources.js';
import type { Table } from '../data/tables/table.js';
import { MltsError, throwIfAborted } from '../support/errors.js';
import { formatList, formatValue } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isDate, isMissing } from '../support/values.js';
import { ChunkedTable } from './chunked-table.js';
import { checkMarks } from './csv-options.js';
import { pathOf } from './source.js';

/** Options of `formatCsv`. */
export interface FormatCsvOptions {
  /** One ASCII character. By default a comma, or a semicolon with decimal commas. */
  readonly delimiter?: string;
  /** The decimal mark. By default a point. */
  readonly decimal?: '.' | ',';
  /** Whether to write the names, as by default. */
  readonly header?: boolean;
  /** Whether to put ' before text that a spreadsheet would run as a formula, as by default. */
  readonly escapeFormulas?: boolean;
  /** Whether to start with a byte order mark, by which Excel knows UTF-8. By default not. */
  readonly bom?: boolean;
}

/** Options of `writeCsv`. */
export interface WriteCsvOptions extends FormatCsvOptions {
  readonly signal?: AbortSignal;
}

const FLAGS = ['header', 'escapeFormulas', 'bom'] as const;
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const HARMLESS = /^[+-]\d*(?:\.\d+)?$/;
/** Any usual delimiter is quoted, so that a reader who expects another cannot cut the cell. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^[\s#]|\s$|^sep=/i;
const CELLS_PER_PIECE = 20_000;

function checkWriteOptions(owner: string, options: FormatCsvOptions, extra: string[] = []): void {
  checkOptionNames(owner, options, ['delimiter', 'decimal', ...FLAGS, ...extra]);
  checkMarks(owner, options);
  for (const flag of FLAGS) {
    if (options[flag] !== undefined && typeof options[flag] !== 'boolean') {
      throw invalidOption(owner, flag, 'true or false', options[flag]);
    }
  }
}

/** The shortest text that reads back as this number. Long digits would read as an identifier. */
function numberText(value: number): string {
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    return value.toExponential();
  }
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Turns rows into lines. */
class LineWriter {
  readonly #options: FormatCsvOptions;
  readonly #delimiter: string;

  constructor(options: FormatCsvOptions) {
    this.#options = options;
    this.#delimiter = options.delimiter ?? (options.decimal === ',' ? ';' : ',');
  }

  /** What stands before the rows. */
  opening(names: readonly string[]): string {
    if (names.length === 0) {
      throw new MltsError('EMPTY_DATA', 'A table with no columns cannot be written as CSV.');
    }
    const { bom = false, header = true } = this.#options;
    const line = this.#line(names.map((name) => this.#text(name)));
    return (bom ? '\uFEFF' : '') + (header ? line : '');
  }

  /** The rows, some at a time. */
  *rows(data: Table): Generator<string> {
    const columns = data.columns();
    const step = Math.ceil(CELLS_PER_PIECE / columns.length);
    for (let first = 0; first < data.nRows; first += step) {
      let piece = '';
      for (let row = first; row < Math.min(first + step, data.nRows); row++) {
        piece += this.#line(columns.map((column, j) => this.#cell(column.at(row), data.names[j])));
      }
      yield piece;
    }
  }

  #line(cells: readonly string[]): string {
    const line = cells.join(this.#delimiter);
    // A row with nothing in it would be skipped as blank.
    return line.length < cells.length ? `""${line}\n` : `${line}\n`;
  }

  #cell(value: unknown, name: string): string {
    if (isMissing(value)) {
      return '';
    }
    if (typeof value === 'number') {
      const text = numberText(value);
      return this.#quoted(this.#options.decimal === ',' ? text.replace('.', ',') : text, false);
    }
    if (isDate(value)) {
      return this.#quoted(value.toISOString().replace('T00:00:00.000Z', ''), false);
    }
    if (Object(value) === value) {
      const message = `Column '${name}' holds ${formatValue(value)}, which is not a single value. Turn it into text first.`;
      throw new MltsError('INVALID_DATA', message);
    }
    return this.#text(String(value));
  }

  #text(text: string): string {
    const { escapeFormulas = true } = this.#options;
    const isRisky = escapeFormulas && FORMULA.test(text) && !HARMLESS.test(text);
    return this.#quoted(isRisky ? `'${text}` : text, NEEDS_QUOTES.test(text));
  }

  #quoted(text: string, isNeeded: boolean): string {
    return isNeeded || text.includes(this.#delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  }
}

/** A table as CSV text. */
export function formatCsv(source: TableSource, options: FormatCsvOptions = {}): string {
  checkWriteOptions('formatCsv', options);
  const data = table(source);
  const writer = new LineWriter(options);
  return [writer.opening(data.names), ...writer.rows(data)].join('');
}

function inOrderOf(names: readonly string[], chunk: Table): Table {
  if (chunk.names.length !== names.length || names.some((name) => chunk.positionOf(name) < 0)) {
    const message =
      `writeCsv: a table has the columns ${formatList(chunk.names)}, but the first had ` +
      `${formatList(names)}. Give them all the same columns.`;
    throw new MltsError('INVALID_DATA', message);
  }
  return chunk.select(names);
}

async function* encodeTables(
  source: TableSource | AsyncIterable<TableSource>,
  options: WriteCsvOptions,
): AsyncGenerator<Uint8Array> {
  const writer = new LineWriter(options);
  const encoder = new TextEncoder();
  const isStream = Symbol.asyncIterator in Object(source);
  const isBare = source instanceof ChunkedTable && source.nChunks === 0;
  const chunks = isBare ? [source.emptyChunk()] : isStream ? source : [source];
  let names: readonly string[] | undefined;
  for await (const chunk of chunks as AsyncIterable<TableSource>) {
    throwIfAborted(options.signal);
    const data = table(chunk);
    if (!names) {
      names = data.names;
      yield encoder.encode(writer.opening(names));
    }
    for (const piece of writer.rows(inOrderOf(names, data))) {
      yield encoder.encode(piece);
    }
  }
}

/** Writes a table, or a stream of tables, as one CSV file. A failure leaves any old file as it was. */
export async function writeCsv(
  source: TableSource | AsyncIterable<TableSource>,
  path: string | { readonly href: string },
  options: WriteCsvOptions = {},
): Promise<void> {
  checkWriteOptions('writeCsv', options, ['signal']);
  const target = pathOf(path);
  if (!target) {
    throw invalidOption('writeCsv', 'the path', 'a path or a file: URL, after the table', path);
  }
  await writeBytesAtomically(target, encodeTables(source, options), options.signal);
}
