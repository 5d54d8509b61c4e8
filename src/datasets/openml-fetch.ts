import { checkBytes } from '../io/formats/limits.js';
import { chunksOf, joinChunks } from '../support/chunks.js';
import { messageOf, MltsError, throwIfAborted } from '../support/errors.js';
import { truncate } from '../support/format.js';

/** How to talk to the server. */
export interface Connection {
  readonly timeout: number;
  readonly signal?: AbortSignal;
}

interface Reply {
  readonly status: number;
  readonly body: Uint8Array;
}

/** What we use of OpenML's description of a data set, under its own names. */
export interface Description {
  readonly url: string;
  readonly md5_checksum: string;
  readonly status?: string;
  readonly default_target_attribute?: string | readonly string[];
  readonly row_id_attribute?: string | readonly string[];
  readonly ignore_attribute?: string | readonly string[];
}

interface Answer {
  readonly data_set_description?: Partial<Description>;
  readonly error?: { readonly code?: unknown; readonly message?: unknown };
}

/** OpenML's error code for an id that it does not know. */
const UNKNOWN_DATA_SET = '111';

/** A URL without its password or query, which must not end up in logs. */
function shown(url: URL): string {
  return url.origin + url.pathname;
}

/** The time-out is for silence, not for the whole reply, so a large file may take as long as it needs. */
async function get(url: URL, { timeout, signal }: Connection): Promise<Reply> {
  throwIfAborted(signal);
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  let timer = setTimeout(stop, timeout);
  const onProgress = (nBytes: number): void => {
    clearTimeout(timer);
    timer = setTimeout(stop, timeout);
    checkBytes(nBytes);
  };
  signal?.addEventListener('abort', stop);
  try {
    const { status, body } = await fetch(url, { signal: controller.signal });
    onProgress(0);
    return { status, body: body ? await joinChunks(chunksOf(body), onProgress) : new Uint8Array() };
  } catch (cause) {
    throwIfAborted(signal);
    const problem = controller.signal.aborted
      ? `timed out after ${timeout} ms of silence. Try again, or raise timeout`
      : `failed (${messageOf((cause as Error).cause ?? cause)}). Check the connection and baseUrl`;
    const message = `The request to ${shown(url)} ${problem}.`;
    throw cause instanceof MltsError ? cause : new MltsError('IO_FAILED', message, { cause });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

function answerIn({ body }: Reply): Answer {
  try {
    return (JSON.parse(new TextDecoder().decode(body)) as Answer | null) ?? {};
  } catch {
    return {};
  }
}

function checkStatus(url: URL, reply: Reply): void {
  if (reply.status !== 200) {
    const reason = answerIn(reply).error?.message;
    const detail = reason ? ` (${truncate(String(reason), 200)})` : '';
    const advice = reply.status >= 500 || reply.status === 429 ? ' Try again later.' : '';
    const message = `${shown(url)} answered with HTTP status ${reply.status}${detail}.${advice}`;
    throw new MltsError('IO_FAILED', message);
  }
}

/** Whether `text` is a web address that `fetch` takes. */
export function isWebAddress(text: unknown): text is string {
  return typeof text === 'string' && /^https?:\/\/[^/@]+(\/|$)/i.test(text) && URL.canParse(text);
}

/** The description of data set `id`, from the server at `baseUrl`. */
export async function fetchDescription(
  id: number,
  baseUrl: string,
  connection: Connection,
): Promise<Description> {
  const url = new URL(`${baseUrl}/api/v1/json/data/${id}`);
  const reply = await get(url, connection);
  const { error, data_set_description: description } = answerIn(reply);
  if (String(error?.code) === UNKNOWN_DATA_SET) {
    const message = `${url.origin} has none with this id. Take the id from the data set's page, not from a task's.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  checkStatus(url, reply);
  if (!isWebAddress(description?.url) || typeof description.md5_checksum !== 'string') {
    const message = `${shown(url)} did not describe a file and its checksum. Check baseUrl.`;
    throw new MltsError('INVALID_FILE', message);
  }
  return description as Description;
}

/** The MD5 digest in hexadecimal. It finds damage, and is no defence against forgery. */
export async function md5Of(bytes: Uint8Array): Promise<string> {
  const { md5 } = await import('@noble/hashes/legacy');
  return Array.from(md5(bytes), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** The ARFF file of a data set, verified by its checksum. */
export async function fetchArff(
  description: Description,
  connection: Connection,
): Promise<Uint8Array> {
  const url = new URL(description.url);
  const reply = await get(url, connection);
  checkStatus(url, reply);
  const found = await md5Of(reply.body);
  if (found !== description.md5_checksum.toLowerCase()) {
    const message =
      `The file at ${shown(url)} has the MD5 checksum ${found}, but it should have ` +
      `${description.md5_checksum}. It may have been damaged on the way: try again.`;
    throw new MltsError('INVALID_FILE', message);
  }
  return reply.body;
}
