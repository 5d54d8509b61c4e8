/** Throws if this many bytes are too many. Readers call it as soon as they know of them. */
export type SizeCheck = (nBytes: number) => void;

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
  const joined = new Uint8Array(size);
  let offset = 0;
  for (const chunk of kept) {
    joined.set(chunk, offset);
    offset += chunk.length;
  }
  return joined;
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
