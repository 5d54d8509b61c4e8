import { coerceColumn } from '../../data/typing/coerce-column.js';
import { Table, unknownColumn } from '../../data/tables/table.js';
import { locateError, messageOf, MltsError, throwIfAborted } from '../../support/errors.js';
import { formatList } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { checkReadOptions, type ReadCsvOptions } from '../csv-options.js';
import { readCsv } from '../csv.js';
import { MAX_BYTES } from '../limits.js';
import { openText } from '../open-text.js';
import { bytesOf, type FileSource } from '../source.js';
import { detectFormat, type FileFormat } from './detect.js';
import {
  checkNames,
  type Contents,
  hasMark,
  malformed,
  type Parser,
  type ParserOptions,
  type ReadOptions,
  type ReadTextOptions,
  type ReadXlsxOptions,
} from './format.js';
import { checkBytes } from './limits.js';

type ParsedFormat = Exclude<FileFormat, 'csv'>;

/** Options of `readTable`: those of the reader that it picks. */
export interface ReadTableOptions extends ReadCsvOptions, ReadXlsxOptions {
  /** By default it is told from the file's content and name. */
  readonly format?: FileFormat;
}

interface Format {
  readonly title: string;
  readonly options: readonly string[];
  load(): Promise<Parser>;
}

const COMMON = ['types', 'maxBytes', 'signal'];
const TEXT = [...COMMON, 'encoding'];
const SHEET = [...COMMON, 'sheet', 'header', 'skip', 'decimal', 'dateOrder', 'missing'];

/** Parsers and their libraries are loaded on first use. */
const FORMATS: Record<ParsedFormat, Format> = {
  json: { title: 'JSON', options: TEXT, load: async () => (await import('./json.js')).parseJson },
  jsonLines: {
    title: 'JSON Lines',
    options: TEXT,
    load: async () => (await import('./json.js')).parseJsonLines,
  },
  parquet: {
    title: 'Parquet',
    options: COMMON,
    load: async () => (await import('./parquet.js')).parseParquet,
  },
  arrow: {
    title: 'Arrow',
    options: COMMON,
    load: async () => (await import('./arrow.js')).parseArrow,
  },
  xlsx: { title: 'xlsx', options: SHEET, load: async () => (await import('./xlsx.js')).parseXlsx },
  arff: { title: 'ARFF', options: TEXT, load: async () => (await import('./arff.js')).parseArff },
};

