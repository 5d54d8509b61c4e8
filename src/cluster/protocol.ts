// What clients and workers put in Redis. A worker of any version must be able to refuse a job of any
// other, so the keys, a request's first three fields and a notice's `refusal` never change.

/** The BullMQ queue within a cluster's prefix. */
export const QUEUE = 'jobs';

/** The most bytes that one value in Redis holds. */
export const PIECE_BYTES = 1 << 20;

/** How long a client's lists outlive its last sign of life. */
export const CLIENT_EXPIRY_MS = 60_000;

/** How often a job is run, if its worker or thread dies, before it fails. */
export const MAX_RUNS = 3;

/** The names of one cluster's keys. */
export class Keys {
  readonly prefix: string;
  /** A hash: the description of each worker. */
  readonly workers: string;

  constructor(name: string) {
    this.prefix = `mlts:${name}`;
    this.workers = `${this.prefix}:workers`;
  }

  /** A set: the ids of the jobs whose replies the client waits for. */
  wanted(client: string): string {
    return `${this.prefix}:client:${client}:wanted`;
  }

  /** A list: notices for the client. */
  inbox(client: string): string {
    return `${this.prefix}:client:${client}:inbox`;
  }

  /** A piece of data. Each client has its own copy, and so can delete it without asking others. */
  piece(client: string, hash: string): string {
    return `${this.prefix}:client:${client}:piece:${hash}`;
  }
}

/** A value as the hashes of its pieces, in order. */
export type Reference = readonly string[];

/** The data of a BullMQ job. */
export interface Request {
  readonly version: string;
  readonly client: string;
  readonly id: string;
  readonly job: Reference;
  /** A small item comes along, in base 64. */
  readonly item: Reference | string;
}

/** What a worker tells a client about the job `id`. */
export interface Notice {
  readonly id: string;
  /** Why there will be no reply. */
  readonly refusal?: string;
  /** Pieces that neither the worker nor Redis has. The client sends them, and the job again. */
  readonly missing?: readonly string[];
  /** Which piece of a reply follows. A job may run twice, and the pieces of two runs must not mix. */
  readonly part?: { readonly run: string; readonly index: number; readonly count: number };
}

/** A notice as a line of JSON, and then the bytes that go with it. */
export function writeNotice(notice: Notice, bytes: Uint8Array = new Uint8Array()): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(notice)}\n`), bytes]);
}

/** The inverse of {@link writeNotice}. */
export function readNotice(message: Buffer): [Notice, Buffer] {
  const end = message.indexOf('\n');
  return [JSON.parse(message.toString('utf8', 0, end)) as Notice, message.subarray(end + 1)];
}

/** `bytes` in pieces of at most {@link PIECE_BYTES}, without a copy. */
export function cut(bytes: Uint8Array): Buffer[] {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = Math.ceil(whole.length / PIECE_BYTES);
  return Array.from({ length }, (_, i) => whole.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES));
}

/** Why a worker will not run a client's jobs. */
export function versionRefusal(worker: { host: string; version: string }, wanted: string): string {
  return (
    `The worker on ${worker.host} has mlts ${worker.version}, and refuses jobs of mlts ${wanted}. ` +
    `Install one version everywhere, or give each version a cluster name of its own.`
  );
}
