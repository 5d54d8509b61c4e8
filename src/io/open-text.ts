import { gunzip } from '#files';
import { messageOf, MltsError, throwIfAborted } from '../support/errors.js';
import { ByteQueue } from './byte-queue.js';
import { isReadInPlace, markedEncoding, transcode } from './decode.js';
import { checkTextSize, MAX_INFLATION } from './limits.js';

/** What {@link openText} needs to know. */
export interface TextOptions {
  readonly encoding?: string;
  readonly maxBytes?: number;
  readonly signal?: AbortSignal;
}

/** A file's text, as bytes in which ASCII stands for itself. */
export interface OpenText {
  readonly queue: ByteQueue;
  /** Undefined if the file does not say, and the first cell beyond ASCII must tell. */
  readonly encoding: string | undefined;
  /** Whether these are the file's own bytes, so that a position in them is one in the file. */
  readonly isPlain: boolean;
}

const SIGNATURE_BYTES = 512;

async function* inflate(packed: ByteQueue, { maxBytes }: TextOptions): AsyncGenerator<Uint8Array> {
  let size = 0;
  try {
    for await (const piece of gunzip(packed.rest())) {
      size += piece.length;
      const most = Math.max(MAX_INFLATION.bytes, MAX_INFLATION.ratio * packed.offset);
      if (maxBytes === undefined && size > most) {
        const message =
          `The gzip file unpacks to more than ${MAX_INFLATION.ratio} times its size. ` +
          `If that is right, pass maxBytes with the size that you allow.`;
        throw new MltsError('LIMIT_EXCEEDED', message);
      }
      yield piece;
    }
  } catch (cause) {
    const message = `The gzip file is damaged or cut short (${messageOf(cause)}). Fetch it again.`;
    throw cause instanceof MltsError ? cause : new MltsError('INVALID_FILE', message, { cause });
  }
}

async function* limited(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  maxBytes: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const piece of pieces) {
    throwIfAborted(signal);
    size += piece.length;
    checkTextSize(size, maxBytes);
    yield piece;
  }
}

function isGzip([first, second]: Uint8Array): boolean {
  return first === 0x1f && second === 0x8b;
}

/** The encoding of the file that starts with `head`, if its own bytes can be cut into cells. */
export function plainText(
  head: Uint8Array,
  options: TextOptions,
): Pick<OpenText, 'encoding'> | undefined {
  const encoding = markedEncoding(head.subarray(0, SIGNATURE_BYTES), options.encoding);
  const isPlain = !isGzip(head) && isReadInPlace(encoding);
  return isPlain ? { encoding } : undefined;
}

/** Undoes gzip and UTF-16. The caller closes the queue. `ceiling` applies without `maxBytes`. */
export async function openText(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: TextOptions,
  ceiling = Infinity,
): Promise<OpenText> {
  const maxBytes = Math.min(options.maxBytes ?? Infinity, ceiling);
  const queueOf = (source: typeof pieces): ByteQueue =>
    new ByteQueue(limited(source, maxBytes, options.signal));
  const file = queueOf(pieces);
  const unpacked = isGzip(await file.peek(2)) ? queueOf(inflate(file, options)) : file;
  const encoding = markedEncoding(await unpacked.peek(SIGNATURE_BYTES), options.encoding);
  if (isReadInPlace(encoding)) {
    return { queue: unpacked, encoding, isPlain: unpacked === file };
  }
  const queue = queueOf(transcode(unpacked.rest(), encoding));
  return { queue, encoding: 'utf-8', isPlain: false };
}
