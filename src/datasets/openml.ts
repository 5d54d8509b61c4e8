import { userCacheFolder } from '#files';
import type { Column } from '../data/columns/column.js';
import type { Table } from '../data/tables/table.js';
import { readArff } from '../io/formats/read.js';
import { locateError, MltsError } from '../support/errors.js';
import { formatList, formatValue } from '../support/format.js';
import { warn } from '../support/logger.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import type { Dataset } from './dataset.js';
import { type Download, entryName, throughCache } from './openml-cache.js';
import { type Description, fetchArff, fetchDescription, isWebAddress } from './openml-fetch.js';

/** Options of {@link loadOpenML}. */
export interface OpenMLOptions {
  /** The target, in place of the data set's default. For a list of names, `y` is a table. */
  readonly target?: string | readonly string[];
  /** Where downloads are kept, or false for nowhere. By default `~/.cache/mlts`. Browsers keep none. */
  readonly cacheDir?: string | false;
  /** The server. By default `https://www.openml.org`. */
  readonly baseUrl?: string;
  /** How many milliseconds the server may stay silent. By default a minute. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

const OWNER = 'loadOpenML';
/** A timer set for longer fires at once. */
const MAX_TIMEOUT = 2 ** 31 - 1;

function checkArguments(id: number, options: OpenMLOptions): void {
  checkOptionNames(OWNER, options, ['target', 'cacheDir', 'baseUrl', 'timeout', 'signal']);
  const { target = '', cacheDir = false, baseUrl, timeout = 1 } = options;
  if (!Number.isSafeInteger(id) || id < 1) {
    throw invalidOption(OWNER, 'the id', "the number on a data set's page, such as 61", id);
  }
  const targets = [target].flat();
  if (targets.length === 0 || !targets.every((name) => typeof name === 'string')) {
    throw invalidOption(OWNER, 'target', 'a name, or a list of names', target);
  }
  if (cacheDir !== false && (typeof cacheDir !== 'string' || cacheDir === '')) {
    throw invalidOption(OWNER, 'cacheDir', 'the path of a folder, or false', cacheDir);
  }
  if (baseUrl !== undefined && !isWebAddress(baseUrl)) {
    const found = String(baseUrl).replace(/[^/]*@/, '…@');
    throw invalidOption(OWNER, 'baseUrl', 'an http or https address with no password', found);
  }
  if (typeof timeout !== 'number' || !(timeout > 0)) {
    throw invalidOption(OWNER, 'timeout', 'a positive number of milliseconds', timeout);
  }
}

async function obtain(id: number, options: OpenMLOptions): Promise<Download> {
  const { cacheDir, timeout = 60_000, signal } = options;
  const baseUrl = (options.baseUrl ?? 'https://www.openml.org').replace(/\/+$/, '');
  const connection = { timeout: Math.min(timeout, MAX_TIMEOUT), signal };
  const download = async (): Promise<Download> => {
    const description = await fetchDescription(id, baseUrl, connection);
    return { description, arff: await fetchArff(description, connection) };
  };
  const folder = userCacheFolder(cacheDir || undefined);
  return folder === undefined || cacheDir === false
    ? download()
    : throughCache(folder, await entryName(id, baseUrl), download, signal);
}

/** OpenML gives several names as a list, or as one string with commas and perhaps quotes. */
function namesIn(listed: Description['ignore_attribute'], data: Table): string[] {
  const split = (text: string): string[] =>
    text.split(',').map((name) => name.trim().replace(/^(["'])(.*)\1$/, '$2'));
  const entries = [listed || []].flat().map(String);
  return entries.flatMap((text) => (data.positionOf(text) >= 0 ? text : split(text)));
}

function soleTarget(defaults: readonly string[], data: Table): string {
  if (defaults.length === 1) {
    return defaults[0];
  }
  const message =
    defaults.length === 0
      ? `It has no default target. Pass { target } with one of ${formatList(data.names)}.`
      : `It has several targets. Pass one as target, or { target: ${formatValue(defaults)} } for a table of them.`;
  throw new MltsError('MISSING_TARGET', message);
}

function splitTarget(
  data: Table,
  description: Description,
  chosen: OpenMLOptions['target'],
): Dataset<Column | Table> {
  const defaults = namesIn(description.default_target_attribute, data);
  const target = chosen ?? soleTarget(defaults, data);
  const y = typeof target === 'string' ? data.column(target) : data.select(target);
  const targets = [target].flat();
  const leftOut = new Set([
    ...targets,
    // The other labels of a multi-label task would give the answer away.
    ...(targets.some((name) => defaults.includes(name)) ? defaults : []),
    ...namesIn(description.row_id_attribute, data),
    ...namesIn(description.ignore_attribute, data),
  ]);
  return { X: data.select(data.names.filter((name) => !leftOut.has(name))), y };
}

/**
 * The OpenML data set with this id, split at its default target and without its row ids and ignored
 * attributes. The download is verified, and cached on disk.
 */
export function loadOpenML(
  id: number,
  options: OpenMLOptions & { readonly target: readonly string[] },
): Promise<Dataset<Table>>;
export function loadOpenML<Target extends Column = Column>(
  id: number,
  options?: OpenMLOptions & { readonly target?: string },
): Promise<Dataset<Target>>;
export async function loadOpenML(
  id: number,
  options: OpenMLOptions = {},
): Promise<Dataset<Column | Table>> {
  checkArguments(id, options);
  try {
    const { description, arff } = await obtain(id, options);
    if (description.status === 'deactivated') {
      warn(
        `OpenML has deactivated data set ${id}, so it may have faults. Look for a later version.`,
      );
    }
    const data = await readArff(arff, { signal: options.signal });
    return splitTarget(data, description, options.target);
  } catch (error) {
    throw locateError(error, `OpenML data set ${id}`);
  }
}
