import { shareArrays } from '../execution/threads/share.js';
import { readTree } from '../persistence/read-tree.js';
import type { Packed } from '../support/packing.js';
import { isTypedArray } from '../support/values.js';
import { hashOf } from './parcel.js';
import type { Reference } from './protocol.js';

/** As many as the threads keep unpacked. */
const JOBS_KEPT = 2;
const VALUES_AT_ONCE = 16;

/** Reads a piece from Redis. */
export type Fetch = (hash: string) => Promise<Buffer | null>;

/** Thrown for pieces that Redis does not have, or no longer. */
export class MissingPieces extends Error {
  readonly hashes: readonly string[];

  constructor(hashes: readonly string[]) {
    super();
    this.hashes = hashes;
  }
}

/** Keeps the entries that were last used, up to a total size. */
class Recent<Value> {
  readonly #entries = new Map<string, { value: Value; size: number }>();
  readonly #capacity: number;
  #size = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(key: string): Value | undefined {
    const entry = this.#entries.get(key);
    if (entry) {
      this.#entries.delete(key);
      this.#entries.set(key, entry);
    }
    return entry?.value;
  }

  set(key: string, value: Value, size: number): void {
    this.#size += size - (this.#entries.get(key)?.size ?? 0);
    this.#entries.set(key, { value, size });
    for (const [oldest, entry] of this.#entries) {
      if (this.#size <= this.#capacity) {
        break;
      }
      this.#entries.delete(oldest);
      this.#size -= entry.size;
    }
  }
}

/** `tree` with each `{ $pieces }` replaced. */
function mapStubs(tree: unknown, replace: (reference: Reference) => unknown): unknown {
  if (typeof tree !== 'object' || tree === null || isTypedArray(tree)) {
    return tree;
  }
  if (Array.isArray(tree)) {
    return tree.map((item) => mapStubs(item, replace));
  }
  if ('$pieces' in tree) {
    return replace(tree.$pieces as Reference);
  }
  const fields = Object.entries(tree);
  return Object.fromEntries(fields.map(([key, item]) => [key, mapStubs(item, replace)]));
}

/** A worker's way to the data of its jobs: from its cache, or else from Redis. */
export class Downloads {
  readonly #values: Recent<unknown>;
  readonly #jobs = new Recent<Packed>(JOBS_KEPT);
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(cacheBytes: number) {
    this.#values = new Recent(cacheBytes);
  }

  /** The same object for the same content, so that the threads unpack it once. */
  job(reference: Reference, fetch: Fetch): Packed | Promise<Packed> {
    const key = reference.join();
    const load = async (): Promise<Packed> => {
      const job = this.#jobs.get(key) ?? (await this.item(reference, fetch));
      this.#jobs.set(key, job, 1);
      return job;
    };
    const known = this.#jobs.get(key);
    if (known) {
      return known;
    }
    // One at a time, so that jobs that arrive together share one download.
    const loaded = this.#lastTurn.then(load);
    this.#lastTurn = loaded.catch(() => undefined);
    return loaded;
  }

  /** The inverse of a `Parcel`. */
  async item(source: Reference | string, fetch: Fetch): Promise<Packed> {
    const tree =
      typeof source === 'string'
        ? readTree(Buffer.from(source, 'base64'))
        : await this.#value(source, fetch);
    const references = new Map<string, Reference>();
    mapStubs(tree, (reference) => references.set(reference.join(), reference));
    const arrays = await this.#allValues([...references.values()], fetch);
    return mapStubs(tree, (reference) => arrays.get(reference.join())) as Packed;
  }

  /** Goes on after a missing piece, so that the client hears of them all at once. */
  async #allValues(references: Reference[], fetch: Fetch): Promise<Map<string, unknown>> {
    const values = new Map<string, unknown>();
    const missing: (readonly string[])[] = [];
    const load = async (reference: Reference): Promise<void> => {
      try {
        values.set(reference.join(), await this.#value(reference, fetch));
      } catch (error) {
        if (!(error instanceof MissingPieces)) {
          throw error;
        }
        missing.push(error.hashes);
      }
    };
    while (references.length > 0) {
      await Promise.all(references.splice(-VALUES_AT_ONCE).map(load));
    }
    if (missing.length > 0) {
      throw new MissingPieces(missing.flat());
    }
    return values;
  }

  async #value(reference: Reference, fetch: Fetch): Promise<unknown> {
    const known = this.#values.get(reference.join());
    if (known) {
      return known;
    }
    const pieces: Buffer[] = [];
    for (const hash of reference) {
      const piece = await fetch(hash);
      // The cache serves all clients, so it takes nothing under a name that is not its own.
      if (!piece || hashOf(piece) !== hash) {
        throw new MissingPieces(reference);
      }
      pieces.push(piece);
    }
    const bytes = Buffer.concat(pieces);
    const { root } = await shareArrays({ parts: [], root: readTree(bytes) });
    this.#values.set(reference.join(), root, bytes.length);
    return root;
  }
}
