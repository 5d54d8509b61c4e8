import { throwIfAborted } from '../support/errors.js';
import { type ClusterOptions, type Settled, toMs } from './options.js';
import { clusterFailed, ignore } from './redis.js';

const TICK_MS = 250;

/** What a {@link Watch} looks after. */
export interface Watched {
  /** Where the cluster is, for messages. */
  readonly address: string;
  /** Asks Redis how things stand, and says whether any worker is up. */
  check(): Promise<boolean>;
}

/**
 * Ends a client's waits when Redis or the workers have been away too long. It counts ticks, not time,
 * so that a stretch in which this process was itself too busy to listen is not held against them.
 */
export class Watch {
  readonly #watched: Watched;
  readonly #settings: Settled<ClusterOptions>;
  readonly #waits = new Set<(error: unknown) => void>();
  #timer: NodeJS.Timeout | undefined;
  #isChecking = false;
  #msWithoutRedis = 0;
  #msWithoutWorkers = 0;
  #closed: Error | undefined;

  constructor(watched: Watched, settings: Settled<ClusterOptions>) {
    this.#watched = watched;
    this.#settings = settings;
  }

  /** Settles as `work` does, unless the signal fires or the cluster fails first. */
  async guard<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    throwIfAborted(signal);
    if (this.#closed) {
      throw this.#closed;
    }
    let stop: (error: unknown) => void = ignore;
    const stopped = new Promise<never>((_, reject) => (stop = reject));
    // A signal of its own keeps many lanes from tripping Node's warning about listeners.
    const ownSignal = signal && AbortSignal.any([signal]);
    ownSignal?.addEventListener('abort', stop);
    this.#waits.add(stop);
    this.#timer ??= setInterval(() => this.#tick(), TICK_MS);
    try {
      return await Promise.race([work(), stopped]);
    } catch (error) {
      throwIfAborted(signal);
      throw error;
    } finally {
      ownSignal?.removeEventListener('abort', stop);
      this.#waits.delete(stop);
    }
  }

  /** Ends all waits, now and later. */
  close(): void {
    this.#closed = clusterFailed('The cluster is closed. Connect again with connectCluster.');
    this.#stop(this.#closed);
  }

  #stop(error?: Error): void {
    this.#waits.forEach((stop) => stop(error));
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#msWithoutRedis = 0;
    this.#msWithoutWorkers = 0;
  }

  #tick(): void {
    const { redisTimeoutSeconds, workerTimeoutSeconds, name } = this.#settings;
    const { address } = this.#watched;
    if (this.#waits.size === 0) {
      return this.#stop();
    }
    if (this.#msWithoutRedis >= toMs(redisTimeoutSeconds)) {
      const message =
        `Redis at ${address} has not answered for ${redisTimeoutSeconds} s. ` +
        `Start it again, or wait longer with the option redisTimeoutSeconds.`;
      return this.#stop(clusterFailed(message));
    }
    if (this.#msWithoutWorkers >= toMs(workerTimeoutSeconds)) {
      const message =
        `No worker has been up at ${address} for ${workerTimeoutSeconds} s. ` +
        `Start one with: npx mlts worker --redis URL${name === 'default' ? '' : ` --name ${name}`}`;
      return this.#stop(clusterFailed(message));
    }
    this.#msWithoutRedis += TICK_MS;
    if (!this.#isChecking) {
      void this.#check();
    }
  }

  async #check(): Promise<void> {
    this.#isChecking = true;
    const hasWorkers = await this.#watched.check().catch(ignore);
    this.#isChecking = false;
    if (hasWorkers !== undefined) {
      this.#msWithoutRedis = 0;
      this.#msWithoutWorkers = hasWorkers ? 0 : this.#msWithoutWorkers + TICK_MS;
    }
  }
}
