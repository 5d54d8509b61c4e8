import { conversionTarget } from '../data/typing/coerce-column.js';
import { isScitype, type Scitype } from '../scitypes/scitype.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';
import { encodingCalled } from './decode.js';
import type { FileSource } from './source.js';

/** Options of `parseCsv`. What is left out is found from the file. */
export interface CsvOptions {
  /** One ASCII character. By default whichever of comma, tab, semicolon and bar fits best. */
  readonly delimiter?: string;
  /** Whether the first line holds the names, as by default; or the names, for a file with none. */
  readonly header?: boolean | readonly string[];
  /** How many lines stand above the table. By default, titles are recognised. */
  readonly skip?: number;
  /** The decimal mark. The other of the two then parts thousands. */
  readonly decimal?: '.' | ',';
  /** Whether 01/02/2024 is the first of February (`'dmy'`) or the second of January (`'mdy'`). */
  readonly dateOrder?: 'dmy' | 'mdy';
  /** The cells that mean "missing", besides blank ones. They replace NA, null, ? and the like. */
  readonly missing?: string | readonly string[];
  /** The scitypes of some columns, by name. */
  readonly types?: Readonly<Record<string, Scitype>>;
}

/** Options of `readCsv`. */
export interface ReadCsvOptions extends CsvOptions {
  /** Any encoding that `TextDecoder` knows, for a file with no byte order mark. */
  readonly encoding?: string;
  /** Refuses a file with more text than this, after decompression. */
  readonly maxBytes?: number;
  readonly signal?: AbortSignal;
}

const COMMON = ['delimiter', 'header', 'skip', 'decimal', 'dateOrder', 'missing', 'types'];

function isStrings(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

/** Refuses a wrong delimiter or decimal mark. */
export function checkMarks(owner: string, { delimiter = ',', decimal = '.' }: CsvOptions): void {
  if (typeof delimiter !== 'string' || !/^[^"\r\n\0\u0080-\uFFFF]$/.test(delimiter)) {
    const wanted = 'one character of ASCII, not a quote or line break';
    throw invalidOption(owner, 'delimiter', wanted, delimiter);
  }
  if (decimal !== '.' && decimal !== ',') {
    throw invalidOption(owner, 'decimal', "'.' or ','", decimal);
  }
}

/** Refuses wrong options. `extra` names those that `owner` has besides the common ones. */
export function checkCsvOptions(owner: string, options: CsvOptions, extra: string[] = []): void {
  checkOptionNames(owner, options, [...COMMON, ...extra]);
  checkMarks(owner, options);
  const { header = true, skip = 0, dateOrder = 'dmy', missing = [], types = {} } = options;
  const areNames = (names: readonly string[]): boolean =>
    isStrings(names) && names.length > 0 && new Set(names).size === names.length;
  if (typeof header !== 'boolean' && !areNames(header)) {
    throw invalidOption(owner, 'header', 'true, false or a list of distinct names', header);
  }
  if (!Number.isSafeInteger(skip) || skip < 0) {
    throw invalidOption(owner, 'skip', 'a number of lines', skip);
  }
  if (dateOrder !== 'dmy' && dateOrder !== 'mdy') {
    throw invalidOption(owner, 'dateOrder', "'dmy' or 'mdy'", dateOrder);
  }
  if (!isStrings([missing].flat())) {
    throw invalidOption(owner, 'missing', "a list of strings, such as ['?', '-999']", missing);
  }
  if (!isPlainObject(types) || isScitype(types)) {
    throw invalidOption(owner, 'types', 'an object such as { zip: Textual }', types);
  }
  for (const [name, type] of Object.entries(types)) {
    conversionTarget(owner, `the type of '${name}'`, type);
  }
}

/** As {@link checkCsvOptions}, for a function that reads a file. */
export function checkReadOptions(
  owner: string,
  source: FileSource,
  options: ReadCsvOptions,
  extra: string[] = [],
): void {
  checkCsvOptions(owner, options, ['encoding', 'maxBytes', 'signal', ...extra]);
  const { encoding = 'utf-8', maxBytes = Infinity } = options;
  if (encodingCalled(encoding) === undefined) {
    throw invalidOption(owner, 'encoding', "a name such as 'windows-1252'", encoding);
  }
  if (typeof maxBytes !== 'number' || !(maxBytes > 0)) {
    throw invalidOption(owner, 'maxBytes', 'a positive number', maxBytes);
  }
  if (typeof source === 'string' && source.includes('\n')) {
    throw invalidOption(owner, 'the source', 'a path or URL (parseCsv takes CSV text)', source);
  }
}
