import type { CellDecoder } from './decode.js';
import type { Tokenizer } from './tokenizer.js';

/** Beyond this many different cells a column is free text, and new ones are no longer indexed. */
const MAX_INDEXED = 1 << 15;
/** A search gives up after this many slots, so that cells whose hashes collide cannot slow it. */
const MAX_PROBES = 8;

/** The fields of a slot. An empty one has a `CODE` of 0, and the others hold their code plus 1. */
const CODE = 0;
const HASH = 1;
const START = 2;
const LENGTH = 3;
const SLOT = 4;

function sameBytes(bytes: Uint8Array, a: number, b: number, length: number): boolean {
  for (let i = 0; i < length; i++) {
    if (bytes[a + i] !== bytes[b + i]) {
      return false;
    }
  }
  return true;
}

/** The cells of one column of a block. A repeated cell is found by its bytes, and decoded once. */
export class Dictionary {
  /** Rare cells may stand here more than once. */
  readonly texts: string[] = [];
  readonly counts: number[] = [];
  /** The first line that has each. */
  readonly lines: number[] = [];
  readonly #decoder: CellDecoder;
  #slots = new Int32Array(8 * SLOT);

  constructor(decoder: CellDecoder) {
    this.#decoder = decoder;
  }

  /** Counts cell `j` of the current record, and returns its position in `texts`. */
  add(record: Tokenizer, j: number): number {
    const { bytes } = record;
    const start = record.startOf(j);
    const length = record.endOf(j) - start;
    // The lowest bit keeps quoted cells apart, as the same bytes mean other text in them.
    const hash = (record.hashOf(j) & ~1) | +record.isQuoted(j);
    const slots = this.#slots;
    for (let probe = 0; probe < MAX_PROBES; probe++) {
      const slot = (((hash >>> 15) + probe) * SLOT) & (slots.length - 1);
      const code = slots[slot + CODE] - 1;
      if (code < 0) {
        this.#index(slot, hash, start, length);
        break;
      }
      const isLikely = slots[slot + HASH] === hash && slots[slot + LENGTH] === length;
      if (isLikely && sameBytes(bytes, slots[slot + START], start, length)) {
        this.counts[code]++;
        this.lines[code] = Math.min(this.lines[code], record.line);
        return code;
      }
    }
    this.counts.push(1);
    this.lines.push(record.line);
    return this.texts.push(record.cell(j, this.#decoder)) - 1;
  }

  #index(slot: number, hash: number, start: number, length: number): void {
    const size = this.texts.length + 1;
    if (size <= MAX_INDEXED) {
      this.#slots.set([size, hash, start, length], slot);
      if (4 * size * SLOT > this.#slots.length) {
        this.#grow();
      }
    }
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += SLOT) {
      let slot = ((old[from + HASH] >>> 15) * SLOT) & (slots.length - 1);
      while (slots[slot + CODE] > 0) {
        slot = (slot + SLOT) & (slots.length - 1);
      }
      for (let field = 0; field < SLOT; field++) {
        slots[slot + field] = old[from + field];
      }
    }
    this.#slots = slots;
  }
}
