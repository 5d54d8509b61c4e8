import { appendFileSync, createReadStream, existsSync } from 'node:fs';
import { type FileHandle, open, readFile, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { joinChunks, type SizeCheck } from '../chunks.js';
import { MltsError, messageOf, throwIfAborted } from '../errors.js';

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

async function withFile(
  handle: FileHandle,
  work: (file: FileHandle) => Promise<void>,
): Promise<void> {
  try {
    await work(handle);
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
  bytes: Uint8Array,
  signal?: AbortSignal,
): Promise<void> {
  let temporary: string | undefined;
  try {
    throwIfAborted(signal);
    const { target, mode } = await destinationOf(path);
    // Only a rename within one file system is atomic, hence the same folder.
    const name = join(dirname(target), `.mlts-${crypto.randomUUID()}.tmp`);
    const handle = await open(name, 'wx', mode);
    temporary = name;
    await withFile(handle, async (file) => {
      await file.writeFile(bytes, { signal });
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
    throw failure('write', path, cause);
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
