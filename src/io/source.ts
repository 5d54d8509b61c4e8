import { readBytes, readGradually, streamBytes } from '#files';
import { chunksOf, joinChunks, type SizeCheck } from '../support/chunks.js';
import { messageOf, MltsError, throwIfAborted } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { HEAD_BYTES } from './limits.js';

/** A path (Node only), a URL, a `Blob` or `File`, or the bytes themselves. */
export type FileSource =
  | string
  | { readonly href: string }
  | { arrayBuffer(): Promise<ArrayBuffer>; readonly size: number }
  | ArrayBufferLike
  | ArrayBufferView;

const URL_SCHEME = /^(https?:\/\/|file:|data:|blob:)/i;

async function* download(href: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    const response = await fetch(new URL(href), { signal });
    if (!response.ok) {
      await response.body?.cancel();
      throw new Error(`the server answered ${response.status} ${response.statusText}.`);
    }
    yield* response.body ? chunksOf(response.body) : [];
  } catch (cause) {
    throwIfAborted(signal);
    // Passwords and tokens must not end up in logs.
    const redact = (text: string): string => text.replace(/(?<=\/\/)[^/\s]*@|\?\S*/g, '');
    const message = `Cannot read '${redact(href).slice(0, 200)}': ${redact(messageOf(cause))}`;
    throw new MltsError('IO_FAILED', message, { cause });
  }
}

function hrefOf(source: FileSource): string | undefined {
  if (typeof source === 'string') {
    return URL_SCHEME.test(source) ? source : undefined;
  }
  return typeof source === 'object' && source && 'href' in source ? source.href : undefined;
}

/** The path or `file:` URL of `source`, if it is in the file system. */
export function pathOf(source: FileSource): string | URL | undefined {
  const href = hrefOf(source);
  if (href === undefined) {
    return typeof source === 'string' ? source : undefined;
  }
  return /^file:/i.test(href) && URL.canParse(href) ? new URL(href) : undefined;
}

/** The bytes of `source`, piece by piece. */
export async function* streamOf(
  owner: string,
  source: FileSource,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const path = pathOf(source);
  const href = hrefOf(source);
  if (path !== undefined) {
    yield* streamBytes(path);
  } else if (href !== undefined) {
    yield* download(href, signal);
  } else if (typeof (source as Blob | null)?.stream === 'function') {
    yield* chunksOf((source as Blob).stream());
  } else {
    yield await bytesOf(owner, source, signal);
  }
}

/** Ever longer beginnings of `source`, of which the first holds its head and the last is all of it. */
export async function* beginningsOf(
  owner: string,
  source: FileSource,
  signal: AbortSignal | undefined,
  checkSize: SizeCheck,
): AsyncGenerator<Uint8Array> {
  throwIfAborted(signal);
  const path = pathOf(source);
  if (path === undefined) {
    yield await bytesOf(owner, source, signal, checkSize);
  } else {
    yield* readGradually(path, HEAD_BYTES, signal, checkSize);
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
  const path = pathOf(source);
  if (path !== undefined) {
    return readBytes(path, signal, checkSize);
  }
  const href = hrefOf(source);
  if (href !== undefined) {
    return joinChunks(download(href, signal), (nBytes) => checkSize?.(nBytes));
  }
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (typeof source === 'object' && source !== null) {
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
