import { MltsError } from '../errors.js';

/** Browsers have no file system. */
export function readBytes(path: string | URL): Promise<Uint8Array> {
  const message = `Cannot read '${path}' outside Node. Pass a URL, a Blob or bytes instead.`;
  return Promise.reject(new MltsError('IO_FAILED', message));
}

/** Browsers have no file system. */
export function writeBytesAtomically(path: string | URL): Promise<void> {
  const message =
    `Cannot write '${path}' outside Node. ` +
    `For a machine, take its bytes with serialize(mach) and store them yourself.`;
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
