import { MltsError } from '../errors.js';

/** Browsers have no file system. */
export function readBytes(path: string | URL): Promise<Uint8Array> {
  const message = `Cannot read '${path}' outside Node. Pass a URL, a Blob or bytes instead.`;
  return Promise.reject(new MltsError('IO_FAILED', message));
}
