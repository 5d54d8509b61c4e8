// These tests avoid `instanceof`: under Jest, values from Node itself belong to another realm.

/** Any typed array. */
export type TypedArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | BigInt64Array
  | BigUint64Array;

interface TypedArrayType {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): TypedArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** The typed array constructors by name. */
export const typedArrayTypes: Readonly<Record<string, TypedArrayType>> = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  BigInt64Array,
  BigUint64Array,
};

/** Whether `value` is a typed array. */
export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && 'length' in value;
}

/** Whether `value` is a `Float64Array`. */
export function isFloat64Array(value: unknown): value is Float64Array {
  return isTypedArray(value) && value[Symbol.toStringTag] === 'Float64Array';
}

/** Whether `array` lies in memory that threads share. */
export function isShared(array: TypedArray): boolean {
  return array.buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
}

/** A typed array of the type and length of `model`, on the given memory. */
export function viewLike<T extends TypedArray>(
  model: T,
  buffer: ArrayBufferLike,
  byteOffset: number,
): T {
  return new typedArrayTypes[model[Symbol.toStringTag]](buffer, byteOffset, model.length) as T;
}

/** The parts one after another, in a new array of this type. */
export function concatenate<T extends Float64Array | Int32Array | Uint8Array>(
  type: new (length: number) => T,
  parts: readonly ArrayLike<number>[],
): T {
  const whole = new type(parts.reduce((length, part) => length + part.length, 0));
  let start = 0;
  for (const part of parts) {
    whole.set(part, start);
    start += part.length;
  }
  return whole;
}

/** Whether `value` is a `Date`. */
export function isDate(value: unknown): value is Date {
  return typeof value === 'object' && Object.prototype.toString.call(value) === '[object Date]';
}

/** Whether `value` is an object literal, or an object with no prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) {
    return false;
  }
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether `value` stands for a missing value: `null`, `undefined`, `NaN` or an invalid date. */
export function isMissing(value: unknown): boolean {
  if (typeof value === 'number') {
    return Number.isNaN(value);
  }
  return value === null || value === undefined || (isDate(value) && Number.isNaN(value.getTime()));
}

/** Whether two lists hold the same items in the same order. */
export function sameItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a === b) {
    return true;
  }
  if (a.length !== b.length) {
    return false;
  }
  for (let i = 0; i < a.length; i++) {
    if (a[i] !== b[i] && !Object.is(a[i], b[i])) {
      return false;
    }
  }
  return true;
}

/** The value kept under `key`, made by `make` on first use. */
export function cached<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = cache.get(key);
  if (value === undefined) {
    value = make();
    cache.set(key, value);
  }
  return value;
}
