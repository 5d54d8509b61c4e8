import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { type FileStamp, joinChunks, type SizeCheck } from '../chunks.js';
import { MltsError, messageOf, throwIfAborted } from '../errors.js';
import {
  appendFileSync,
  createReadStream,
  existsSync,
  type FileHandle,
  mkdir,
  open,
  readFile,
  realpath,
  rename,
  rm,
  stat,
} from './system.js';

function failure(verb: string, path: string | URL, cause: unknown): MltsError {
  return new MltsError('IO_FAILED', `Cannot ${verb} '${path}': ${messageOf(cause)}`, { cause });
}

/** The bytes of the file at a path or `file:` URL. */
export async function readBytes(
  path: string | URL,
  signal?: AbortSignal,
  checkSize?: SizeCheck,
): Promise<Uint8Array> {
  try {
    if (checkSize) {
      const found = await stat(path);
      if (!found.isFile()) {
        // A pipe does not know its size.
        return await joinChunks(createReadStream(path, { signal }), checkSize);
      }
      checkSize(found.size);
    }
    return await readFile(path, { signal });
  } catch (cause) {
    throwIfAborted(signal);
    throw cause instanceof MltsError ? cause : failure('read', path, cause);
  }
}

/** The bytes of a file, piece by piece. */
export async function* streamBytes(path: string | URL): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path, { highWaterMark: 1 << 20 });
  } catch (cause) {
    throw failure('read', path, cause);
  }
}

/** Reads from `position` until `bytes` are full or the file ends, and counts what it has read. */
async function fill(bytes: Uint8Array, file: FileHandle, position: number): Promise<number> {
  let size = 0;
  for (let nRead = -1; nRead !== 0 && size < bytes.length; size += nRead) {
    nRead = (await file.read(bytes, size, bytes.length - size, position + size)).bytesRead;
  }
  return size;
}

/** The bytes from `start` up to `end`, or as many of them as the file has. */
export async function readRange(path: string, start: number, end: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(end - start);
  try {
    return bytes.subarray(0, await withFile(await open(path), (file) => fill(bytes, file, start)));
  } catch (cause) {
    throw failure('read', path, cause);
  }
}

async function* fillGradually(
  file: FileHandle,
  bytes: Uint8Array,
  step: number,
): AsyncGenerator<Uint8Array> {
  let size = await fill(bytes.subarray(0, step), file, 0);
  for (let nRead = size; nRead > 0; size += nRead) {
    const next = fill(bytes.subarray(size, size + step), file, size);
    // It is awaited only once the reader asks for more, if ever.
    next.catch(() => undefined);
    yield bytes.subarray(0, size);
    nRead = await next;
  }
}

/**
 * Ever longer beginnings of a file, in one buffer of its size; the last is all of it. Each but that
 * adds `step` bytes, which are read while the one before is in use.
 */
export async function* readGradually(
  path: string | URL,
  step: number,
  signal: AbortSignal | undefined,
  checkSize: SizeCheck,
): AsyncGenerator<Uint8Array> {
  let file: FileHandle | undefined;
  try {
    const found = await stat(path);
    if (!found.isFile() || found.size <= step) {
      yield await readBytes(path, signal, checkSize);
      return;
    }
    checkSize(found.size);
    file = await open(path);
    yield* fillGradually(file, new Uint8Array(found.size), step);
  } catch (cause) {
    throw cause instanceof MltsError ? cause : failure('read', path, cause);
  } finally {
    await file?.close();
  }
}

/** Where a regular file is, and the state that it is in now. */
export async function stampOf(path: string | URL): Promise<FileStamp> {
  try {
    const found = await stat(path);
    if (!found.isFile()) {
      throw new Error('it is not a regular file, so it cannot be read more than once.');
    }
    return { path: await realpath(path), size: found.size, modified: found.mtimeMs };
  } catch (cause) {
    throw failure('read', path, cause);
  }
}

/** Decompresses gzip. Node's `DecompressionStream` would run far ahead of a slow reader. */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import('node:zlib');
  const input = Readable.from(chunks, { highWaterMark: 1 });
  // A failure reaches the reader through the last stream.
  yield* pipeline(input, createGunzip({ chunkSize: 1 << 18 }), () => undefined);
}

async function withFile<T>(handle: FileHandle, work: (file: FileHandle) => Promise<T>): Promise<T> {
  try {
    return await work(handle);
  } finally {
    await handle.close();
  }
}

/** Where a write to `path` goes, through any link, and the permissions of the file there now. */
async function destinationOf(path: string | URL): Promise<{ target: string; mode?: number }> {
  const given = typeof path === 'string' ? path : fileURLToPath(path.href);
  const existing = await stat(given).catch(() => undefined);
  if (existing && !existing.isFile()) {
    throw new Error('it is not a regular file.');
  }
  return existing ? { target: await realpath(given), mode: existing.mode } : { target: given };
}

/** Makes a rename outlast a power cut. Some systems cannot open a folder, and need not. */
async function flushFolder(folder: string): Promise<void> {
  await open(folder, 'r')
    .then((handle) => withFile(handle, (file) => file.sync()))
    .catch(() => undefined);
}

/** Writes a file so that, whatever happens meanwhile, it holds either its old bytes or all of these. */
export async function writeBytesAtomically(
  path: string | URL,
  bytes: Uint8Array | AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  let temporary: string | undefined;
  let isSourceAtWork = false;
  try {
    throwIfAborted(signal);
    const { target, mode } = await destinationOf(path);
    // Only a rename within one file system is atomic, hence the same folder.
    const name = join(dirname(target), `.mlts-${crypto.randomUUID()}.tmp`);
    const handle = await open(name, 'wx', mode);
    temporary = name;
    await withFile(handle, async (file) => {
      isSourceAtWork = true;
      for await (const piece of ArrayBuffer.isView(bytes) ? [bytes] : bytes) {
        isSourceAtWork = false;
        await file.writeFile(piece, { signal });
        isSourceAtWork = true;
      }
      isSourceAtWork = false;
      await file.sync();
    });
    throwIfAborted(signal);
    await rename(temporary, target);
    await flushFolder(dirname(target));
  } catch (cause) {
    if (temporary) {
      await rm(temporary, { force: true }).catch(() => undefined);
    }
    throwIfAborted(signal);
    throw isSourceAtWork ? cause : failure('write', path, cause);
  }
}

/** The text of the file at `path`, or undefined if there is no such file. */
export async function readTextIfPresent(path: string): Promise<string | undefined> {
  return existsSync(path) ? new TextDecoder().decode(await readBytes(path)) : undefined;
}

/** Adds to a file, which is made if need be. Once it returns, killing the process loses nothing. */
export function appendTextSync(path: string, text: string): void {
  try {
    appendFileSync(path, text);
  } catch (cause) {
    throw new MltsError('IO_FAILED', `Cannot write '${path}': ${messageOf(cause)}`, { cause });
  }
}

/** The folder for downloads that are kept: the one `chosen`, or else ours in the user's cache. */
export function userCacheFolder(chosen?: string): string | undefined {
  return chosen ?? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'mlts');
}

/** Makes a folder, and those above it, unless it exists. */
export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((cause: unknown) => {
    throw failure('make', path, cause);
  });
}
