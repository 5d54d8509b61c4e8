// Every path that mlts hands to the system goes through this file, so that one guard covers them all.
import * as fs from 'node:fs';
import * as promises from 'node:fs/promises';

export type { FileHandle } from 'node:fs/promises';

let guard: ((path: unknown) => string) | undefined;

/** From now on in this thread, `check` sees each path, and throws or gives the one to use. */
export function guardPaths(check: typeof guard): void {
  guard = check;
}

function permitted(path: fs.PathLike): fs.PathLike {
  return guard ? guard(path) : path;
}

/** As Node's. */
export function appendFileSync(path: string, text: string): void {
  fs.appendFileSync(permitted(path), text);
}

/** As Node's. */
export function createReadStream(
  path: fs.PathLike,
  options?: Parameters<typeof fs.createReadStream>[1],
): fs.ReadStream {
  return fs.createReadStream(permitted(path), options);
}

/** As Node's. A refused path counts as present, so that reading it gives the reason. */
export function existsSync(path: fs.PathLike): boolean {
  try {
    return fs.existsSync(permitted(path));
  } catch {
    return true;
  }
}

/** As Node's. */
export async function mkdir(path: fs.PathLike, options?: fs.MakeDirectoryOptions): Promise<void> {
  await promises.mkdir(permitted(path), options);
}

/** As Node's. */
export async function open(
  path: fs.PathLike,
  flags?: string,
  mode?: number,
): Promise<promises.FileHandle> {
  return promises.open(permitted(path), flags, mode);
}

/** As Node's. */
export async function readFile(
  path: fs.PathLike,
  options?: { signal?: AbortSignal },
): Promise<Uint8Array> {
  return promises.readFile(permitted(path), options);
}

/** As Node's. */
export async function realpath(path: fs.PathLike): Promise<string> {
  return promises.realpath(permitted(path));
}

/** As Node's. */
export async function rename(from: fs.PathLike, to: fs.PathLike): Promise<void> {
  return promises.rename(permitted(from), permitted(to));
}

/** As Node's. */
export async function rm(path: fs.PathLike, options?: fs.RmOptions): Promise<void> {
  return promises.rm(permitted(path), options);
}

/** As Node's. */
export async function stat(path: fs.PathLike): Promise<fs.Stats> {
  return promises.stat(permitted(path));
}
