// A member that never saw a class would pull the average towards 0 for it. So a chunk that lacks a
// class borrows rows of it from a pool, which is drawn evenly from the chunks that have it.
import { defineTask, type FitContext } from '../core/context.js';
import type { Categorical } from '../data/columns/categorical.js';
import { toColumn } from '../data/columns/column.js';
import { conform, layoutOf } from '../data/typing/conform.js';
import { Table } from '../data/tables/table.js';
import { rowsByClass } from '../data/rows/class-rows.js';
import { sum } from '../numerics/statistics/statistics.js';
import { joinRows } from '../resampling/strategy.js';
import { MltsError } from '../support/errors.js';
import { Random, type Seed } from '../support/random.js';
import { drawRows } from './downsample.js';
import { type ChunkJob, type Chunks, mapChunks, withChunk } from './map-chunks.js';

/** The most rows of one class that are held for lending. */
const POOL_SIZE = 1000;

/** Rows of the classes that some chunks lack. */
export interface Pool {
  readonly rows: Table;
  /** By level, how many rows a chunk that lacks it borrows. */
  readonly loans: readonly number[];
}

interface Drawing {
  readonly target: string;
  readonly rng: Seed;
  /** By chunk, then by level. */
  readonly quotas: readonly (readonly number[])[];
}

/** Tables of one layout, one below another. */
function stackTables(tables: readonly Table[]): Table {
  const [first] = tables;
  const columns = first.names.map((_, j) =>
    toColumn(tables.flatMap((part) => Array.from<unknown>(part.columnAt(j)))),
  );
  return conform(new Table(first.names, columns), layoutOf(first)) as Table;
}

function drawByClass(
  data: Table,
  target: string,
  counts: readonly number[],
  random: Random,
): Table {
  const classes = rowsByClass(data.column(target) as Categorical);
  const wanted = classes.filter(({ code }) => counts[code] > 0);
  return data.take(joinRows(wanted.map(({ code, rows }) => drawRows(rows, counts[code], random))));
}

/** One chunk's rows for the pool. */
export const drawFromChunk = defineTask(
  'drawFromChunk',
  ({ target, rng, quotas }: Drawing, job: ChunkJob, context) =>
    withChunk(job, context, (data) =>
      drawByClass(data, target, quotas[job.index], new Random(rng, 'pool', job.index)),
    ),
);

/** Shares the pool's places for one class among the chunks, in proportion to their counts. */
function quotasOf(counts: readonly number[]): number[] {
  const total = sum(counts);
  const places = (rows: number): number => Math.floor((rows * Math.min(total, POOL_SIZE)) / total);
  let before = 0;
  return counts.map((count) => {
    before += count;
    return total > 0 && counts.includes(0) ? places(before) - places(before - count) : 0;
  });
}

/** The error for a stream that gave its chunks only once. */
export function cannotReread(): MltsError {
  const message =
    'bagChunks: some chunks lack a class and must borrow rows from others, but this stream ' +
    'cannot be read again. Use scanCsv, or write the stream to a file with writeCsv first.';
  return new MltsError('UNSUPPORTED_OPERATION', message);
}

/**
 * Reads the pool, given each chunk's rows by level before and after down-sampling. A loan is as large
 * as the class is, on average, in the training rows of the chunks that have it.
 */
export async function readPool(
  chunks: Chunks,
  { target, rng }: Omit<Drawing, 'quotas'>,
  counts: readonly { readonly all: Float64Array; readonly kept: Float64Array }[],
  context: FitContext,
): Promise<Pool | undefined> {
  const byLevel = Array.from(counts[0].all, (_, k) => quotasOf(counts.map(({ all }) => all[k])));
  const quotas = counts.map((_, index) => byLevel.map((ofLevel) => ofLevel[index]));
  const only = (index: number): boolean => sum(quotas[index] ?? []) > 0;
  if (!quotas.some((_, index) => only(index))) {
    return undefined;
  }
  const parts: Table[] = [];
  const drawing = { target, rng, quotas };
  for await (const part of mapChunks(drawFromChunk, drawing, chunks, context, { only })) {
    parts.push(part);
  }
  if (parts.length === 0) {
    throw cannotReread();
  }
  const loans = byLevel.map((_, k) => {
    const sizes = counts.map(({ kept }) => kept[k]).filter((size) => size > 0);
    return Math.ceil(sum(sizes) / Math.max(1, sizes.length));
  });
  return { rows: stackTables(parts), loans };
}

/** The rows of a chunk, and rows from the pool for each class that it lacks. */
export function withLoans(data: Table, target: string, pool: Pool, random: Random): Table {
  const present = new Set((data.column(target) as Categorical).codes);
  const counts = pool.loans.map((loan, code) => (present.has(code) ? 0 : loan));
  const borrowed = drawByClass(pool.rows, target, counts, random);
  return borrowed.nRows > 0 ? stackTables([data, borrowed]) : data;
}
