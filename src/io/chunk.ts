import { readRange, stampOf } from '#files';
import { Table } from '../data/tables/table.js';
import { checksumOf } from '../support/checksum.js';
import type { FileStamp } from '../support/chunks.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { BlockReader, runSteps } from './block-reader.js';
import type { Expectation } from './column-cells.js';
import type { CellType } from './column-types.js';
import { CellDecoder } from './decode.js';

/** Where a chunk lies in a file's text. */
export interface ChunkSpan {
  /** Its bytes, from `start` up to `end`, and their checksum. */
  readonly start: number;
  readonly end: number;
  readonly checksum: number;
  /** Its first line, counted from 1, and its first row in the whole table, counted from 0. */
  readonly line: number;
  readonly firstRow: number;
  readonly nRows: number;
}

/** A column of a scanned file. */
export interface ChunkColumn extends CellType {
  readonly name: string;
  readonly position: number;
}

/** How the chunks of one file are read. */
export interface ChunkFormat {
  readonly delimiter: string;
  readonly encoding: string;
  /** How many cells a row of the file has. */
  readonly width: number;
  readonly columns: readonly ChunkColumn[];
}

/** All that `readChunk` needs to read one chunk of a file, as plain data. */
export interface ChunkReference extends FileStamp, ChunkSpan, ChunkFormat {}

/** The error for a file that is no longer as it was scanned. */
export function changedSinceScan(path?: string): MltsError {
  const file = path === undefined ? 'The file' : `The file '${path}'`;
  return new MltsError('INVALID_FILE', `${file} has changed since scanCsv read it. Scan it again.`);
}

/** Refuses a file whose size or time of change is no longer that of its stamp. */
export async function checkUnchanged({ path, size, modified }: FileStamp): Promise<void> {
  const now = await stampOf(path);
  if (now.size !== size || now.modified !== modified) {
    throw changedSinceScan(path);
  }
}

function expectationOf({ position, reading, classes, missing }: ChunkColumn): Expectation {
  const mayBeNumbers = reading === '.' && !classes;
  return { position, mayBeNumbers, isCount: false, markers: new Set(missing) };
}

/** The table in the bytes of a chunk. */
export async function parseChunk(
  bytes: Uint8Array,
  chunk: ChunkSpan & ChunkFormat & { readonly path?: string },
  signal: AbortSignal | undefined,
): Promise<Table> {
  if (checksumOf(bytes) !== chunk.checksum) {
    throw changedSinceScan(chunk.path);
  }
  const { columns, line, nRows } = chunk;
  const decoder = new CellDecoder(chunk.encoding);
  const block = { bytes, line, isWhole: true };
  const reader = new BlockReader(block, chunk, columns.map(expectationOf), decoder);
  await runSteps(reader.read(nRows), signal);
  const names = columns.map((column) => column.name);
  return new Table(names, await runSteps(reader.finish(columns), signal), nRows);
}

/** Reads one chunk of a scanned file by itself, in any thread or process that can see the file. */
export async function readChunk(
  reference: ChunkReference,
  options: { readonly signal?: AbortSignal } = {},
): Promise<Table> {
  checkOptionNames('readChunk', options, ['signal']);
  const { path, start, end, size, columns } = reference ?? {};
  const isRange = start >= 0 && start <= end && end <= size;
  if (typeof path !== 'string' || !isRange || !Array.isArray(columns)) {
    const wanted = "one of a scanned table's references";
    throw invalidOption('readChunk', 'the reference', wanted, reference);
  }
  await checkUnchanged(reference);
  return parseChunk(await readRange(path, start, end), reference, options.signal);
}
