import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import type { Executor } from '../../core/context.js';
import type { Codec } from '../../support/codec.js';
import { messageOf, MltsError, throwIfAborted } from '../../support/errors.js';
import type { Packed } from '../../support/packing.js';
import { cached } from '../../support/values.js';
import type { WorkerRequest } from './request.js';
import { shareArrays } from './share.js';

/** Idle workers hold no process open; this only returns their memory. */
const IDLE_TIMEOUT_MS = 5000;

/** How the threads of a pool that is not the process's own are set up. They stay up until it ends. */
export interface PoolSetup {
  /** The package import that they run. */
  readonly entry: string;
  readonly concurrency: number;
  readonly workerData: unknown;
}

interface SharedJob {
  readonly jobId: number;
  readonly job: Packed;
}

/** The URL of a worker's file, which a bundle that has taken mlts in does not have. */
function locate(entry: string): string {
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve(entry)).href;
  } catch (cause) {
    const message =
      "The workers' file is missing, as it is when mlts is bundled. " +
      'Leave mlts out of the bundle (in esbuild, --external:mlts).';
    throw new MltsError('IO_FAILED', message, { cause });
  }
}

/** Worker threads as an executor. */
export class ThreadPool implements Executor {
  readonly concurrency: number;
  readonly #setup: PoolSetup | undefined;
  readonly #sharedJobs = new WeakMap<Packed, Promise<SharedJob>>();
  #nextJobId = 0;
  #pool: Tinypool | undefined;
  #nItemsOut = 0;
  /** The flag that stops the latest helpers. */
  #helpersEnded: Int32Array | undefined;

  constructor(setup?: PoolSetup) {
    this.concurrency = setup?.concurrency ?? availableParallelism();
    this.#setup = setup;
  }

  /** Whether the workers are up, so that using them costs no start. */
  get isRunning(): boolean {
    return this.#pool?.threads.length === this.concurrency;
  }

  accepts(codec: Codec): boolean {
    return codec.bundled;
  }

  async start(job: Packed): Promise<void> {
    if (!this.isRunning) {
      const load = [...new Set(job.parts.map((part) => part.codec))];
      await Promise.all(Array.from({ length: this.concurrency }, () => this.#send({ load })));
    }
  }

  async run(job: Packed, item: Packed, signal: AbortSignal | undefined): Promise<Packed> {
    const share = async (): Promise<SharedJob> => ({
      jobId: this.#nextJobId++,
      job: await shareArrays(job),
    });
    // A signal of its own keeps many lanes from tripping Node's warning about listeners.
    const ownSignal = signal && AbortSignal.any([signal]);
    try {
      const shared = await cached(this.#sharedJobs, job, share);
      return await this.#send({ ...shared, item }, ownSignal);
    } catch (cause) {
      throwIfAborted(signal);
      const message =
        `A worker thread ended early: ${messageOf(cause)}. ` +
        `If it ran out of memory, try acceleration: 'serial'.`;
      throw new MltsError('FIT_FAILED', message, { cause });
    }
  }

  /** See `FitContext.startHelpers`. While the pool has other work, it starts none. */
  startHelpers(
    task: Packed,
    shared: unknown,
    count: number,
    onError: (error: unknown) => void,
  ): () => void {
    if (this.#nItemsOut > 0 || this.#helpersEnded?.[0] === 0) {
      return () => undefined;
    }
    const ended = new Int32Array(new SharedArrayBuffer(4));
    this.#helpersEnded = ended;
    for (let index = 0; index < count; index++) {
      this.#post({ task, shared, index, ended }).catch(onError);
    }
    return () => void Atomics.store(ended, 0, 1);
  }

  /** Ends the threads, busy or not. */
  async end(): Promise<void> {
    await this.#pool?.destroy();
    this.#pool = undefined;
  }

  /** Items and their preparation come before any helper. */
  async #send(request: WorkerRequest, signal?: AbortSignal): Promise<Packed> {
    if (this.#helpersEnded) {
      Atomics.store(this.#helpersEnded, 0, 1);
    }
    this.#nItemsOut++;
    try {
      return await this.#post(request, signal);
    } finally {
      this.#nItemsOut--;
    }
  }

  async #post(request: WorkerRequest, signal?: AbortSignal): Promise<Packed> {
    // Loaded on first use, as most programs never need it and it would lengthen every start.
    const { Tinypool: Pool } = await import('tinypool');
    this.#pool ??= this.#createPool(Pool);
    return this.#pool.run(request, { signal }) as Promise<Packed>;
  }

  #createPool(Pool: typeof Tinypool): Tinypool {
    const { entry = '#worker', workerData } = this.#setup ?? {};
    const pool = new Pool({
      filename: locate(entry),
      workerData,
      minThreads: this.#setup ? this.concurrency : 0,
      maxThreads: this.concurrency,
      idleTimeout: IDLE_TIMEOUT_MS,
      // Workers run plain built files: the host's loaders and --input-type would only break them.
      execArgv: [],
    });
    pool.on('error', () => {
      // A worker that dies while it boots leaves its tasks queued for good, unless the pool ends.
      this.#pool = undefined;
      pool.destroy().catch(() => undefined);
    });
    // The pool is an async resource that outlives any test, which Jest would call an open handle.
    pool.emitDestroy();
    return pool;
  }
}

/** The process's one pool of worker threads. They start on first use. */
export const threadPool: ThreadPool | undefined = new ThreadPool();
