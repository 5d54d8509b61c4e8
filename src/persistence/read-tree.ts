import { type TypedArray, typedArrayTypes } from '../support/values.js';
import {
  ELEMENT_TYPES,
  malformed,
  MAX_DEPTH,
  MAX_DIGITS,
  MAX_VALUES,
  swapIfBigEndian,
  Tag,
} from './format.js';

const CONSTANTS = [undefined, null, false, true];
const MAX_COUNT_BYTES = 5;

class TreeReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #strings: string[] = [];
  readonly #decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  #position = 0;
  #nValues = 1;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.#bytes.length - this.#position;
  }

  read(depth: number): unknown {
    if (depth > MAX_DEPTH) {
      throw malformed(`it nests deeper than ${MAX_DEPTH} levels`);
    }
    const tag = this.#byte();
    switch (tag) {
      case Tag.number:
        return this.#view.getFloat64(this.#skip(8), true);
      case Tag.bigint:
        return this.#bigint();
      case Tag.array:
        return Array.from({ length: this.#nItems() }, () => this.read(depth + 1));
      case Tag.object:
        return this.#object(depth);
      case Tag.typedArray:
        return this.#typedArray();
      default:
        return tag < CONSTANTS.length ? CONSTANTS[tag] : this.#string(tag);
    }
  }

  #require(count: number): void {
    if (count > this.remaining) {
      throw malformed('a value runs past its end');
    }
  }

  /** Moves past `count` bytes, and gives their position. */
  #skip(count: number): number {
    this.#require(count);
    this.#position += count;
    return this.#position - count;
  }

  #byte(): number {
    return this.#bytes[this.#skip(1)];
  }

  #take(count: number): Uint8Array {
    return this.#bytes.subarray(this.#skip(count), this.#position);
  }

  #count(): number {
    let count = 0;
    for (let i = 0; i < MAX_COUNT_BYTES; i++) {
      const byte = this.#byte();
      count += (byte & 0x7f) * 0x80 ** i;
      if (byte < 0x80) {
        return count;
      }
    }
    throw malformed('a count is too long');
  }

  /** The size of an array or object, checked before any room is made for it. */
  #nItems(): number {
    const count = this.#count();
    this.#require(count);
    this.#nValues += count;
    if (this.#nValues > MAX_VALUES) {
      throw malformed(`it holds more than ${MAX_VALUES} values`);
    }
    return count;
  }

  #utf8(): string {
    const bytes = this.#take(this.#count());
    try {
      return this.#decoder.decode(bytes);
    } catch {
      throw malformed('a string is not UTF-8');
    }
  }

  #utf16(): string {
    const length = this.#count();
    const start = this.#skip(2 * length);
    const blocks: string[] = [];
    for (let from = 0; from < length; from += 4096) {
      const unitAt = (_: unknown, i: number): number =>
        this.#view.getUint16(start + 2 * (from + i), true);
      const units = Array.from({ length: Math.min(4096, length - from) }, unitAt);
      blocks.push(String.fromCharCode(...units));
    }
    return blocks.join('');
  }

  #string(tag: number): string {
    if (tag === Tag.repeatedString) {
      const index = this.#count();
      if (index >= this.#strings.length) {
        throw malformed('it repeats a string that it does not hold');
      }
      return this.#strings[index];
    }
    if (tag !== Tag.utf8 && tag !== Tag.utf16) {
      throw malformed(`the tag ${tag} is out of place`);
    }
    const text = tag === Tag.utf8 ? this.#utf8() : this.#utf16();
    this.#strings.push(text);
    return text;
  }

  #bigint(): bigint {
    const digits = this.#utf8();
    if (digits.length > MAX_DIGITS || !/^-?\d+$/.test(digits)) {
      throw malformed(`a bigint is not a number of at most ${MAX_DIGITS} digits`);
    }
    return BigInt(digits);
  }

  #object(depth: number): object {
    const fields = new Map<string, unknown>();
    for (let left = this.#nItems(); left > 0; left--) {
      const key = this.#string(this.#byte());
      if (fields.has(key)) {
        throw malformed('an object has the same key twice');
      }
      fields.set(key, this.read(depth + 1));
    }
    // Unlike assignment, this makes `__proto__` an ordinary key.
    return Object.fromEntries(fields);
  }

  #typedArray(): TypedArray {
    const name = ELEMENT_TYPES.at(this.#byte());
    if (name === undefined) {
      throw malformed('a typed array is of no known type');
    }
    const type = typedArrayTypes[name];
    const length = this.#count();
    // The copy is aligned, and is not at the mercy of the caller's bytes.
    const copy = new Uint8Array(this.#take(length * type.BYTES_PER_ELEMENT));
    swapIfBigEndian(copy, type.BYTES_PER_ELEMENT);
    return new type(copy.buffer, 0, length);
  }
}

/** The inverse of `writeTree`. Bytes that it could not have written are an `INVALID_FILE` error. */
export function readTree(bytes: Uint8Array): unknown {
  const reader = new TreeReader(bytes);
  const tree = reader.read(0);
  if (reader.remaining > 0) {
    throw malformed('bytes follow its end');
  }
  return tree;
}
