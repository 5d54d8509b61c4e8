import type { FitContext, Task } from '../core/context.js';
import { table, type TableSource } from '../data/sources/sources.js';
import { Table } from '../data/tables/table.js';
import { type ChunkReference, readChunk } from '../io/chunk.js';
import { ChunkedTable } from '../io/chunked-table.js';
import { locateError } from '../support/errors.js';
import { invalidOption } from '../support/options.js';

/** Data in chunks: what `scanCsv` gives, a stream or list of tables, or a table as its one chunk. */
export type Chunks = AsyncIterable<TableSource> | readonly Table[] | Table;

/** The item of a task on one chunk. Only a reference is ever sent to a worker. */
export interface ChunkJob {
  readonly index: number;
  readonly chunk: ChunkReference | Table;
}

/** Options of {@link mapChunks}. */
export interface ChunkMapOptions {
  /** The chunks to work on. By default all. */
  readonly only?: (index: number) => boolean;
  /** Whether results are as large as chunks, so that only a few may exist at a time. */
  readonly isBulky?: boolean;
}

/** Refuses what the call `owner` cannot read as chunks. */
export function checkChunks(owner: string, chunks: unknown): void {
  const isTables = [chunks].flat().every((chunk) => chunk instanceof Table);
  if (!isTables && !(Symbol.asyncIterator in Object(chunks))) {
    const wanted = 'the result of await scanCsv(path), a table, or a list or stream of tables';
    throw invalidOption(owner, 'the data', wanted, chunks);
  }
}

/** Refuses a `target` that is no column's name. */
export function checkTargetName(owner: string, target: unknown): void {
  if (typeof target !== 'string') {
    throw invalidOption(owner, 'target', 'the name of the column to predict', target);
  }
}

/** The chunks that have rows, in order. */
export async function* tablesOf(chunks: Chunks): AsyncGenerator<Table> {
  for await (const chunk of chunks instanceof Table ? [chunks] : chunks) {
    const data = table(chunk);
    if (data.nRows > 0) {
      yield data;
    }
  }
}

/** Reads the chunk of a job and works on it. An error says which chunk it arose in. */
export async function withChunk<Result>(
  { index, chunk }: ChunkJob,
  { signal }: FitContext,
  work: (data: Table) => Result | Promise<Result>,
): Promise<Result> {
  const data = chunk instanceof Table ? chunk : await readChunk(chunk, { signal });
  try {
    return await work(data);
  } catch (error) {
    const line = chunk instanceof Table ? '' : ` (from line ${chunk.line})`;
    throw locateError(error, `Chunk ${index}${line}`);
  }
}

function lanesOf({ acceleration, spareThreads }: FitContext): number {
  return typeof acceleration === 'string' ? spareThreads + 1 : acceleration.concurrency;
}

/** Runs `task` on each chunk, in parallel if they have references, and yields results in order. */
export async function* mapChunks<Shared, Result>(
  task: Task<Shared, ChunkJob, Result>,
  shared: Shared,
  chunks: Chunks,
  context: FitContext,
  { only = () => true, isBulky = false }: ChunkMapOptions = {},
): AsyncGenerator<Result> {
  const scanned = chunks instanceof ChunkedTable ? chunks : undefined;
  const report = (done: number, total: number | undefined): void => {
    if (total !== undefined) {
      context.progress({ label: 'chunks', done, total });
    }
  };
  const references = scanned?.references;
  if (!references) {
    let index = 0;
    for await (const chunk of tablesOf(chunks)) {
      await context.pause();
      if (only(index)) {
        yield await task.run(shared, { index, chunk }, context.nested());
      }
      index++;
      report(index, scanned?.nChunks);
    }
    return;
  }
  const jobs = references.map((chunk, index) => ({ index, chunk })).filter((j) => only(j.index));
  const step = isBulky ? 2 * Math.max(1, lanesOf(context)) : jobs.length;
  let done = 0;
  const onResult = (): void => report(++done, jobs.length);
  for (let first = 0; first < jobs.length; first += step) {
    yield* await context.map(task, shared, jobs.slice(first, first + step), { onResult });
  }
}
