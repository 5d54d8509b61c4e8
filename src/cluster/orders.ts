import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Order } from './order.js';
import { CLIENT_EXPIRY_MS, type Keys, MAX_RUNS, readNotice, type Request } from './protocol.js';
import { clusterFailed, ignore, tidy, transact } from './redis.js';
import type { Uploads } from './uploads.js';

/** A job is sent again when Redis has lost it, its data or its reply. */
const MAX_SENDINGS = 20;
/** A finished job leaves the queue a moment before its reply is read. */
const ABSENCES_TOLERATED = 2;
const LISTEN_SECONDS = 5;
const RETRY_MS = 250;

/** What {@link Orders} works with. */
export interface Line {
  readonly client: string;
  readonly keys: Keys;
  readonly redis: Redis;
  /** A second connection, which blocks while it waits for notices. */
  readonly listener: Redis;
  readonly queue: Queue<Request>;
}

/** The jobs that a client has out. BullMQ queues and retries them; this matches replies to them. */
export class Orders {
  readonly #line: Line;
  readonly #uploads: Uploads;
  readonly #wanted: string;
  readonly #open = new Map<string, Order>();
  readonly #withdrawals = new Set<Promise<void>>();
  #isListening = true;

  constructor(line: Line, uploads: Uploads) {
    this.#line = line;
    this.#uploads = uploads;
    this.#wanted = line.keys.wanted(line.client);
    void this.#listen();
  }

  /** Sends the job, and gives its reply. */
  place(order: Order): Promise<Buffer> {
    this.#open.set(order.request.id, order);
    this.#send(order, () => this.#uploads.sendNew(order.pieces, () => order.isOpen));
    return order.reply;
  }

  /** Drops an order whose reply is in. */
  forget(order: Order): void {
    order.isOpen = false;
    this.#open.delete(order.request.id);
  }

  /** Takes the job off the queue. A worker that has it already sees that it is unwanted, and stops. */
  withdraw(order: Order): void {
    const { redis, queue } = this.#line;
    this.forget(order);
    const remove = async (): Promise<void> => {
      await order.sending;
      await Promise.all([
        redis.srem(this.#wanted, order.request.id),
        order.jobId && queue.remove(order.jobId),
      ]);
    };
    const withdrawal = remove()
      .catch(ignore)
      .finally(() => this.#withdrawals.delete(withdrawal));
    this.#withdrawals.add(withdrawal);
  }

  /** Resolves when the withdrawals so far are done. */
  async settle(): Promise<void> {
    await Promise.all(this.#withdrawals);
  }

  /** Shows that the client is alive, and sends again what Redis has lost. */
  async review(): Promise<void> {
    const { redis, queue, keys, client } = this.#line;
    const queued = [...this.#open.values()].filter(({ jobId }) => jobId !== undefined);
    const ids = queued.map(({ jobId }) => jobId as string);
    const [nUnread, , ...isThere] = await Promise.all([
      redis.llen(keys.inbox(client)),
      redis.pexpire(this.#wanted, CLIENT_EXPIRY_MS),
      ...ids.map((id) => redis.exists(queue.toKey(id))),
    ]);
    queued.forEach((order, i) => {
      const isAbsent = !isThere[i] && nUnread === 0 && order.jobId === ids[i];
      order.nAbsences = isAbsent ? order.nAbsences + 1 : 0;
      if (order.nAbsences > ABSENCES_TOLERATED && order.isOpen) {
        this.#send(order, () => Promise.resolve());
      }
    });
  }

  /** Withdraws all jobs, and stops listening. */
  async close(): Promise<void> {
    this.#open.forEach((order) => this.withdraw(order));
    this.#isListening = false;
    this.#line.listener.disconnect();
    await tidy(this.#line.redis, this.settle());
  }

  #send(order: Order, upload: () => Promise<void>): void {
    if (order.nSendings >= MAX_SENDINGS) {
      const message =
        `Redis lost a job or its data ${MAX_SENDINGS} times. ` +
        `Give it more memory and the policy noeviction, or raise dataExpirySeconds.`;
      return order.fail(clusterFailed(message));
    }
    const nth = ++order.nSendings;
    const send = async (): Promise<void> => {
      order.jobId = undefined;
      await upload();
      if (order.isOpen) {
        await this.#enqueue(order, nth);
      }
    };
    order.nAbsences = 0;
    order.sending = order.sending.then(send).catch(order.fail);
  }

  async #enqueue(order: Order, nth: number): Promise<void> {
    const { redis, queue, client } = this.#line;
    const { id } = order.request;
    // With an id of its own, a command that is repeated after a reconnection adds no second job.
    const jobId = `${client}-${id}-${nth}`;
    const options = {
      jobId,
      attempts: MAX_RUNS,
      lifo: nth > 1,
      removeOnComplete: true,
      removeOnFail: true,
    };
    // One connection keeps the order, so the job is wanted before any worker sees it.
    await Promise.all([
      transact(redis.multi().sadd(this.#wanted, id).pexpire(this.#wanted, CLIENT_EXPIRY_MS)),
      queue.add('item', order.request, options),
    ]);
    order.jobId = jobId;
  }

  async #listen(): Promise<void> {
    const { listener, keys, client } = this.#line;
    while (this.#isListening) {
      try {
        const popped = await listener.blpopBuffer(keys.inbox(client), LISTEN_SECONDS);
        if (popped) {
          this.#receive(popped[1]);
        }
      } catch {
        // A notice that is lost here is made up for by `review`.
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  }

  #receive(message: Buffer): void {
    const [{ id, refusal, missing, part }, bytes] = readNotice(message);
    const order = this.#open.get(id);
    if (order && part) {
      order.addPart(part, bytes);
    } else if (order && missing) {
      const lacking = new Set(missing);
      const pieces = order.pieces.filter(([hash]) => lacking.has(hash));
      this.#send(order, () => this.#uploads.sendAgain(pieces, () => order.isOpen));
    } else {
      order?.fail(clusterFailed(String(refusal)));
    }
  }
}
