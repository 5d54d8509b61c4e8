import { createHash } from 'node:crypto';
import { mapArrays } from '../execution/threads/share.js';
import { writeTree } from '../persistence/write-tree.js';
import type { Packed } from '../support/packing.js';
import { cached, type TypedArray } from '../support/values.js';
import { cut, type Reference } from './protocol.js';

/** A smaller array is not worth a key of its own. */
const OWN_PIECES_FROM_BYTES = 4096;

/** An item up to this size travels inside its job. */
const INLINE_BYTES = 16_384;

/** The name of a piece. */
export function hashOf(piece: Uint8Array): string {
  return createHash('sha256').update(piece).digest('base64url');
}

/**
 * A packed value, cut into pieces that are named by their content. Each large array has pieces of its
 * own and stands in the tree as `{ $pieces }`, so jobs with other folds or models share the columns.
 */
export class Parcel {
  readonly pieces = new Map<string, Buffer>();
  readonly #tree: Uint8Array;
  #reference: Reference | undefined;

  constructor(packed: Packed) {
    const stubs = new Map<TypedArray, object>();
    const stub = (array: TypedArray): unknown =>
      array.byteLength < OWN_PIECES_FROM_BYTES
        ? array
        : cached(stubs, array, () => ({ $pieces: this.#add(writeTree(array)) }));
    this.#tree = writeTree(mapArrays(packed, stub));
  }

  /** The tree, by its pieces. */
  reference(): Reference {
    this.#reference ??= this.#add(this.#tree);
    return this.#reference;
  }

  /** The tree itself if it is small. */
  inlineOrReference(): Reference | string {
    const isSmall = this.#tree.length <= INLINE_BYTES;
    return isSmall ? Buffer.from(this.#tree).toString('base64') : this.reference();
  }

  #add(bytes: Uint8Array): Reference {
    return cut(bytes).map((piece) => {
      const hash = hashOf(piece);
      this.pieces.set(hash, piece);
      return hash;
    });
  }
}
