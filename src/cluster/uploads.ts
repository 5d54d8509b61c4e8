import type { Redis } from 'ioredis';
import { PIECE_BYTES } from './protocol.js';
import { ignore } from './redis.js';

/** Other commands get their turn after this many bytes. */
const BATCH_BYTES = 2 * PIECE_BYTES;
const KEYS_PER_DELETE = 1000;
/** Forgetting a hash costs only a second upload. */
const HASHES_REMEMBERED = 200_000;

type Pieces = Iterable<readonly [hash: string, piece: Buffer]>;

/** A client's data in Redis. */
export class Uploads {
  readonly #redis: Redis;
  readonly #keyOf: (hash: string) => string;
  readonly #expiryMs: number;
  /** Sent at some time, and so presumed to be in the workers' caches. */
  readonly #sent = new Set<string>();
  readonly #inRedis = new Set<string>();
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(redis: Redis, keyOf: (hash: string) => string, expiryMs: number) {
    this.#redis = redis;
    this.#keyOf = keyOf;
    this.#expiryMs = expiryMs;
  }

  /** Sends those pieces that were never sent, for as long as `isWanted` says so. */
  sendNew(pieces: Pieces, isWanted: () => boolean): Promise<void> {
    return this.#inTurn(() =>
      this.#store(
        [...pieces].filter(([hash]) => !this.#sent.has(hash)),
        isWanted,
      ),
    );
  }

  /** Sends pieces that a worker lacks, unless that was just done for another job. */
  sendAgain(pieces: Pieces, isWanted: () => boolean): Promise<void> {
    return this.#inTurn(async () => {
      const all = [...pieces];
      const renewals = all.map(([hash]) => this.#redis.pexpire(this.#keyOf(hash), this.#expiryMs));
      const isThere = await Promise.all(renewals);
      await this.#store(
        all.filter((_, i) => !isThere[i]),
        isWanted,
      );
    });
  }

  /** Deletes all pieces from Redis. */
  clear(): Promise<void> {
    return this.#inTurn(async () => {
      const keys = [...this.#inRedis].map(this.#keyOf);
      this.#inRedis.clear();
      if (this.#sent.size > HASHES_REMEMBERED) {
        this.#sent.clear();
      }
      while (keys.length > 0) {
        await this.#redis.unlink(keys.splice(-KEYS_PER_DELETE));
      }
    });
  }

  /** One at a time, so that many jobs with the same data wait for one upload. */
  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#lastTurn.then(work);
    this.#lastTurn = done.catch(ignore);
    return done;
  }

  async #store(pieces: Pieces, isWanted: () => boolean): Promise<void> {
    const batch: Promise<unknown>[] = [];
    let size = 0;
    for (const [hash, piece] of pieces) {
      if (!isWanted()) {
        break;
      }
      this.#inRedis.add(hash);
      const stored = this.#redis.set(this.#keyOf(hash), piece, 'PX', this.#expiryMs);
      batch.push(stored.then(() => this.#sent.add(hash)));
      size += piece.length;
      if (size >= BATCH_BYTES) {
        await Promise.all(batch.splice(0));
        size = 0;
      }
    }
    await Promise.all(batch);
  }
}
