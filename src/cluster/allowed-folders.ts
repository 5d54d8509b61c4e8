import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidOption } from '../support/options.js';

/** Where the folders really are. A link that is changed later does not move them. */
export function resolveFolders(folders: readonly string[]): string[] {
  return folders.map((folder) => {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
      throw invalidOption('startWorker', 'each of allow', 'a folder that exists', folder);
    }
    return realpathSync.native(folder);
  });
}

/** Where `path` leads, as the system follows links and `..`, even if its end is not there yet. */
function destinationOf(path: string): string {
  const name = basename(path);
  // A link to nowhere is there, and fails to resolve: a write through it could land anywhere.
  if (name === '..' || name === '.' || lstatSync(path, { throwIfNoEntry: false })) {
    return realpathSync.native(path);
  }
  return dirname(path) === path ? path : join(destinationOf(dirname(path)), name);
}

function isUnder(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The real path to open if `path` is under one of these real folders. Throws if it is not. */
export function confine(folders: readonly string[], path: unknown): string {
  try {
    const real = destinationOf(typeof path === 'string' ? path : fileURLToPath(path as URL));
    if (folders.some((folder) => isUnder(folder, real))) {
      return real;
    }
  } catch {
    // One message for every case, so that it tells nothing of what lies outside.
  }
  throw new Error('it is not under a folder that the worker was started with. Use --allow FOLDER.');
}
