import { CellDecoder, markLength } from '../decode.js';
import { MAX_BYTES } from '../limits.js';
import { openText, type TextOptions } from '../open-text.js';
import { pause } from './format.js';
import { checkBytes, LIMITS } from './limits.js';

const LF = 10;
const CR = 13;
const BYTES_BETWEEN_PAUSES = 1 << 18;

/** Calls `visit` with each line of a text file and its number, from 1. */
export async function forEachLine(
  file: Uint8Array,
  options: TextOptions,
  visit: (line: string, number: number) => void,
): Promise<void> {
  const { queue, encoding } = await openText([file], options, MAX_BYTES);
  const bytes = await queue.peek(Infinity);
  const decoder = new CellDecoder(encoding);
  let pausedAt = 0;
  for (let start = markLength(bytes), number = 1; start < bytes.length; number++) {
    const end = endOfLine(bytes, start);
    checkBytes(end - start, LIMITS.textBytes);
    visit(decoder.decode(bytes.subarray(start, end), number), number);
    start = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    if (start - pausedAt > BYTES_BETWEEN_PAUSES) {
      await pause(options);
      pausedAt = start;
    }
  }
}

function endOfLine(bytes: Uint8Array, start: number): number {
  let end = start;
  while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) {
    end++;
  }
  return end;
}
