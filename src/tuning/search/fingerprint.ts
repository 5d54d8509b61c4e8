import { structInfoOf } from '../../core/struct-info.js';
import { codecOf } from '../../support/codec.js';
import { isDate, isPlainObject, isTypedArray } from '../../support/values.js';

/** Two multiply-and-rotate lanes of 32 bits. It tells accidents apart; it is no defence against forgery. */
class Hash {
  #a = 0x243f6a88;
  #b = 0x13198a2e;

  addBytes(bytes: Uint8Array): void {
    let [a, b] = [this.#a ^ bytes.length, this.#b];
    for (let i = 0; i < bytes.length; i++) {
      a = Math.imul(((a << 13) | (a >>> 19)) ^ bytes[i], 0x9e3779b1);
      b = Math.imul(((b << 17) | (b >>> 15)) + bytes[i] + 1, 0x85ebca6b);
    }
    [this.#a, this.#b] = [a, b];
  }

  addText(text: string): void {
    this.addBytes(new TextEncoder().encode(text));
  }

  toString(): string {
    return [this.#a, this.#b].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
  }
}

/** The fields that bear on results. Of a foreign object, only its plain settings can be trusted to. */
function fieldsThatCount(value: object): [string, unknown][] {
  const info = structInfoOf(value);
  const fields = Object.entries(value);
  if (info) {
    return fields.filter(([key]) => info.params[key]?.kind !== 'acceleration');
  }
  const isData = Array.isArray(value) || isPlainObject(value);
  return isData ? fields : fields.filter(([, field]) => Object(field) !== field);
}

function add(hash: Hash, value: unknown): void {
  const codec = structInfoOf(value) ? undefined : codecOf(value);
  if (isTypedArray(value)) {
    hash.addBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  } else if (codec) {
    add(hash, [codec.id, codec.pack(value)]);
  } else if (isDate(value)) {
    hash.addText(`date ${value.getTime()}`);
  } else if (typeof value !== 'object' || value === null) {
    // A function counts by its text, and a user's measure by its name and options.
    hash.addText(`${typeof value} ${String(value)}`);
  } else {
    const fields = fieldsThatCount(value);
    hash.addText(`${value.constructor?.name} ${fields.length}`);
    for (const [key, field] of fields) {
      hash.addText(key);
      add(hash, field);
    }
  }
}

/** Sixteen characters that are the same for equal content, in any thread or process. */
export function fingerprintOf(value: unknown): string {
  const hash = new Hash();
  add(hash, value);
  return String(hash);
}
