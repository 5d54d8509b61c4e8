import { readBytes } from '#files';
import { chunksOf, joinChunks, type SizeCheck } from '../support/chunks.js';
import { messageOf, MltsError, throwIfAborted } from '../support/errors.js';
import { invalidOption } from '../support/options.js';

/** A path (Node only), a URL, a `Blob` or `File`, or the bytes themselves. */
export type FileSource =
  | string
  | { readonly href: string }
  | { arrayBuffer(): Promise<ArrayBuffer>; readonly size: number }
  | ArrayBufferLike
  | ArrayBufferView;

const URL_SCHEME = /^(https?:\/\/|file:|data:|blob:)/i;

async function download(
  url: URL,
  signal?: AbortSignal,
  checkSize?: SizeCheck,
): Promise<Uint8Array> {
  const response = await fetch(url, { signal });
  if (!response.ok) {
    await response.body?.cancel();
    throw new Error(`the server answered ${response.status} ${response.statusText}.`);
  }
  if (checkSize && response.body) {
    return joinChunks(chunksOf(response.body), checkSize);
  }
  return new Uint8Array(await response.arrayBuffer());
}

async function readUrl(
  href: string,
  signal?: AbortSignal,
  checkSize?: SizeCheck,
): Promise<Uint8Array> {
  try {
    const url = new URL(href);
    return await (url.protocol === 'file:' ? readBytes : download)(url, signal, checkSize);
  } catch (cause) {
    throwIfAborted(signal);
    if (cause instanceof MltsError) {
      throw cause;
    }
    // Passwords and tokens must not end up in logs.
    const redact = (text: string): string => text.replace(/(?<=\/\/)[^/\s]*@|\?\S*/g, '');
    const message = `Cannot read '${redact(href).slice(0, 200)}': ${redact(messageOf(cause))}`;
    throw new MltsError('IO_FAILED', message, { cause });
  }
}

/** All bytes of `source`. Bytes that are passed in are not copied. */
export async function bytesOf(
  owner: string,
  source: FileSource,
  signal?: AbortSignal,
  checkSize?: SizeCheck,
): Promise<Uint8Array> {
  throwIfAborted(signal);
  if (typeof source === 'string') {
    return (URL_SCHEME.test(source) ? readUrl : readBytes)(source, signal, checkSize);
  }
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (typeof source === 'object' && source !== null) {
    if ('href' in source) {
      return readUrl(source.href, signal, checkSize);
    }
    if ('arrayBuffer' in source) {
      checkSize?.(source.size);
      return new Uint8Array(await source.arrayBuffer());
    }
    if ('byteLength' in source) {
      return new Uint8Array(source);
    }
  }
  throw invalidOption(owner, 'the source', 'a path, a URL, a Blob or bytes', source);
}
