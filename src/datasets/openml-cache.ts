// An entry is one file, so that it is written atomically: a line with the MD5 digest of the rest,
// a line with the description as JSON, and then the ARFF file.
import { makeFolder, readBytes, writeBytesAtomically } from '#files';
import { joinBytes } from '../support/chunks.js';
import { messageOf, throwIfAborted } from '../support/errors.js';
import { warn } from '../support/logger.js';
import { type Description, md5Of } from './openml-fetch.js';

/** A data set as the server gave it. */
export interface Download {
  readonly description: Description;
  readonly arff: Uint8Array;
}

const DIGEST_LENGTH = 32;
const LF = 10;

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** Servers number their data sets differently, so each has entries of its own. */
export async function entryName(id: number, baseUrl: string): Promise<string> {
  return `openml-${id}-${(await md5Of(encode(baseUrl))).slice(0, 12)}`;
}

async function readEntry(path: string, signal?: AbortSignal): Promise<Download | undefined> {
  const bytes = await readBytes(path, signal).catch(() => new Uint8Array());
  const rest = bytes.subarray(DIGEST_LENGTH + 1);
  if (decode(bytes.subarray(0, DIGEST_LENGTH)) !== (await md5Of(rest))) {
    return undefined;
  }
  const end = rest.indexOf(LF);
  const description = JSON.parse(decode(rest.subarray(0, end))) as Description;
  return { description, arff: rest.subarray(end + 1) };
}

async function entryOf({ description, arff }: Download): Promise<Uint8Array> {
  const rest = joinBytes([encode(`${JSON.stringify(description)}\n`), arff]);
  return joinBytes([encode(`${await md5Of(rest)}\n`), rest]);
}

/** The entry `name` in `folder`. If it is absent or damaged, it is downloaded and kept. */
export async function throughCache(
  folder: string,
  name: string,
  download: () => Promise<Download>,
  signal?: AbortSignal,
): Promise<Download> {
  const path = `${folder}/${name}`;
  const kept = await readEntry(path, signal);
  if (kept) {
    return kept;
  }
  const fetched = await download();
  try {
    await makeFolder(folder);
    await writeBytesAtomically(path, await entryOf(fetched), signal);
  } catch (error) {
    throwIfAborted(signal);
    warn(
      `loadOpenML could not cache the data set. Pass another cacheDir, or false. ${messageOf(error)}`,
    );
  }
  return fetched;
}
