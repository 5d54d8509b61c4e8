import type { Packed } from '../../support/packing.js';
import { cached, isTypedArray, type TypedArray, viewLike } from '../../support/values.js';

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

function isShared(array: TypedArray): boolean {
  return array.buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
}

/** `packed` with its typed arrays copied to one block of shared memory, which all threads read. */
export function shareArrays(packed: Packed): Packed {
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
  const copy = (array: TypedArray): TypedArray => {
    const view = viewLike(array, memory, offsets.get(array) as number);
    view.set(array as never);
    return view;
  };
  return mapArrays(packed, (array) =>
    isShared(array) ? array : cached(copies, array, () => copy(array)),
  ) as Packed;
}
