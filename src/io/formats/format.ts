import type { Column } from '../../data/columns/column.js';
import { MltsError, throwIfAborted } from '../../support/errors.js';
import { yieldIfDue } from '../../support/pause.js';
import type { CsvOptions, ReadCsvOptions } from '../csv-options.js';

/** Options of `readParquet` and `readArrow`, which every reader has. */
export type ReadOptions = Pick<ReadCsvOptions, 'types' | 'maxBytes' | 'signal'>;

/** Options of `readJson`, `readJsonLines` and `readArff`. */
export type ReadTextOptions = ReadOptions & Pick<ReadCsvOptions, 'encoding'>;

/** Options of `readXlsx`. `decimal`, `dateOrder` and `missing` apply to cells that hold text. */
export interface ReadXlsxOptions extends ReadOptions, Omit<CsvOptions, 'delimiter'> {
  /** A sheet's name, or its position from 0. By default the first sheet. */
  readonly sheet?: string | number;
}

/** The options of any format. */
export type ParserOptions = ReadTextOptions & ReadXlsxOptions;

/** A column and its name. */
export type Field = readonly [name: string, column: Column];

/** What a parser found, before declared types are applied. */
export interface Contents {
  readonly fields: readonly Field[];
  readonly nRows: number;
  /** Says where in the file a row is. */
  readonly nameRow?: (row: number) => string;
}

/** Reads one format. */
export type Parser = (bytes: Uint8Array, options: ParserOptions) => Promise<Contents>;

/** Lets the event loop turn between steps, and throws once the work is aborted. */
export async function pause({ signal }: ReadOptions): Promise<void> {
  await yieldIfDue();
  throwIfAborted(signal);
}

/** The error for a file that breaks the rules of its format. */
export function malformed(problem: string, cause?: unknown): MltsError {
  return new MltsError('INVALID_FILE', problem, { cause });
}

/** Whether `bytes` has these Latin-1 characters at `offset`. */
export function hasMark(bytes: Uint8Array, mark: string, offset = 0): boolean {
  return [...mark].every((character, i) => bytes[offset + i] === character.charCodeAt(0));
}

/** Refuses a name that two columns have. */
export function checkNames(names: readonly string[]): void {
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated !== undefined) {
    throw malformed(`Two columns are called '${repeated}'. Rename one.`);
  }
}
