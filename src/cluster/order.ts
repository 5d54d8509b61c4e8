import { cached } from '../support/values.js';
import type { Parcel } from './parcel.js';
import type { Notice, Request } from './protocol.js';
import { ignore } from './redis.js';

/** A job from when a client sends it until its reply is in. */
export class Order {
  readonly request: Request;
  readonly reply: Promise<Buffer>;
  /** Whether its reply is still awaited. */
  isOpen = true;
  /** The id in BullMQ, while the job is known to have been added. */
  jobId: string | undefined;
  /** The latest sending, which a withdrawal must follow. */
  sending: Promise<void> = Promise.resolve();
  nSendings = 0;
  /** How many reviews in a row have not found the job. */
  nAbsences = 0;
  fail: (error: unknown) => void = ignore;
  #succeed: (reply: Buffer) => void = ignore;
  readonly #parcels: readonly Parcel[];
  readonly #partsByRun = new Map<string, Map<number, Buffer>>();

  constructor(request: Request, parcels: readonly Parcel[]) {
    this.request = request;
    this.#parcels = parcels;
    this.reply = new Promise((resolve, reject) => {
      this.#succeed = resolve;
      this.fail = reject;
    });
  }

  /** The pieces that the job refers to, by hash. */
  get pieces(): [string, Buffer][] {
    return this.#parcels.flatMap((parcel) => [...parcel.pieces]);
  }

  /** Takes a piece of a reply. The first run whose pieces are all in gives the reply. */
  addPart({ run, index, count }: NonNullable<Notice['part']>, bytes: Buffer): void {
    const parts = cached(this.#partsByRun, run, () => new Map<number, Buffer>());
    parts.set(index, bytes);
    if (parts.size === count) {
      this.jobId = undefined;
      this.#succeed(Buffer.concat(Array.from({ length: count }, (_, i) => parts.get(i) as Buffer)));
    }
  }
}