function checkArguments(owner: string, source: FileSource, options: ReadTableOptions): void {
  if (typeof source === 'string' && /\n|^\s*(\{"|\[\{)/.test(source)) {
    const wanted = 'a path or URL (for text, pass new Blob([text]))';
    throw invalidOption(owner, 'the source', wanted, source);
  }
  checkReadOptions(owner, source, options, ['sheet', 'format']);
  const { sheet = 0, format = 'csv' } = options;
  if (typeof sheet !== 'string' && !(Number.isInteger(sheet) && sheet >= 0)) {
    throw invalidOption(owner, 'sheet', 'a name, or a position from 0', sheet);
  }
  const known = ['csv', ...Object.keys(FORMATS)];
  if (!known.includes(format)) {
    throw invalidOption(owner, 'format', `one of ${formatList(known)}`, format);
  }
}

function load(owner: string, source: FileSource, options: ReadTableOptions): Promise<Uint8Array> {
  checkArguments(owner, source, options);
  return bytesOf(owner, source, options.signal, (size) => checkBytes(size, options.maxBytes));
}

async function gunzipped(file: Uint8Array, options: ParserOptions): Promise<Uint8Array> {
  if (!hasMark(file, '\x1f\x8b')) {
    return file;
  }
  // Naming an encoding keeps the zeros of a binary file from being taken for UTF-16.
  const { queue } = await openText([file], { ...options, encoding: 'utf-8' }, MAX_BYTES);
  return queue.peek(Infinity);
}

function toTable({ fields, nRows, nameRow }: Contents, { types = {} }: ReadOptions): Table {
  const names = fields.map(([name]) => name);
  const declared = new Map(Object.entries(types));
  const unknown = [...declared.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw unknownColumn(unknown, names);
  }
  const columns = fields.map(([name, column]) => {
    const type = declared.get(name);
    return type ? coerceColumn(column, type, `Column '${name}'`, nameRow) : column;
  });
  return new Table(names, columns, nRows);
}

/** Whatever a library throws becomes an error about the file. */
function explain(error: unknown, title: string): unknown {
  const place = `Cannot read the file as ${title}`;
  if (error instanceof MltsError && !['INVALID_DATA', 'LENGTH_MISMATCH'].includes(error.code)) {
    return error.code === 'INVALID_OPTION' ? error : locateError(error, place);
  }
  const detail = messageOf(error).split('\n')[0].slice(0, 200);
  return malformed(
    `${place}: it is damaged, or uses a feature that is not supported (${detail}).`,
    error,
  );
}

async function parse(
  format: ParsedFormat,
  file: Uint8Array,
  options: ParserOptions,
): Promise<Table> {
  const bytes = await gunzipped(file, options);
  const parser = await FORMATS[format].load();
  let contents: Contents;
  try {
    if (bytes.length === 0) {
      throw new MltsError('EMPTY_DATA', 'It is empty.');
    }
    contents = await parser(bytes, options);
    checkNames(contents.fields.map(([name]) => name));
    if (contents.fields.some(([, column]) => column.length !== contents.nRows)) {
      throw malformed('Its columns differ in length.');
    }
  } catch (error) {
    throw explain(error, FORMATS[format].title);
  }
  throwIfAborted(options.signal);
  return toTable(contents, options);
}

async function read(
  owner: string,
  format: ParsedFormat,
  source: FileSource,
  options: ParserOptions,
): Promise<Table> {
  checkOptionNames(owner, options, FORMATS[format].options);
  return parse(format, await load(owner, source, options), options);
}

/** A table from a JSON list of rows or object of columns. Nested objects give columns such as `a.b`. */
export function readJson(source: FileSource, options: ReadTextOptions = {}): Promise<Table> {
  return read('readJson', 'json', source, options);
}

/** A table from a file with one JSON row a line. See {@link readJson}. */
export function readJsonLines(source: FileSource, options: ReadTextOptions = {}): Promise<Table> {
  return read('readJsonLines', 'jsonLines', source, options);
}

/** A table from a Parquet file. Integer columns are `Count`. */
export function readParquet(source: FileSource, options: ReadOptions = {}): Promise<Table> {
  return read('readParquet', 'parquet', source, options);
}

/** A table from an Arrow (Feather) file or stream. Integers are `Count`, dictionaries categorical. */
export function readArrow(source: FileSource, options: ReadOptions = {}): Promise<Table> {
  return read('readArrow', 'arrow', source, options);
}

/** A table from one sheet of an Excel workbook, without its title and blank rows. */
export function readXlsx(source: FileSource, options: ReadXlsxOptions = {}): Promise<Table> {
  return read('readXlsx', 'xlsx', source, options);
}

/** A table from an ARFF file, dense or sparse. Nominal attributes keep their declared levels. */
export function readArff(source: FileSource, options: ReadTextOptions = {}): Promise<Table> {
  return read('readArff', 'arff', source, options);
}

function fileNameOf(source: FileSource): string {
  const { href, name } = source as { href?: string; name?: string };
  const location = typeof source === 'string' ? source : (href ?? name ?? '');
  return location.includes('://') ? location.replace(/[?#].*/, '') : location;
}

/** A table from a CSV, JSON, JSON Lines, Parquet, Arrow, xlsx or ARFF file, gzipped or not. */
export async function readTable(
  source: FileSource,
  options: ReadTableOptions = {},
): Promise<Table> {
  const bytes = await load('readTable', source, options);
  const { format: given, ...rest } = options;
  const format = given ?? (await detectFormat(bytes, fileNameOf(source), rest));
  if (format === 'csv') {
    return readCsv(bytes, rest);
  }
  checkOptionNames(`readTable, for ${FORMATS[format].title},`, rest, FORMATS[format].options);
  return parse(format, bytes, rest);
}
