import { defineTask, type FitContext, type RunOptions } from '../core/context.js';
import type { Model } from '../core/model.js';
import { settle } from '../core/settled.js';
import { clone } from '../core/walk.js';
import type { Table } from '../data/tables/table.js';
import { conform, type Layout, layoutOf } from '../data/typing/conform.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { ChunkedTable } from '../io/chunked-table.js';
import { Machine } from '../machines/machine.js';
import { snapshot } from '../machines/train.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';
import { Random, type Seed } from '../support/random.js';
import {
  assemble,
  type BaggingFields,
  BatchBaggingModel,
  censusOf,
  type Member,
  trainMember,
} from './batch-bagging.js';
import { cannotReread, type Pool, readPool, withLoans } from './borrow.js';
import { type Downsample, keptRows } from './downsample.js';
import {
  checkChunks,
  checkTargetName,
  type ChunkJob,
  type Chunks,
  mapChunks,
  tablesOf,
  withChunk,
} from './map-chunks.js';

/** Options of {@link bagChunks}. */
export interface BagChunksOptions extends RunOptions {
  /** The column to predict. All others are features. */
  readonly target: string;
  /** The share of each chunk to train on: of every class, or by class, as in `{ no: 0.01 }`. */
  readonly downsample?: Downsample;
  /** Whether to scale probabilities back to the classes' shares in all the data, as by default. */
  readonly correctPriors?: boolean;
  readonly rng?: Seed;
}

interface Bagging {
  readonly bag: BaggingFields;
  readonly target: string;
  /** Whether all chunks have been counted. Until then, one that lacks a level waits. */
  readonly isCounted: boolean;
  readonly pool?: Pool;
}

/** A member, which has no fit while it waits. */
type Outcome = Omit<Member, 'fit'> & Partial<Member> & { readonly index: number };

/** Down-samples one chunk, and trains its member. */
export const trainOnChunk = defineTask(
  'trainOnChunk',
  ({ bag, target, isCounted, pool }: Bagging, job: ChunkJob, context) =>
    withChunk(job, context, async (whole): Promise<Outcome> => {
      const { index } = job;
      const chunk = censusOf(whole.column(target));
      const rows = keptRows(whole.column(target), bag.downsample, bag.rng, index);
      const own = rows.length < whole.nRows ? whole.take(rows) : whole;
      if (!isCounted && chunk.classCounts?.includes(0)) {
        return { index, chunk, trained: censusOf(own.column(target)) };
      }
      const sample = pool ? withLoans(own, target, pool, new Random(bag.rng, 'loan', index)) : own;
      const data = { X: sample.drop(target), y: sample.column(target) };
      return { index, chunk, ...(await trainMember(bag, index, data, context)) };
    }),
);

/** Members must agree on kinds and levels, which only a scan ensures by itself. */
function inOneLayout(chunks: Chunks): AsyncIterable<Table> {
  if (chunks instanceof ChunkedTable) {
    return chunks;
  }
  return {
    async *[Symbol.asyncIterator]() {
      let layout: Layout | undefined;
      for await (const chunk of tablesOf(chunks)) {
        layout ??= layoutOf(chunk);
        yield conform(chunk, layout) as Table;
      }
    },
  };
}

async function trainMembers(
  bag: BaggingFields,
  target: string,
  chunks: Chunks,
  context: FitContext,
): Promise<Member[]> {
  const outcomes: Outcome[] = [];
  const pass = async (bagging: Bagging, only?: (index: number) => boolean): Promise<void> => {
    for await (const outcome of mapChunks(trainOnChunk, bagging, chunks, context, { only })) {
      outcomes[outcome.index] = outcome;
    }
  };
  const isWaiting = (): boolean => outcomes.some(({ fit }) => !fit);
  await pass({ bag, target, isCounted: false });
  if (isWaiting()) {
    const counts = outcomes.map((o) => ({
      all: o.chunk.classCounts!,
      kept: o.trained.classCounts!,
    }));
    const pool = await readPool(chunks, { target, rng: bag.rng }, counts, context);
    await pass({ bag, target, isCounted: true, pool }, (index) => !outcomes[index]?.fit);
  }
  if (isWaiting()) {
    throw cannotReread();
  }
  if (outcomes.length === 0) {
    throw new MltsError('EMPTY_DATA', 'bagChunks: the data has no rows. Check where it came from.');
  }
  return outcomes as Member[];
}

/** Trains a copy of `model` on each chunk, and gives a machine that averages their predictions. */
export async function bagChunks<M extends Model>(
  model: M,
  chunks: Chunks,
  options: BagChunksOptions,
): Promise<Machine<BatchBaggingModel<M>>> {
  const owner = 'bagChunks';
  checkChunks(owner, chunks);
  checkOptionNames(owner, options, [
    'target',
    'downsample',
    'correctPriors',
    'rng',
    ...RUN_OPTIONS,
  ]);
  const { target, downsample, correctPriors, rng } = options;
  checkTargetName(owner, target);
  const bag = settle(snapshot(new BatchBaggingModel({ model, downsample, correctPriors, rng })));
  const members = await run(owner, options, (context) =>
    trainMembers(bag, target, inOneLayout(chunks), context),
  );
  const layouts = { input: members[0].fit.input, target: members[0].fit.target };
  return new Machine(clone(bag), undefined, { model: bag, ...assemble(bag, members), ...layouts });
}
