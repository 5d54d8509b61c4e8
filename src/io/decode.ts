import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import { warn } from '../support/logger.js';

const WESTERN = 'windows-1252';
/** Western languages seldom have four different accented letters in a row; other scripts do. */
const NOT_WESTERN = /([^ -~\s])(?!\1)[^ -~\s]{3}/;

/** The standard name of an encoding, or undefined if there is none such. */
export function encodingCalled(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** Whether cells are cut from text in this encoding, or an unknown one, as it is. Others are first turned into UTF-8. */
export function isReadInPlace(
  encoding: string | undefined,
): encoding is 'utf-8' | typeof WESTERN | undefined {
  return encoding === undefined || encoding === 'utf-8' || encoding === WESTERN;
}

/** The length of the UTF-8 byte order mark that `bytes` start with, or 0. */
export function markLength(bytes: Uint8Array): number {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
}

/** UTF-16 with no mark shows by its zero bytes, which are every other one in Latin text. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const zeros = [0, 0];
  head.forEach((byte, i) => {
    zeros[i % 2] += Number(byte === 0);
  });
  const side = zeros.findIndex((n, i) => n > head.length / 8 && zeros[1 - i] <= n / 8);
  return ['utf-16be', 'utf-16le'][side];
}

/** The encoding of the file that starts with `head`: by its mark, or else as `given`, if at all. */
export function markedEncoding(head: Uint8Array, given: string | undefined): string | undefined {
  const mark = (head[0] << 8) | head[1];
  if (mark === 0xfffe || mark === 0xfeff) {
    return mark === 0xfffe ? 'utf-16le' : 'utf-16be';
  }
  if (markLength(head) > 0) {
    return 'utf-8';
  }
  return given === undefined ? unmarkedUtf16(head) : encodingCalled(given);
}

/** The same text in UTF-8. */
export async function* transcode(
  pieces: AsyncIterable<Uint8Array>,
  encoding: string,
): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const convert = (piece?: Uint8Array): Uint8Array => {
    try {
      return new TextEncoder().encode(decoder.decode(piece, { stream: piece !== undefined }));
    } catch (cause) {
      const message = `The file is not ${encoding} text, or is cut short. Pass its encoding.`;
      throw new MltsError('INVALID_FILE', message, { cause });
    }
  };
  for await (const piece of pieces) {
    yield convert(piece);
  }
  yield convert();
}

/** Decodes cells. Unless the encoding is known, the first cell beyond ASCII decides it. */
export class CellDecoder {
  encoding: string | undefined;
  readonly #isKnown: boolean;
  readonly #utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
  readonly #strict = new TextDecoder('utf-8', { fatal: true });
  #western: InstanceType<typeof TextDecoder> | undefined;

  constructor(encoding: string | undefined) {
    this.encoding = encoding;
    this.#isKnown = encoding !== undefined;
  }

  /** A string of its own, which keeps no block of the file alive. */
  decode(bytes: Uint8Array, line: number): string {
    if (this.#isKnown && this.encoding === WESTERN) {
      return this.#decodeWestern(bytes);
    }
    const text = this.#utf8.decode(bytes);
    const isUtf8 = !text.includes('\uFFFD') || this.#isUtf8(bytes);
    if (isUtf8 && text.length === bytes.length) {
      return text;
    }
    const cell = isUtf8 ? text : this.#decodeWestern(bytes);
    if (!isUtf8 && this.encoding !== 'utf-8' && NOT_WESTERN.test(cell)) {
      const message =
        `Line ${line} is neither UTF-8 nor, it seems, Windows-1252: it holds ${formatValue(cell)}. ` +
        `Pass its encoding, such as { encoding: 'windows-1251' }, 'gbk', 'shift_jis' or 'euc-kr'.`;
      throw new MltsError('INVALID_FILE', message);
    }
    this.#settle(isUtf8 ? 'utf-8' : WESTERN, cell, line);
    return cell;
  }

  #isUtf8(bytes: Uint8Array): boolean {
    try {
      this.#strict.decode(bytes);
      return true;
    } catch {
      return false;
    }
  }

  #decodeWestern(bytes: Uint8Array): string {
    this.#western ??= new TextDecoder(WESTERN);
    // Unless it streams, Node may take this encoding for Latin-1, and lose € and curly quotes.
    return this.#western.decode(bytes, { stream: true });
  }

  #settle(found: string, cell: string, line: number): void {
    if (this.encoding === undefined && found === WESTERN) {
      warn(
        `The file is not UTF-8, so it is read as Windows-1252: line ${line} holds ` +
          `${formatValue(cell)}. Pass { encoding: '${WESTERN}' } if that is right, or else its encoding.`,
      );
    }
    this.encoding ??= found;
    if (found !== this.encoding) {
      const problem = found === WESTERN ? 'is not UTF-8' : 'is UTF-8, but earlier lines are not';
      const message =
        `Line ${line} ${problem}: it holds ${formatValue(cell)}. The file may mix encodings. ` +
        `Save all of it as UTF-8, or pass its encoding.`;
      throw new MltsError('INVALID_FILE', message);
    }
  }
}
