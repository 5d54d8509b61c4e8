import { readFile } from 'node:fs/promises';
import { MltsError, messageOf, throwIfAborted } from '../errors.js';

/** The bytes of the file at a path or `file:` URL. */
export async function readBytes(path: string | URL, signal?: AbortSignal): Promise<Uint8Array> {
  try {
    return await readFile(path, { signal });
  } catch (cause) {
    throwIfAborted(signal);
    throw new MltsError('IO_FAILED', `Cannot read '${path}': ${messageOf(cause)}`, { cause });
  }
}
