import { type Codec, codecOf } from './codec.js';
import { MltsError } from './errors.js';
import { formatValue } from './format.js';
import { isDate, isPlainObject, isTypedArray, viewLike } from './values.js';

/**
 * A value as a tree of primitives, arrays, objects and typed arrays. Each part that has a codec is
 * listed once in `parts`, after the parts it holds, and stands in the tree as `{ $part: index }`.
 * Dates stand as `{ $date: milliseconds }`. Keys that start with `$` or `__` gain a leading `$.`.
 */
export interface Packed {
  readonly parts: readonly { readonly codec: string; readonly state: unknown }[];
  readonly root: unknown;
}

/** What {@link pack} can be told. */
export interface PackOptions {
  /** Whether the reader will know this codec. By default it knows all. */
  accepts?(codec: Codec): boolean;
  /** Stands in for a function or an object with no codec. By default these are refused. */
  replace?(value: object, path: readonly string[]): unknown;
}

const KEY_ESCAPE = '$.';

function escapeKey(key: string): string {
  return key.startsWith('$') || key.startsWith('__') ? KEY_ESCAPE + key : key;
}

function unescapeKey(key: string): string {
  return key.startsWith(KEY_ESCAPE) ? key.slice(KEY_ESCAPE.length) : key;
}

/** The error for a value at `path` that cannot leave this thread. */
export function notPortable(value: unknown, path: readonly string[]): MltsError {
  const place = path.length > 0 ? `'${path.join('.')}'` : 'The value';
  return new MltsError('NOT_PORTABLE', `${place} is ${formatValue(value)}, which is not data.`);
}

class Packer {
  readonly parts: { codec: string; state: unknown }[] = [];
  readonly #indexOfPart = new Map<object, number>();
  readonly #open = new Set<object>();
  readonly #path: string[] = [];
  readonly #options: PackOptions;

  constructor(options: PackOptions) {
    this.#options = options;
  }

  visit(value: unknown): unknown {
    if (typeof value === 'symbol') {
      throw notPortable(value, this.#path);
    }
    if (Object(value) !== value || isTypedArray(value)) {
      return value;
    }
    if (this.#open.has(value as object)) {
      throw new MltsError('NOT_PORTABLE', `'${this.#path.join('.')}' holds itself.`);
    }
    this.#open.add(value as object);
    const tree = this.#visitObject(value as object);
    this.#open.delete(value as object);
    return tree;
  }

  #visitObject(value: object): unknown {
    const codec = codecOf(value);
    if (codec && (this.#options.accepts?.(codec) ?? true)) {
      return { $part: this.#indexOfPart.get(value) ?? this.#addPart(value, codec) };
    }
    if (Array.isArray(value)) {
      return Array.from(value, (item: unknown, i) => this.#visitChild(i, item));
    }
    if (isDate(value)) {
      return { $date: value.getTime() };
    }
    if (!codec && isPlainObject(value)) {
      const keys = Object.keys(value);
      return Object.fromEntries(keys.map((k) => [escapeKey(k), this.#visitChild(k, value[k])]));
    }
    if (this.#options.replace) {
      return this.visit(this.#options.replace(value, [...this.#path]));
    }
    throw notPortable(value, this.#path);
  }

  #visitChild(key: string | number, child: unknown): unknown {
    if (typeof child === 'number' || typeof child === 'string') {
      return child;
    }
    this.#path.push(String(key));
    const tree = this.visit(child);
    this.#path.pop();
    return tree;
  }

  #addPart(value: object, codec: Codec): number {
    const state = this.visit(codec.pack(value));
    const index = this.parts.push({ codec: codec.id, state }) - 1;
    this.#indexOfPart.set(value, index);
    return index;
  }
}

/** Turns `value` into data. Typed arrays are not copied. */
export function pack(value: unknown, options: PackOptions = {}): Packed {
  const packer = new Packer(options);
  const root = packer.visit(value);
  return { parts: packer.parts, root };
}

function rebuild(tree: unknown, parts: readonly unknown[]): unknown {
  if (typeof tree !== 'object' || tree === null) {
    return tree;
  }
  if (isTypedArray(tree)) {
    // A fresh view belongs to this realm, wherever the message was decoded.
    return viewLike(tree, tree.buffer, tree.byteOffset);
  }
  if (Array.isArray(tree)) {
    return Array.from(tree, (item: unknown) => rebuild(item, parts));
  }
  if ('$part' in tree) {
    return partAt(parts, tree.$part);
  }
  if ('$date' in tree) {
    return new Date(tree.$date as number);
  }
  const fields = Object.entries(tree);
  return Object.fromEntries(fields.map(([key, item]) => [unescapeKey(key), rebuild(item, parts)]));
}

function partAt(parts: readonly unknown[], index: unknown): unknown {
  if (typeof index !== 'number' || !Object.hasOwn(parts, index)) {
    throw new MltsError('INVALID_FILE', `The data refers to a part that it does not hold.`);
  }
  return parts[index];
}

/** Finds a codec by its id, loading its code if need be. Throws if there is none. */
export type CodecFinder = (id: string) => Codec | Promise<Codec>;

/** The inverse of {@link pack}. */
export async function unpackValue(packed: Packed, findCodec: CodecFinder): Promise<unknown> {
  const codecs = new Map<string, Codec>();
  const parts: unknown[] = [];
  for (const { codec: id, state } of packed.parts) {
    const codec = codecs.get(id) ?? (await findCodec(id));
    codecs.set(id, codec);
    const part = codec.unpack(rebuild(state, parts));
    if (codec.ready) {
      await codec.ready(part);
    }
    parts.push(part);
  }
  return rebuild(packed.root, parts);
}
