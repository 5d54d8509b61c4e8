import type { Redis } from 'ioredis';
import { randomUUID } from 'node:crypto';
import type { Executor } from '../core/context.js';
import { writeTree } from '../persistence/write-tree.js';
import { messageOf } from '../support/errors.js';
import type { WorkerInfo } from './cluster.js';
import { type Downloads, type Fetch, MissingPieces } from './downloads.js';
import {
  CLIENT_EXPIRY_MS,
  cut,
  type Keys,
  type Notice,
  type Request,
  versionRefusal,
  writeNotice,
} from './protocol.js';

/** Nothing reaches a client that has its reply or has left, so nothing stays behind in Redis. */
const TELL = `
if redis.call('SISMEMBER', KEYS[1], ARGV[1]) == 1 then
  redis.call('RPUSH', KEYS[2], ARGV[2])
  redis.call('PEXPIRE', KEYS[2], ${CLIENT_EXPIRY_MS})
  if ARGV[3] == 'last' then redis.call('SREM', KEYS[1], ARGV[1]) end
end`;

/** What a {@link Service} works with. */
export interface Equipment {
  readonly redis: Redis;
  readonly keys: Keys;
  readonly info: WorkerInfo;
  readonly threads: Executor;
  readonly downloads: Downloads;
}

/** What a worker does with the jobs that BullMQ hands it. */
export class Service {
  readonly #equipment: Equipment;
  readonly #running = new Map<AbortController, Request>();

  constructor(equipment: Equipment) {
    this.#equipment = equipment;
  }

  /** Runs a job and replies. A model's error is a reply; only what is worth another try is thrown. */
  async serve(request: Request): Promise<void> {
    const { info } = this.#equipment;
    if (request.version !== info.version) {
      return this.#tell(request, { refusal: versionRefusal(info, request.version) });
    }
    if (!(await this.#isWanted(request))) {
      return undefined;
    }
    const controller = new AbortController();
    this.#running.set(controller, request);
    try {
      await this.#reply(request, await this.#compute(request, controller.signal));
    } catch (error) {
      if (error instanceof MissingPieces) {
        await this.#tell(request, { missing: error.hashes });
      } else if (!controller.signal.aborted) {
        throw error;
      }
    } finally {
      this.#running.delete(controller);
    }
  }

  /** Tells the client that BullMQ has given up on its job. */
  giveUp(request: Request, error: unknown): Promise<void> {
    const refusal =
      `A job failed each time that it ran, last on ${this.#equipment.info.host}. ` +
      `It may need more memory than the workers have. The reason given: ${messageOf(error)}`;
    return this.#tell(request, { refusal });
  }

  /** Stops the jobs that were aborted, were finished elsewhere, or whose client is gone. */
  async stopUnwanted(): Promise<void> {
    const checks = [...this.#running].map(async ([controller, request]) => {
      if (!(await this.#isWanted(request))) {
        controller.abort();
      }
    });
    await Promise.all(checks);
  }

  async #isWanted({ client, id }: Request): Promise<boolean> {
    const { redis, keys } = this.#equipment;
    return (await redis.sismember(keys.wanted(client), id)) === 1;
  }

  async #compute(request: Request, signal: AbortSignal): Promise<Uint8Array> {
    const { redis, keys, threads, downloads } = this.#equipment;
    const fetch: Fetch = (hash) => redis.getBuffer(keys.piece(request.client, hash));
    const job = await downloads.job(request.job, fetch);
    const item = await downloads.item(request.item, fetch);
    return writeTree(await threads.run(job, item, signal));
  }

  async #reply(request: Request, reply: Uint8Array): Promise<void> {
    const pieces = cut(reply);
    const run = randomUUID();
    for (const [index, piece] of pieces.entries()) {
      await this.#tell(request, { part: { run, index, count: pieces.length } }, piece);
    }
  }

  async #tell({ client, id }: Request, notice: Omit<Notice, 'id'>, bytes?: Buffer): Promise<void> {
    const { redis, keys } = this.#equipment;
    const { part } = notice;
    const position = part && part.index < part.count - 1 ? 'more' : 'last';
    const message = writeNotice({ id, ...notice }, bytes);
    await redis.eval(TELL, 2, keys.wanted(client), keys.inbox(client), id, message, position);
  }
}
