import type { Worker } from 'bullmq';
import { randomUUID } from 'node:crypto';
import type { ThreadPool } from '../execution/threads/node.js';
import { plural, Printable } from '../support/format.js';
import { info, warn } from '../support/logger.js';
import type { Address } from './address.js';
import { type Settled, toMs, type WorkerOptions } from './options.js';
import { announce, sweepQueue } from './presence.js';
import { MAX_RUNS, QUEUE, type Request } from './protocol.js';
import { ignore, type Peers, tidy } from './redis.js';
import { type Equipment, Service } from './service.js';

const HEARTBEAT_MS = 500;
const RETRY_MS = 1000;

/** The worker behind `startWorker`. This thread only talks to Redis, so it always renews its locks. */
export class RedisWorker extends Printable {
  readonly #id = randomUUID();
  readonly #address: Address;
  readonly #equipment: Equipment & { threads: ThreadPool };
  readonly #settings: Settled<WorkerOptions>;
  readonly #service: Service;
  #consumer: Worker<Request> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #beating: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #isCutOff = false;
  #lastComplaint = '';

  constructor(
    address: Address,
    equipment: Equipment & { threads: ThreadPool },
    settings: Settled<WorkerOptions>,
  ) {
    super();
    this.#address = address;
    this.#equipment = equipment;
    this.#settings = settings;
    this.#service = new Service(equipment);
  }

  /** Starts to take jobs. */
  async open({ bullmq }: Peers): Promise<void> {
    const { redis, keys } = this.#equipment;
    await this.#beat();
    const stallMs = toMs(this.#settings.stallSeconds);
    this.#consumer = new bullmq.Worker<Request>(QUEUE, ({ data }) => this.#service.serve(data), {
      connection: redis,
      prefix: keys.prefix,
      concurrency: this.#settings.concurrency,
      lockDuration: stallMs,
      stalledInterval: Math.ceil(stallMs / 2),
      maxStalledCount: MAX_RUNS - 1,
      runRetryDelay: RETRY_MS,
    });
    this.#consumer.on('error', (error) => this.#complain(error));
    this.#consumer.on('failed', (job, error) => {
      if (job?.finishedOn) {
        const reason = error.cause ?? error;
        this.#complain(reason);
        this.#service.giveUp(job.data, reason).catch(ignore);
      }
    });
    redis.on('reconnecting', () => this.#setCutOff(true));
    redis.on('ready', () => this.#setCutOff(false));
    this.#timer = setInterval(() => {
      this.#beating ??= this.#beat()
        .catch((error: unknown) => this.#complain(error))
        .finally(() => (this.#beating = undefined));
    }, HEARTBEAT_MS);
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  override toString(): string {
    const { name, concurrency } = this.#settings;
    const state = this.#closing ? 'closed' : plural(concurrency, 'thread');
    return `Worker of the cluster '${name}' at ${this.#address} (${state})`;
  }

  async #beat(): Promise<void> {
    const { redis, keys, info: self } = this.#equipment;
    const presenceMs = Math.max(toMs(this.#settings.stallSeconds), 4 * HEARTBEAT_MS);
    await Promise.all([
      announce(redis, keys, this.#id, self, presenceMs),
      this.#service.stopUnwanted(),
      sweepQueue(redis, keys),
    ]);
  }

  #setCutOff(isCutOff: boolean): void {
    if (isCutOff && !this.#isCutOff) {
      warn(`The worker has lost Redis at ${this.#address}, and keeps trying.`);
    } else if (!isCutOff && this.#isCutOff) {
      info(`The worker has Redis at ${this.#address} again.`);
    }
    this.#isCutOff = isCutOff;
  }

  #complain(error: unknown): void {
    const complaint = this.#address.describe(error);
    const isNews = complaint !== this.#lastComplaint && !/ECONN|EPIPE/.test(complaint);
    if (isNews && !this.#closing) {
      this.#lastComplaint = complaint;
      warn(`Worker at ${this.#address}: ${complaint}`);
    }
  }

  async #close(): Promise<void> {
    const { redis, keys, threads } = this.#equipment;
    // Without Redis no job can be finished, so none is waited for.
    const isCutOff = redis.status !== 'ready';
    const cutOff = new Promise((resolve) => redis.once('reconnecting', resolve));
    await Promise.race([this.#consumer?.close(isCutOff), cutOff]);
    clearInterval(this.#timer);
    const leave = async (): Promise<void> => {
      await this.#beating;
      await Promise.all([redis.hdel(keys.workers, this.#id), sweepQueue(redis, keys)]);
    };
    await tidy(redis, leave());
    redis.disconnect();
    await threads.end();
  }
}
