import { threadPool } from '#threads';
import {
  type Acceleration,
  ACCELERATION_TYPE,
  type ContextChanges,
  type Executor,
  type FitContext,
  type HelperThread,
  isAcceleration,
  type MapOptions,
  type RunOptions,
  type SharedWork,
  type Task,
} from '../core/context.js';
import { WorkCache } from '../core/work-cache.js';
import { messageOf, throwIfAborted } from '../support/errors.js';
import { info, type Logger, warn } from '../support/logger.js';
import { invalidOption } from '../support/options.js';
import { pack } from '../support/packing.js';
import { yieldIfDue } from '../support/pause.js';
import { ProgressBar, type ProgressEvent } from '../support/progress.js';
import { cached } from '../support/values.js';
import { mapItems } from './map.js';

/** The names in {@link RunOptions}, for `checkOptionNames`. */
export const RUN_OPTIONS = ['signal', 'acceleration', 'verbosity', 'onProgress'] as const;

interface Settings extends RunOptions {
  readonly logger: Logger;
  readonly warned: Set<string>;
  readonly cache: SharedWork;
  /** How to release each executor that the call has used. */
  readonly holds?: Map<Executor, () => Promise<void>>;
  /** Set inside a worker, where starting more threads would only oversubscribe the cores. */
  readonly staysSerial?: boolean;
  readonly isNested?: boolean;
  readonly isInSearch?: boolean;
  readonly prepared?: SharedWork;
  readonly unfinished?: Set<object>;
}

class Context implements FitContext {
  readonly signal: AbortSignal | undefined;
  readonly verbosity: number;
  readonly acceleration: Acceleration;
  readonly isNested: boolean;
  readonly isInSearch: boolean;
  readonly prepared: SharedWork | undefined;
  readonly cache: SharedWork;
  readonly unfinished: Set<object> | undefined;
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.signal = settings.signal;
    this.isNested = settings.isNested ?? false;
    this.isInSearch = settings.isInSearch ?? false;
    this.cache = settings.cache;
    this.prepared = settings.prepared;
    this.unfinished = settings.unfinished;
    this.verbosity = settings.verbosity ?? 0;
    this.acceleration = settings.staysSerial ? 'serial' : (settings.acceleration ?? 'auto');
  }

  pause(): Promise<void> | undefined {
    throwIfAborted(this.signal);
    return yieldIfDue()?.then(() => throwIfAborted(this.signal));
  }

  warn(message: string): void {
    if (this.verbosity >= 0 && !this.#settings.warned.has(message)) {
      this.#settings.warned.add(message);
      this.#settings.logger.warn(message);
    }
  }

  info(message: string, level = 1): void {
    if (this.verbosity >= level) {
      this.#settings.logger.info(message);
    }
  }

  progress(event: ProgressEvent): void {
    this.#settings.onProgress?.(event);
  }

  nested(): FitContext {
    return new Context({ ...this.#settings, onProgress: undefined, isNested: true });
  }

  with(changes: ContextChanges): FitContext {
    return new Context({ ...this.#settings, ...changes });
  }

  get spareThreads(): number {
    return this.acceleration !== 'serial' && threadPool ? threadPool.concurrency - 1 : 0;
  }

  startHelpers<SharedState>(
    task: Task<SharedState, HelperThread, void>,
    shared: SharedState,
    count: number,
  ): () => void {
    const granted = Math.min(count, this.spareThreads);
    const onError = (error: unknown): void =>
      this.info(`A helper thread failed: ${messageOf(error)}`);
    return threadPool && granted > 0
      ? threadPool.startHelpers(pack(task), shared, granted, onError)
      : () => undefined;
  }

  map<Shared, Item, Result>(
    task: Task<Shared, Item, Result>,
    shared: Shared,
    items: readonly Item[],
    options: MapOptions<Result> = {},
  ): Promise<Result[]> {
    const { acceleration } = this;
    const { holds } = this.#settings;
    if (holds && typeof acceleration === 'object' && acceleration.hold) {
      cached(holds, acceleration, acceleration.hold.bind(acceleration));
    }
    return mapItems({ task, shared, items, options, context: this });
  }
}

function checkRunOptions(owner: string, options: RunOptions): void {
  const { signal, acceleration = 'auto', verbosity = 0, onProgress } = options;
  if (!isAcceleration(acceleration)) {
    throw invalidOption(owner, 'acceleration', ACCELERATION_TYPE, acceleration);
  }
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw invalidOption(owner, 'signal', "an AbortController's signal", signal);
  }
  if (!Number.isInteger(verbosity)) {
    throw invalidOption(owner, 'verbosity', 'a whole number', verbosity);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw invalidOption(owner, 'onProgress', 'a function', onProgress);
  }
}

/** Runs the work of the public call `owner` in a context made from its options. */
export async function run<T>(
  owner: string,
  options: RunOptions,
  work: (context: FitContext) => Promise<T>,
): Promise<T> {
  checkRunOptions(owner, options);
  const { signal, acceleration, verbosity = 0 } = options;
  throwIfAborted(signal);
  const bar = verbosity >= 0 ? new ProgressBar() : undefined;
  const onProgress = (event: ProgressEvent): void => {
    bar?.update(event);
    options.onProgress?.(event);
  };
  const clearing = (log: (message: string) => void) => (message: string) => {
    bar?.clear();
    log(message);
  };
  const logger = { warn: clearing(warn), info: clearing(info) };
  const holds = new Map<Executor, () => Promise<void>>();
  const cache = new WorkCache();
  const settings = { signal, acceleration, verbosity, onProgress, logger, holds, cache };
  try {
    return await work(new Context({ ...settings, warned: new Set() }));
  } finally {
    bar?.clear();
    cache.clear();
    await Promise.all([...holds.values()].map((release) => release()));
  }
}

/** The context of an item that runs in a worker. */
export function workerContext(
  verbosity: number,
  logger: Logger,
  cache = new WorkCache(),
): FitContext {
  const settings = { verbosity, logger, cache, staysSerial: true, isNested: true };
  return new Context({ ...settings, warned: new Set() });
}
