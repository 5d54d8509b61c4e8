import { joinBytes } from '../support/chunks.js';

const PIECE_BYTES = 1 << 20;

/** A stream of bytes whose start can be looked at before it is taken. */
export class ByteQueue {
  /** How many bytes have been taken. */
  offset = 0;
  readonly #source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #ahead: Uint8Array = new Uint8Array(0);

  constructor(source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>) {
    this.#source = source;
  }

  /** The next `count` bytes. There are fewer only at the end of the stream. */
  async peek(count: number): Promise<Uint8Array> {
    const pieces = this.#ahead.length > 0 ? [this.#ahead] : [];
    let size = this.#ahead.length;
    while (size < count) {
      const next = await this.#source.next();
      if (next.done) {
        break;
      }
      pieces.push(next.value);
      size += next.value.length;
    }
    this.#ahead = pieces.length === 1 ? pieces[0] : joinBytes(pieces);
    // Always the same class, never a Buffer, so that hot loops see one kind of array.
    return new Uint8Array(this.#ahead.buffer, this.#ahead.byteOffset, Math.min(size, count));
  }

  /** Takes bytes that have been looked at. */
  skip(count: number): void {
    this.#ahead = this.#ahead.subarray(count);
    this.offset += count;
  }

  /** Takes all that is left, in small pieces. */
  async *rest(): AsyncGenerator<Uint8Array> {
    try {
      while ((await this.peek(1)).length > 0) {
        const piece = this.#ahead.subarray(0, PIECE_BYTES);
        this.skip(piece.length);
        yield piece;
      }
    } finally {
      await this.close();
    }
  }

  /** Lets go of the file or connection. */
  async close(): Promise<void> {
    await this.#source.return?.();
  }
}
