import type { Packed } from '../../support/packing.js';
import { yieldIfDue } from '../../support/pause.js';
import { isShared, isTypedArray, type TypedArray, viewLike } from '../../support/values.js';

const ALIGNMENT = 16;

/** A copy of a packed tree with each typed array replaced. */
export function mapArrays(tree: unknown, replace: (array: TypedArray) => unknown): unknown {
  if (typeof tree !== 'object' || tree === null) {
    return tree;
  }
  if (isTypedArray(tree)) {
    return replace(tree);
  }
  if (Array.isArray(tree)) {
    return tree.map((item) => mapArrays(item, replace));
  }
  const fields = Object.entries(tree);
  return Object.fromEntries(fields.map(([key, item]) => [key, mapArrays(item, replace)]));
}

/** `packed` with its typed arrays copied to one block of shared memory, which all threads read. */
export async function shareArrays(packed: Packed): Promise<Packed> {
  const offsets = new Map<TypedArray, number>();
  let size = 0;
  mapArrays(packed, (array) => {
    if (!isShared(array) && !offsets.has(array)) {
      offsets.set(array, size);
      size += Math.ceil(array.byteLength / ALIGNMENT) * ALIGNMENT;
    }
    return array;
  });
  const memory = new SharedArrayBuffer(size);
  const copies = new Map<TypedArray, TypedArray>();
  for (const [array, offset] of offsets) {
    const copy = viewLike(array, memory, offset);
    copy.set(array as never);
    copies.set(array, copy);
    await yieldIfDue();
  }
  return mapArrays(packed, (array) => copies.get(array) ?? array) as Packed;
}

/** A smaller array is copied sooner than it is moved. */
const MIN_MOVED_BYTES = 4096;

/** A worker's reply, marked so that the pool moves its arrays to the caller. The worker loses them. */
export async function handedOver(reply: Packed): Promise<Packed> {
  const buffers = new Set<ArrayBufferLike>();
  mapArrays(reply, (array) => array.byteLength >= MIN_MOVED_BYTES && buffers.add(array.buffer));
  if (buffers.size === 0) {
    return reply;
  }
  const { Tinypool } = await import('tinypool');
  const parcel = { [Tinypool.transferableSymbol]: [...buffers], [Tinypool.valueSymbol]: reply };
  return Tinypool.move(parcel as never) as unknown as Packed;
}
