import { concatenate } from './values.js';

/** Throws if this many bytes are too many. Readers call it as soon as they know of them. */
export type SizeCheck = (nBytes: number) => void;

/** A file's real path, its size in bytes, and when it was last changed. */
export interface FileStamp {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
}

/** These bytes, one after another, in a new array. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  return concatenate(Uint8Array, pieces);
}

/** The chunks of a stream of unknown length, joined. */
export async function joinChunks(
  chunks: AsyncIterable<Uint8Array>,
  checkSize: SizeCheck,
): Promise<Uint8Array> {
  const kept: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkSize(size);
    kept.push(chunk);
  }
  return joinBytes(kept);
}

/** The chunks of a web stream, which not every browser can iterate by itself. */
export async function* chunksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      yield next.value;
    }
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}
