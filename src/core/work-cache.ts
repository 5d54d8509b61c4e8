import { cached } from '../support/values.js';
import type { SharedWork } from './context.js';
import { sameValue } from './walk.js';

interface Entry {
  readonly key: readonly unknown[];
  readonly value: unknown;
}

/** An entry may hold a transformed copy of a fold, so a search over a transformer keeps only a few. */
const ENTRIES_KEPT = 8;

/**
 * Work that several fits share, such as the sorted columns of a table. It has one owner, and ends
 * with that: a public call, a job in a worker, or a machine.
 */
export class WorkCache implements SharedWork {
  #owners = new WeakMap<object, Map<string, Entry[]>>();

  /**
   * The value that `make` gave for this `owner`, `topic` and an equal `key`, or else a new one. An
   * entry also ends with its owner, so that the work on one fold does not outlive the fold.
   */
  get<T>(owner: object, topic: string, key: readonly unknown[], make: () => T): T {
    const topics = cached(this.#owners, owner, () => new Map<string, Entry[]>());
    const entries = cached(topics, topic, () => []);
    const index = entries.findIndex((entry) => sameValue(entry.key, key));
    const entry = index < 0 ? { key, value: make() } : entries.splice(index, 1)[0];
    entries.unshift(entry);
    entries.splice(ENTRIES_KEPT);
    return entry.value as T;
  }

  /** Lets go of everything. */
  clear(): void {
    this.#owners = new WeakMap();
  }
}
