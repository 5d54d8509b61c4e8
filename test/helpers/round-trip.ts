import { findCodec } from '../../src/registry/find-codec.js';
import { pack, unpackValue } from '../../src/support/packing.js';

/** `value` as a worker thread would receive it. */
export async function roundTrip<T>(value: T) {
  return (await unpackValue(structuredClone(pack(value)), findCodec)) as T;
}
