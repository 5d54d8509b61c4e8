import { chunksOf, type FileStamp } from '../chunks.js';
import { MltsError } from '../errors.js';

function refuseToRead(path: string | URL): Promise<never> {
  const message = `Cannot read '${path}' outside Node. Pass a URL, a Blob or bytes instead.`;
  return Promise.reject(new MltsError('IO_FAILED', message));
}

/** Browsers have no file system. */
export function readBytes(path: string | URL): Promise<Uint8Array> {
  return refuseToRead(path);
}

/** Browsers have no file system. */
export async function* streamBytes(path: string | URL): AsyncGenerator<Uint8Array> {
  yield await refuseToRead(path);
}

/** Browsers have no file system. */
export async function* readGradually(path: string | URL): AsyncGenerator<Uint8Array> {
  yield await refuseToRead(path);
}

/** Browsers have no file system. */
export function readRange(path: string): Promise<Uint8Array> {
  return refuseToRead(path);
}

/** Browsers have no file system. */
export function stampOf(path: string | URL): Promise<FileStamp> {
  return refuseToRead(path);
}

/** Decompresses gzip. */
export function gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  const input = new ReadableStream({
    async pull(controller): Promise<void> {
      const next = await iterator.next();
      return next.done ? controller.close() : controller.enqueue(next.value);
    },
    async cancel(): Promise<void> {
      await iterator.return?.();
    },
  });
  return chunksOf(input.pipeThrough<Uint8Array>(new DecompressionStream('gzip')));
}

/** Browsers have no file system. */
export function writeBytesAtomically(path: string | URL): Promise<void> {
  const message =
    `Cannot write '${path}' outside Node. ` +
    `Take serialize(mach) for a machine, or formatCsv(table) for a table, and store it yourself.`;
  return Promise.reject(new MltsError('IO_FAILED', message));
}

/** Browsers have no files, so none is present. */
export function readTextIfPresent(_path: string): Promise<string | undefined> {
  return Promise.resolve(undefined);
}

/** Browsers have no file system. */
export function appendTextSync(path: string, _text: string): void {
  throw new MltsError('IO_FAILED', `Cannot write '${path}' outside Node. Leave the file out.`);
}

/** Browsers have no folder to keep downloads in. */
export function userCacheFolder(_chosen?: string): string | undefined {
  return undefined;
}

/** Browsers have no file system. */
export function makeFolder(path: string): Promise<void> {
  return Promise.reject(new MltsError('IO_FAILED', `Cannot make '${path}' outside Node.`));
}
