import { threadPool } from '#threads';
import type { Executor } from '../core/context.js';
import { messageOf } from '../support/errors.js';
import { packFor, type RemoteJob, remoteJob } from './remote.js';
import { type MapCall, WorkQueue } from './work-queue.js';

/** Under `'auto'`, the work left must promise to take this long for threads to pay. */
const WORTH_STARTING_THREADS_MS = 250;
const WORTH_RUNNING_THREADS_MS = 30;
const REVIEW_INTERVAL_MS = 25;

/** Time per item of the last `map` with the same `shared`, so that the next need not find out anew. */
const knownItemMs = new WeakMap<object, number>();

function jobFor(executor: Executor, { call }: WorkQueue): RemoteJob | undefined {
  const { task, shared, items, context } = call;
  const job = { task, shared, verbosity: context.verbosity };
  const remote = items.some((item) => packFor(executor, item))
    ? remoteJob(executor, job)
    : undefined;
  if (!remote) {
    context.info('The work holds a function or a type of your own, so it runs in this thread.');
  }
  return remote;
}

async function drainOn(queue: WorkQueue, remote: RemoteJob, nLanes: number): Promise<void> {
  await Promise.all(Array.from({ length: nLanes }, () => queue.drain(remote)));
}

async function runOn(executor: Executor, queue: WorkQueue): Promise<void> {
  const remote = jobFor(executor, queue);
  if (!remote) {
    return queue.drain();
  }
  await executor.start(remote.packed);
  return drainOn(queue, remote, executor.concurrency);
}

async function runOnThreads(queue: WorkQueue): Promise<void> {
  // A lone item stays here, where its own inner loops can use the threads.
  if (!threadPool || queue.waiting < 2) {
    return queue.drain();
  }
  try {
    return await runOn(threadPool, queue);
  } catch (error) {
    queue.call.context.warn(`Threads cannot start, so the work runs serially: ${messageOf(error)}`);
    return queue.drain();
  }
}

/**
 * Works in this thread and times itself. If what is left looks long, threads start meanwhile and
 * take over once they are ready, so short work never waits for them.
 */
class AutoRun {
  readonly #queue: WorkQueue;
  readonly #pool: NonNullable<typeof threadPool>;
  readonly #key: object;
  readonly #startTime = performance.now();
  #hasAsked = false;
  #remote: RemoteJob | undefined;
  #otherLanes: Promise<void> | undefined;

  constructor(queue: WorkQueue, pool: NonNullable<typeof threadPool>) {
    this.#queue = queue;
    this.#pool = pool;
    this.#key = Object(queue.call.shared) as object;
  }

  async finish(): Promise<void> {
    const timer = setInterval(() => this.#review(), REVIEW_INTERVAL_MS);
    try {
      while (this.#queue.waiting > 0) {
        this.#review();
        await this.#queue.runNext(this.#remote);
      }
      await this.#otherLanes;
    } finally {
      clearInterval(timer);
    }
    knownItemMs.set(this.#key, this.#itemMs());
  }

  #itemMs(): number {
    if (this.#queue.started === 0) {
      return knownItemMs.get(this.#key) ?? 0;
    }
    return (performance.now() - this.#startTime) / this.#queue.started;
  }

  #review(): void {
    const threshold = this.#pool.isRunning ? WORTH_RUNNING_THREADS_MS : WORTH_STARTING_THREADS_MS;
    if (!this.#hasAsked && this.#itemMs() * this.#queue.waiting >= threshold) {
      this.#hasAsked = true;
      this.#bringInThreads().catch((error: unknown) => {
        this.#queue.call.context.info(`Threads cannot start: ${messageOf(error)}`);
      });
    }
  }

  async #bringInThreads(): Promise<void> {
    const remote = jobFor(this.#pool, this.#queue);
    if (remote) {
      await this.#pool.start(remote.packed);
      this.#remote = remote;
      this.#otherLanes = drainOn(this.#queue, remote, this.#pool.concurrency - 1);
    }
  }
}

function runAutomatically(queue: WorkQueue): Promise<void> {
  if (!threadPool || threadPool.concurrency < 2 || queue.waiting < 2) {
    return queue.drain();
  }
  return new AutoRun(queue, threadPool).finish();
}

/** The one way in which parallel work runs. See `FitContext.map`. */
export async function mapItems<Shared, Item, Result>(
  call: MapCall<Shared, Item, Result>,
): Promise<Result[]> {
  const queue = new WorkQueue(call);
  const { acceleration } = call.context;
  if (acceleration === 'serial') {
    await queue.drain();
  } else if (acceleration === 'auto') {
    await runAutomatically(queue);
  } else if (acceleration === 'threads') {
    await runOnThreads(queue);
  } else {
    await runOn(acceleration, queue);
  }
  return queue.outcome() as Result[];
}
