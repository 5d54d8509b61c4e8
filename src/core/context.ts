import { attachCodec, type Codec } from '../support/codec.js';
import type { Packed } from '../support/packing.js';
import type { ProgressEvent } from '../support/progress.js';

/** Runs packed items of work somewhere else: on worker threads, or on a cluster. */
export interface Executor {
  /** How many items it should be given at once. It may grow while they run. */
  readonly concurrency: number;
  /** @internal Whether its workers can load the type with this codec. */
  accepts(codec: Codec): boolean;
  /** @internal Gets the workers ready for items of `job`. If it rejects, no item is sent. */
  start(job: Packed, signal?: AbortSignal): Promise<void>;
  /** @internal Runs one item and gives its packed reply. The same `job` object comes with all its items. */
  run(job: Packed, item: Packed, signal: AbortSignal | undefined): Promise<Packed>;
  /**
   * @internal Called before a public call first uses it. The function that it gives is awaited when that call
   * ends, however it ends, and never rejects. What was kept for the call's jobs can then go.
   */
  hold?(): () => Promise<void>;
}

/** Where parallel work runs. `'auto'` uses threads once the work proves long enough to pay. */
export type Acceleration = 'auto' | 'serial' | 'threads' | Executor;

/** {@link Acceleration} in words. */
export const ACCELERATION_TYPE = "'auto', 'serial', 'threads' or a cluster";

/** Whether `value` is an {@link Acceleration}. */
export function isAcceleration(value: unknown): value is Acceleration {
  if (typeof value === 'string') {
    return ['auto', 'serial', 'threads'].includes(value);
  }
  return typeof (value as Partial<Executor> | null)?.run === 'function';
}

/** Options of every call that trains. */
export interface RunOptions {
  /** Stops the work, which then rejects with an `ABORTED` error. */
  readonly signal?: AbortSignal;
  /** Where parallel work runs. The numbers are the same wherever it does. Default `'auto'`. */
  readonly acceleration?: Acceleration;
  /** Above 0, detail goes to the logger. Below 0, warnings and the progress bar are off. */
  readonly verbosity?: number;
  /** Receives the steps of the outermost loop. */
  readonly onProgress?: (event: ProgressEvent) => void;
}

/** A function that can run in another thread. `shared` is sent once, and must not be changed. */
export interface Task<Shared, Item, Result> {
  run(shared: Shared, item: Item, context: FitContext): Result | Promise<Result>;
  /** @internal Whether nothing else holds the arrays of a result, so that a thread can hand them over. */
  readonly hasOwnResults?: boolean;
}

/** How the codec id of every task begins. */
export const TASK_PREFIX = 'mlts/task/';

/** Declares a task of mlts. Export it from its file, and workers can load it by `name`. */
export function defineTask<Shared, Item, Result>(
  name: string,
  run: Task<Shared, Item, Result>['run'],
  { hasOwnResults = false } = {},
): Task<Shared, Item, Result> {
  const task = { run, hasOwnResults };
  const id = TASK_PREFIX + name;
  attachCodec(task, { id, bundled: true, pack: () => null, unpack: () => task });
  return task;
}

/** What a task that runs by {@link FitContext.startHelpers} gets in place of an item. */
export interface HelperThread {
  /** Which of the helper threads this is. */
  readonly index: number;
  /** Ask every few milliseconds, and return once it says yes. */
  hasEnded(): boolean;
}

/** Options of {@link FitContext.map}. */
export interface MapOptions<Result> {
  /** What the items are called in progress events, such as `folds`. Without it there are none. */
  readonly label?: string;
  /** Whether the items are often too brief to pay for a trip to a cluster, as a forest's trees are. */
  readonly mayBeBrief?: boolean;
  /** Called as each result arrives, in any order. */
  onResult?(result: Result, index: number): void;
  /** Asked before each item starts. After it says yes, only the results so far are returned. */
  shouldStop?(): boolean;
}

/** @internal Work that several fits share. `WorkCache` says for how long. */
export interface SharedWork {
  get<T>(owner: object, topic: string, key: readonly unknown[], make: () => T): T;
}

/** @internal What {@link FitContext.with} can change. */
export type ContextChanges = Partial<
  Pick<
    FitContext,
    'signal' | 'verbosity' | 'acceleration' | 'unfinished' | 'isInSearch' | 'prepared'
  >
>;

/** What a model's `fit` can ask of the call that runs it. */
export interface FitContext {
  readonly signal: AbortSignal | undefined;
  readonly verbosity: number;
  readonly acceleration: Acceleration;
  /** @internal Whether this is work inside a loop, such as one fold of many. */
  readonly isNested: boolean;
  /** @internal Whether other candidates will train on the same rows, so that keeping work pays. */
  readonly isInSearch: boolean;
  /** @internal What the fits of this call share. */
  readonly cache: SharedWork;
  /** @internal Where the forms that `prepare` makes are kept, if they are to outlast the call. */
  readonly prepared?: SharedWork;
  /**
   * @internal Where an aborted fit may leave work for the next fit of the same machine to take up. Whoever
   * takes it checks that the data and options still match. It is emptied when a fit succeeds.
   */
  readonly unfinished?: Set<object>;
  /**
   * Await this every few milliseconds of work. It is nearly free, lets the event loop turn when that
   * is due, and throws once the work is aborted.
   */
  pause(): Promise<void> | undefined;
  /** Logs a warning, once for the whole call however many folds repeat it. */
  warn(message: string): void;
  /** Logs detail if `verbosity` is at least `level`. */
  info(message: string, level?: number): void;
  /** Reports a step. Only the outermost loop's steps reach the user. */
  progress(event: ProgressEvent): void;
  /** @internal The context for work inside this one's loop: it reports no progress. */
  nested(): FitContext;
  /** @internal The same context with some settings changed. */
  with(changes: ContextChanges): FitContext;
  /** @internal The most threads that `startHelpers` can give: 0 in a worker, a browser or a serial run. */
  readonly spareThreads: number;
  /**
   * @internal Runs `task` on up to `count` idle threads, until the returned function is called or a `map` needs
   * them. They may come late or never, so the caller must be able to do all the work itself. `shared`
   * is sent as a structured clone, so shared memory stays shared.
   */
  startHelpers<SharedState>(
    task: Task<SharedState, HelperThread, void>,
    shared: SharedState,
    count: number,
  ): () => void;
  /** Runs `task` on each item, in parallel where that is allowed, and gives results in item order. */
  map<Shared, Item, Result>(
    task: Task<Shared, Item, Result>,
    shared: Shared,
    items: readonly Item[],
    options?: MapOptions<Result>,
  ): Promise<Result[]>;
}
