import { setTimeout as sleep } from 'node:timers/promises';
import { readTree } from '../persistence/read-tree.js';
import { attachCodec, type Codec, loadedCodec } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { plural, Printable } from '../support/format.js';
import type { Packed } from '../support/packing.js';
import { cached } from '../support/values.js';
import { VERSION } from '../support/version.js';
import type { Address } from './address.js';
import { type Cluster, CLUSTER_CODEC, openClusters, type WorkerInfo } from './cluster.js';
import { type ClusterOptions, type Settled, toMs } from './options.js';
import { Order } from './order.js';
import { type Line, Orders } from './orders.js';
import { Parcel } from './parcel.js';
import { liveWorkers, sweepQueue } from './presence.js';
import { versionRefusal } from './protocol.js';
import { clusterFailed, tidy } from './redis.js';
import { Uploads } from './uploads.js';
import { Watch } from './watch.js';

/** With a second job queued for each thread, none idles while a reply and the next job travel. */
const JOBS_PER_THREAD = 2;
const LOOK_FOR_WORKERS_MS = 100;
const REVIEW_INTERVAL_MS = 1000;

/** The executor behind `connectCluster`. */
export class RedisCluster extends Printable implements Cluster {
  readonly #address: Address;
  readonly #name: string;
  readonly #line: Line;
  readonly #uploads: Uploads;
  readonly #orders: Orders;
  readonly #watch: Watch;
  readonly #parcels = new WeakMap<Packed, Parcel>();
  #workers: readonly WorkerInfo[] = [];
  #nOrders = 0;
  #nHolds = 0;
  #lastReview = 0;
  #closing: Promise<void> | undefined;

  constructor(address: Address, line: Line, settings: Settled<ClusterOptions>) {
    super();
    this.#address = address;
    this.#name = settings.name;
    this.#line = line;
    const keyOf = (hash: string): string => line.keys.piece(line.client, hash);
    this.#uploads = new Uploads(line.redis, keyOf, toMs(settings.dataExpirySeconds));
    this.#orders = new Orders(line, this.#uploads);
    this.#watch = new Watch({ address: String(address), check: () => this.#check() }, settings);
    attachCodec(this, CLUSTER_CODEC);
    openClusters.set(this.id, this);
  }

  get id(): string {
    return this.#line.client;
  }

  get concurrency(): number {
    return JOBS_PER_THREAD * Math.max(1, this.#nThreads());
  }

  accepts(codec: Codec): boolean {
    return codec.bundled || loadedCodec(codec.id) === codec;
  }

  workers(): Promise<WorkerInfo[]> {
    return this.#guard(() => this.#findWorkers());
  }

  async start(_job: Packed, signal?: AbortSignal): Promise<void> {
    let isWaiting = true;
    const awaitWorkers = async (): Promise<void> => {
      while (isWaiting && (await this.#findWorkers()).length === 0) {
        await sleep(LOOK_FOR_WORKERS_MS);
      }
    };
    await this.#guard(awaitWorkers, signal).finally(() => (isWaiting = false));
    // It would refuse whichever jobs it happened to take, perhaps hours from now.
    const stranger = this.#workers.find(({ version }) => version !== VERSION);
    if (stranger) {
      throw clusterFailed(versionRefusal(stranger, VERSION));
    }
  }

  async run(job: Packed, item: Packed, signal: AbortSignal | undefined): Promise<Packed> {
    const parcels = [cached(this.#parcels, job, () => new Parcel(job)), new Parcel(item)];
    const sender = { version: VERSION, client: this.id, id: String(this.#nOrders++) };
    const content = { job: parcels[0].reference(), item: parcels[1].inlineOrReference() };
    const order = new Order({ ...sender, ...content }, parcels);
    try {
      const reply = await this.#guard(() => this.#orders.place(order), signal);
      this.#orders.forget(order);
      return readTree(reply) as Packed;
    } catch (error) {
      this.#orders.withdraw(order);
      throw error;
    }
  }

  hold(): () => Promise<void> {
    this.#nHolds++;
    return async () => {
      this.#nHolds--;
      await (this.#closing ?? tidy(this.#line.redis, this.#release()));
    };
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  override toString(): string {
    const size = `${plural(this.#workers.length, 'worker')}, ${plural(this.#nThreads(), 'thread')}`;
    return `Cluster '${this.#name}' at ${this.#address} (${this.#closing ? 'closed' : size})`;
  }

  #nThreads(): number {
    return this.#workers.reduce((sum, { concurrency }) => sum + concurrency, 0);
  }

  async #findWorkers(): Promise<WorkerInfo[]> {
    this.#workers = await liveWorkers(this.#line.redis, this.#line.keys);
    return [...this.#workers];
  }

  async #check(): Promise<boolean> {
    if (performance.now() - this.#lastReview >= REVIEW_INTERVAL_MS) {
      await this.#orders.review();
      this.#lastReview = performance.now();
    }
    return (await this.#findWorkers()).length > 0;
  }

  async #guard<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    try {
      return await this.#watch.guard(work, signal);
    } catch (error) {
      throw error instanceof MltsError
        ? error
        : clusterFailed(`Redis at ${this.#address} refused: ${this.#address.describe(error)}`);
    }
  }

  async #release(): Promise<void> {
    await this.#orders.settle();
    if (this.#nHolds === 0) {
      await Promise.all([this.#uploads.clear(), sweepQueue(this.#line.redis, this.#line.keys)]);
    }
  }

  async #close(): Promise<void> {
    const { redis, queue, keys, client } = this.#line;
    this.#watch.close();
    await this.#orders.close();
    const lists = redis.del(keys.wanted(client), keys.inbox(client));
    await tidy(redis, Promise.all([lists, this.#uploads.clear(), sweepQueue(redis, keys)]));
    await tidy(redis, queue.close());
    redis.disconnect();
    openClusters.delete(client);
  }
}
