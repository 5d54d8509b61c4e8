import { threadPool } from '#threads';
import type { Executor } from '../core/context.js';
import { messageOf } from '../support/errors.js';
import { onEachTurn } from '../support/pause.js';
import { packFor, type RemoteJob, remoteJob } from './remote.js';
import { type MapCall, WorkQueue } from './work-queue.js';

/** Under `'auto'`, the work left must promise to take this long for threads to pay. */
const WORTH_STARTING_THREADS_MS = 250;
const WORTH_RUNNING_THREADS_MS = 30;

/** An item that takes less is done sooner by this machine's threads than by a cluster. */
const WORTH_A_CLUSTER_MS = 100;
/** The first item may be slow only because its code is not compiled yet. */
const ITEMS_TIMED = 2;

function jobFor(executor: Executor, { call }: WorkQueue): RemoteJob | undefined {
  const { task, shared, items, context } = call;
  const job = { task, shared, verbosity: context.verbosity };
  const remote = items.some((item) => packFor(executor, item))
    ? remoteJob(executor, job, context.cache)
    : undefined;
  if (!remote && executor === threadPool) {
    context.info('The work holds a function or a type of your own, so it runs in this thread.');
  } else if (!remote) {
    context.warn(
      'Work that holds a function or an unregistered type cannot go to a cluster, and runs here. ' +
        'A model of your own needs registerModel(type) here, and --module on the workers.',
    );
  }
  return remote;
}

/** Keeps as many lanes busy as the executor wants, less those that the caller runs itself. */
async function drainOn(queue: WorkQueue, remote: RemoteJob, nOwnLanes = 0): Promise<void> {
  const lanes: Promise<void>[] = [];
  let nLanes = nOwnLanes;
  const widen = (): void => {
    while (nLanes < remote.executor.concurrency && queue.waiting > 0) {
      nLanes++;
      lanes.push(queue.drain(remote, widen));
    }
  };
  widen();
  while (lanes.length > 0) {
    await Promise.all(lanes.splice(0));
  }
}

async function runOn(executor: Executor, queue: WorkQueue): Promise<void> {
  const remote = jobFor(executor, queue);
  if (!remote) {
    return queue.drain();
  }
  await executor.start(remote.packed, queue.call.context.signal);
  return drainOn(queue, remote);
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
  readonly #startTime = performance.now();
  #hasAsked = false;
  #remote: RemoteJob | undefined;
  #otherLanes: Promise<void> | undefined;

  constructor(queue: WorkQueue, pool: NonNullable<typeof threadPool>) {
    this.#queue = queue;
    this.#pool = pool;
  }

  async finish(): Promise<void> {
    // Not a timer, which would cost short work more than all else here.
    const stopReviews = onEachTurn(() => this.#review());
    try {
      while (this.#queue.waiting > 0) {
        this.#review();
        await this.#queue.runNext(this.#remote);
      }
      await this.#otherLanes;
    } finally {
      stopReviews();
    }
  }

  #itemMs(): number {
    if (this.#queue.started === 0) {
      return 0;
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
      this.#otherLanes = drainOn(this.#queue, remote, 1);
    }
  }
}

function runAutomatically(queue: WorkQueue): Promise<void> {
  if (!threadPool || threadPool.concurrency < 2 || queue.waiting < 2) {
    return queue.drain();
  }
  return new AutoRun(queue, threadPool).finish();
}

/** Runs the first items here, and says whether one of them was too brief for a cluster. */
async function provesBrief(queue: WorkQueue): Promise<boolean> {
  while (queue.started < ITEMS_TIMED && queue.waiting > 0) {
    const start = performance.now();
    await queue.runNext();
    if (performance.now() - start < WORTH_A_CLUSTER_MS) {
      return true;
    }
  }
  return false;
}

async function runOnCluster(cluster: Executor, queue: WorkQueue): Promise<void> {
  if (queue.call.options.mayBeBrief && (await provesBrief(queue))) {
    return runAutomatically(queue);
  }
  // A lone item stays here, where its own inner loops can use the cluster.
  return queue.waiting < 2 ? queue.drain() : runOn(cluster, queue);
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
    await runOnCluster(acceleration, queue);
  }
  return queue.outcome() as Result[];
}
