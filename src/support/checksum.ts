const ODD_MULTIPLIER = 0x9e3779b1;
/** Four words go to two hashes in a step, so that one multiplies while the other waits. */
const STRIDE = 16;

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, ODD_MULTIPLIER);
  return product ^ (product >>> 15);
}

/** A quick hash of the bytes of an array, which tells whether they have changed by accident. */
export function checksumOf({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
  // No view can be made of a buffer that has been transferred.
  if (byteLength === 0) {
    return 0;
  }
  const view = new DataView(buffer, byteOffset, byteLength);
  let a = byteLength | 0;
  let b = 0;
  let at = 0;
  for (const last = byteLength - STRIDE; at <= last; at += STRIDE) {
    a = (mixed(a, view.getInt32(at + 4, true)) + view.getInt32(at, true)) | 0;
    b = (mixed(b, view.getInt32(at + 12, true)) + view.getInt32(at + 8, true)) | 0;
  }
  for (; at < byteLength; at++) {
    a = mixed(a, view.getUint8(at));
  }
  return mixed(mixed(0, a), b);
}
