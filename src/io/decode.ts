import { MltsError } from '../support/errors.js';

const BLOCK_BYTES = 1 << 20;

function encodingOf(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe) {
    return 'utf-16le';
  }
  return mark === 0xfeff ? 'utf-16be' : 'utf-8';
}

/** The last position up to `end` at which a UTF-8 character starts. */
function characterStart(bytes: Uint8Array, end: number): number {
  let start = end;
  while (start > end - 3 && (bytes[start] & 0xc0) === 0x80) {
    start--;
  }
  return start;
}

/** The text of `bytes`, block by block. It is UTF-8 unless a byte order mark says UTF-16. */
export function* decodeBlocks(bytes: Uint8Array, blockBytes = BLOCK_BYTES): Generator<string> {
  const encoding = encodingOf(bytes);
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  // A streaming decoder is slower, so UTF-8 is cut between characters instead.
  const isUtf8 = encoding === 'utf-8';
  for (let start = 0; start < bytes.length;) {
    const end = isUtf8 ? characterStart(bytes, start + blockBytes) : start + blockBytes;
    let text: string;
    try {
      text = decoder.decode(bytes.subarray(start, end), { stream: !isUtf8 && end < bytes.length });
    } catch (cause) {
      const message =
        `The file is not ${encoding.toUpperCase()} text. Save it as UTF-8, or decode it yourself: ` +
        `parseCsv(new TextDecoder('windows-1252').decode(bytes)).`;
      throw new MltsError('INVALID_FILE', message, { cause });
    }
    yield text;
    start = end;
  }
}
