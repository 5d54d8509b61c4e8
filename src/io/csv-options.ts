import { conversionTarget } from '../data/coerce-column.js';
import { isScitype, type Scitype } from '../scitypes/scitype.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';

/** Options of `parseCsv`. */
export interface CsvOptions {
  /** One character. By default the first of comma, tab, semicolon and bar that the first line has. */
  readonly delimiter?: string;
  /** Whether the first line holds the names, as by default; or the names, for a file with none. */
  readonly header?: boolean | readonly string[];
  /**
   * The cells that mean "missing" in every column, besides blank ones. By default NA, NaN, null, ?
   * and the like do, but not in columns of text.
   */
  readonly missing?: string | readonly string[];
  /** The scitypes of some columns, by name. */
  readonly types?: Readonly<Record<string, Scitype>>;
}

/** Options of `readCsv`. */
export interface ReadCsvOptions extends CsvOptions {
  readonly signal?: AbortSignal;
}

function isStrings(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

/** Refuses wrong options. `extra` names those that `owner` has besides the common ones. */
export function checkCsvOptions(owner: string, options: CsvOptions, extra: string[] = []): void {
  checkOptionNames(owner, options, ['delimiter', 'header', 'missing', 'types', ...extra]);
  const { delimiter = ',', header = true, missing = [], types = {} } = options;
  if (typeof delimiter !== 'string' || !/^[^"\r\n\0]$/.test(delimiter)) {
    throw invalidOption(owner, 'delimiter', 'one character, not a quote or line break', delimiter);
  }
  if (typeof header !== 'boolean' && !(isStrings(header) && header.length > 0)) {
    throw invalidOption(owner, 'header', 'true, false or a list of names', header);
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
