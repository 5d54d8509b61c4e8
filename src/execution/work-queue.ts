import type { FitContext, MapOptions, Task } from '../core/context.js';
import { throwIfAborted } from '../support/errors.js';
import { type RemoteJob, runRemotely } from './remote.js';

/** The arguments of one `map`. */
export interface MapCall<Shared = unknown, Item = unknown, Result = unknown> {
  readonly task: Task<Shared, Item, Result>;
  readonly shared: Shared;
  readonly items: readonly Item[];
  readonly options: MapOptions<Result>;
  readonly context: FitContext;
}

/** The items of one `map`. Any number of lanes take them in order, until none is left or one fails. */
export class WorkQueue {
  readonly call: MapCall;
  readonly #inner: FitContext;
  readonly #results: unknown[] = [];
  readonly #failures = new Map<number, unknown>();
  #lastHere: Promise<unknown> = Promise.resolve();
  #started = 0;
  #finished = 0;

  constructor(call: MapCall) {
    this.call = call;
    this.#inner = call.context.nested();
  }

  /** How many items have been started. */
  get started(): number {
    return this.#started;
  }

  /** How many items are still to be started. */
  get waiting(): number {
    const stopped = this.#failures.size > 0 || this.call.options.shouldStop?.();
    return stopped ? 0 : this.call.items.length - this.#started;
  }

  /** Takes the next item and runs it: with `remote` if it can travel, else here. Never rejects. */
  async runNext(remote?: RemoteJob): Promise<void> {
    const { items, context } = this.call;
    const index = this.#started++;
    try {
      await context.pause();
      const sent = remote && runRemotely(remote, items[index], context);
      this.#record(index, await (sent ?? this.#runHere(index)));
    } catch (error) {
      this.#failures.set(index, error);
    }
  }

  /** One lane: runs item after item. */
  async drain(remote?: RemoteJob, afterEach?: () => void): Promise<void> {
    while (this.waiting > 0) {
      await this.runNext(remote);
      afterEach?.();
    }
  }

  /** The results once all lanes have ended, or the error that a serial run would have met first. */
  outcome(): unknown[] {
    if (this.#failures.size > 0) {
      throw this.#failures.get(Math.min(...this.#failures.keys()));
    }
    return this.#results;
  }

  /** Items that cannot travel take turns, or each of a cluster's many lanes would hold a fit here. */
  #runHere(index: number): Promise<unknown> {
    const { task, shared, items, context } = this.call;
    const result = this.#lastHere.then(() => {
      throwIfAborted(context.signal);
      return task.run(shared, items[index], this.#inner);
    });
    this.#lastHere = result.catch(() => undefined);
    return result;
  }

  #record(index: number, result: unknown): void {
    const { items, options, context } = this.call;
    this.#results[index] = result;
    this.#finished++;
    options.onResult?.(result, index);
    if (options.label) {
      context.progress({ label: options.label, done: this.#finished, total: items.length });
    }
  }
}
