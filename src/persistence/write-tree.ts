import { isTypedArray, type TypedArray } from '../support/values.js';
import { ELEMENT_TYPES, MAX_DIGITS, swapIfBigEndian, Tag, tooLarge } from './format.js';

const LONE_SURROGATE = /\p{Surrogate}/u;

class TreeWriter {
  #bytes = new Uint8Array(4096);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;
  readonly #strings = new Map<string, number>();
  readonly #encoder = new TextEncoder();

  get written(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  write(value: unknown): void {
    if (typeof value === 'number') {
      this.#byte(Tag.number);
      this.#float64(this.#reserve(8), value);
    } else if (typeof value === 'string') {
      this.#string(value);
    } else if (typeof value === 'bigint') {
      this.#bigint(value);
    } else if (typeof value === 'boolean') {
      this.#byte(value ? Tag.true : Tag.false);
    } else if (value === undefined || value === null) {
      this.#byte(value === null ? Tag.null : Tag.undefined);
    } else if (isTypedArray(value)) {
      this.#typedArray(value);
    } else if (Array.isArray(value)) {
      this.#counted(Tag.array, value.length);
      value.forEach((item) => this.write(item));
    } else {
      const fields = Object.entries(value);
      this.#counted(Tag.object, fields.length);
      for (const [key, item] of fields) {
        this.#string(key);
        this.write(item);
      }
    }
  }

  /** Makes room for `count` bytes, and gives their position. */
  #reserve(count: number): number {
    const start = this.#length;
    this.#length += count;
    if (this.#length > this.#bytes.length) {
      const larger = new Uint8Array(Math.ceil(1.5 * this.#length));
      larger.set(this.#bytes.subarray(0, start));
      this.#bytes = larger;
      this.#view = new DataView(larger.buffer);
    }
    return start;
  }

  #byte(byte: number): void {
    const at = this.#reserve(1);
    this.#bytes[at] = byte;
  }

  #append(bytes: Uint8Array): number {
    const at = this.#reserve(bytes.length);
    this.#bytes.set(bytes, at);
    return at;
  }

  #counted(lead: number, count: number): void {
    this.#byte(lead);
    let rest = count;
    while (rest >= 0x80) {
      this.#byte(0x80 | (rest % 0x80));
      rest = Math.floor(rest / 0x80);
    }
    this.#byte(rest);
  }

  /** NaN has many bit patterns, and equal fits must give equal bytes. */
  #float64(at: number, value: number): void {
    if (Number.isNaN(value)) {
      this.#view.setBigUint64(at, 0x7ff8_0000_0000_0000n, true);
    } else {
      this.#view.setFloat64(at, value, true);
    }
  }

  #bigint(value: bigint): void {
    const digits = this.#encoder.encode(String(value));
    if (digits.length > MAX_DIGITS) {
      throw tooLarge(`it holds a bigint of more than ${MAX_DIGITS} digits`);
    }
    this.#counted(Tag.bigint, digits.length);
    this.#append(digits);
  }

  #string(text: string): void {
    const index = this.#strings.get(text);
    if (index !== undefined) {
      this.#counted(Tag.repeatedString, index);
      return;
    }
    this.#strings.set(text, this.#strings.size);
    if (!LONE_SURROGATE.test(text)) {
      const encoded = this.#encoder.encode(text);
      this.#counted(Tag.utf8, encoded.length);
      this.#append(encoded);
      return;
    }
    this.#counted(Tag.utf16, text.length);
    const at = this.#reserve(2 * text.length);
    for (let i = 0; i < text.length; i++) {
      this.#view.setUint16(at + 2 * i, text.charCodeAt(i), true);
    }
  }

  #typedArray(array: TypedArray): void {
    const type = array[Symbol.toStringTag];
    const width = array.BYTES_PER_ELEMENT;
    this.#byte(Tag.typedArray);
    this.#counted(ELEMENT_TYPES.indexOf(type), array.length);
    const at = this.#append(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    swapIfBigEndian(this.#bytes.subarray(at, this.#length), width);
    if (type.startsWith('Float')) {
      this.#unifyNaNs(array, at);
    }
  }

  #unifyNaNs(array: TypedArray, at: number): void {
    for (let i = 0; i < array.length; i++) {
      if (!Number.isNaN(array[i])) {
        continue;
      }
      if (array.BYTES_PER_ELEMENT === 8) {
        this.#float64(at + 8 * i, NaN);
      } else {
        this.#view.setUint32(at + 4 * i, 0x7fc0_0000, true);
      }
    }
  }
}

/** The bytes of a tree of primitives, arrays, objects and typed arrays. */
export function writeTree(tree: unknown): Uint8Array {
  const writer = new TreeWriter();
  writer.write(tree);
  return writer.written;
}
