import { hasMark, malformed } from './format.js';

const FRAME_MARK = '\x04\x22\x4d\x18';
const FLAG = { dictionary: 1, contentSize: 8, blockChecksum: 16 };
const STORED = 0x80000000;
const MIN_MATCH = 4;

const damaged = (): Error => malformed('Its LZ4 data is damaged.');

/** Expands a block into `output` at `start`, and gives its end. Matches may reach into earlier blocks. */
function expandBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let read = 0;
  let written = start;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[read++] === 255) {
      length += block[read];
    }
    return length;
  };
  while (read < block.length) {
    const token = block[read++];
    const nLiterals = lengthFrom(token >> 4);
    output.set(block.subarray(read, read + nLiterals), written);
    read += nLiterals;
    written += nLiterals;
    if (read < block.length) {
      const distance = block[read++] | (block[read++] << 8);
      const end = written + lengthFrom(token & 15) + MIN_MATCH;
      if (distance === 0 || distance > written || !(end <= output.length)) {
        throw damaged();
      }
      for (; written < end; written++) {
        output[written] = output[written - distance];
      }
    }
  }
  if (read !== block.length) {
    throw damaged();
  }
  return written;
}

/** The `size` bytes in an LZ4 frame, as Feather files have. Parquet's decoder knows no linked blocks. */
export function expandLz4Frame(frame: Uint8Array, size: number): Uint8Array {
  const flags = frame[4];
  if (!hasMark(frame, FRAME_MARK) || flags & FLAG.dictionary) {
    throw damaged();
  }
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const output = new Uint8Array(size);
  let written = 0;
  let read = flags & FLAG.contentSize ? 15 : 7;
  for (let header = view.getUint32(read, true); header; header = view.getUint32(read, true)) {
    const block = frame.subarray(read + 4, read + 4 + (header % STORED));
    if (header >= STORED) {
      output.set(block, written);
      written += block.length;
    } else {
      written = expandBlock(block, output, written);
    }
    read += 4 + block.length + (flags & FLAG.blockChecksum ? 4 : 0);
  }
  if (written !== size) {
    throw damaged();
  }
  return output;
}
