import { MltsError } from '../support/errors.js';
import { beyondLimit, MAX_CELL_BYTES, MAX_COLUMNS, MAX_ROW_BYTES } from './limits.js';
import { Cell, CellBatch, Row, Shape, Stop } from './cell-batch.js';
import type { CellDecoder } from './decode.js';

/** So much text is cut at a time, unless one record is longer. Its cells then stay in the cache. */
const BATCH_BYTES = 1 << 15;
/** Enough to see a record go beyond its limit. */
const MAX_BATCH_BYTES = MAX_ROW_BYTES + 3;

/** Some bytes of a file, which start with a record. */
export interface Block {
  readonly bytes: Uint8Array;
  /** The line on which they start. */
  readonly line: number;
  /** Whether they are known to end with a whole record. */
  readonly isWhole: boolean;
  /** How many bytes there will be, if more are on their way. */
  readonly finalLength?: number;
}

/** The error for a fault in a file's structure. Lines count from 1, as in an editor. */
export function malformed(line: number, problem: string): MltsError {
  return new MltsError('INVALID_FILE', `Line ${line} ${problem}`);
}

/** An array of this length that starts with the same numbers. */
export function resized<A extends Int32Array | Float64Array>(array: A, length: number): A {
  const grown = new (array.constructor as new (length: number) => A)(length);
  grown.set(array);
  return grown;
}

/** Finds the cells of one record at a time, as positions in `bytes`, so that a number needs no string. */
export class Tokenizer {
  bytes: Uint8Array;
  /** Where the next record starts, and on which line. */
  position = 0;
  nextLine: number;
  /** The line on which the current record starts. */
  line = 0;
  nCells = 0;
  readonly #batch: CellBatch;
  #isWhole: boolean;
  /** How many records of the batch have been taken, and the first word of the current one's cells. */
  #nTaken = 0;
  #first = 0;

  constructor({ bytes, line, isWhole }: Block, delimiter: string) {
    this.bytes = bytes;
    this.nextLine = line;
    this.#isWhole = isWhole;
    this.#batch = new CellBatch(delimiter);
  }

  /** Goes on in a longer block that starts with the same bytes. */
  lengthen({ bytes, isWhole }: Block): void {
    this.bytes = bytes;
    this.#isWhole = isWhole;
  }

  /** Moves to the next record. False if the block holds no further whole one. */
  next(): boolean {
    if (this.#nTaken === this.#batch.nRecords && !this.#cutMore()) {
      return false;
    }
    const { records } = this.#batch;
    const at = Row.WORDS * this.#nTaken++;
    const nBefore = at > 0 ? records[at - Row.WORDS + Row.CELLS] : 0;
    this.#checkLength(records[at + Row.END]);
    this.#first = Cell.WORDS * nBefore;
    this.nCells = records[at + Row.CELLS] - nBefore;
    this.position = records[at + Row.NEXT];
    this.line = this.nextLine;
    this.nextLine += 1 + records[at + Row.BREAKS];
    return true;
  }

  /** Where cell `j` of the current record starts, without its quotes and the spaces round it. */
  startOf(j: number): number {
    return this.#batch.cells[this.#first + Cell.WORDS * j + Cell.START];
  }

  /** Where it ends. */
  endOf(j: number): number {
    return this.#batch.cells[this.#first + Cell.WORDS * j + Cell.END];
  }

  /** Its {@link Shape}. */
  shapeOf(j: number): number {
    return this.#batch.cells[this.#first + Cell.WORDS * j + Cell.FLAGS] & Shape.OTHER;
  }

  /** Whether it is in quotes. */
  isQuoted(j: number): boolean {
    return this.#batch.cells[this.#first + Cell.WORDS * j + Cell.FLAGS] >= Cell.QUOTED;
  }

  /** A hash of its bytes. */
  hashOf(j: number): number {
    return this.#batch.cells[this.#first + Cell.WORDS * j + Cell.HASH];
  }

  /** Its value, if it is a plain number. */
  numberAt(j: number): number {
    return this.#batch.values[(this.#first + Cell.WORDS * j) >> 1];
  }

  /** Its bytes. */
  cellBytes(j: number): Uint8Array {
    return this.bytes.subarray(this.startOf(j), this.endOf(j));
  }

  /** Its text. */
  cell(j: number, decoder: CellDecoder): string {
    const text = decoder.decode(this.cellBytes(j), this.line);
    return this.isQuoted(j) ? text.replaceAll('""', '"') : text.trim();
  }

  /** Whether the current record is nothing but spaces and delimiters. */
  isBlank(): boolean {
    for (let j = 0; j < this.nCells; j++) {
      if (this.startOf(j) < this.endOf(j) || this.isQuoted(j)) {
        return false;
      }
    }
    return true;
  }

  #checkLength(end: number): void {
    if (end - this.position > MAX_ROW_BYTES) {
      throw beyondLimit(this.nextLine, 'a row', MAX_ROW_BYTES, 'byte');
    }
  }

  /** A fault ends a batch, and is reported once the records before it have been taken. */
  #cutMore(): boolean {
    const { position, bytes } = this;
    const batch = this.#batch;
    for (let size = BATCH_BYTES, end = position; end < bytes.length; size *= 4) {
      end = Math.min(bytes.length, position + Math.min(size, MAX_BATCH_BYTES));
      batch.cut(bytes, position, end, this.#isWhole && end === bytes.length);
      this.#nTaken = 0;
      if (batch.nRecords > 0) {
        return true;
      }
      this.#refuseFault();
      this.#checkLength(end);
    }
    return false;
  }

  #refuseFault(): void {
    const line = this.nextLine + this.#batch.breaksBeforeStop;
    switch (this.#batch.stop) {
      case Stop.CELLS_FULL:
        throw beyondLimit(this.nextLine, 'a row', MAX_COLUMNS, 'column');
      case Stop.CELL_TOO_LONG:
        throw beyondLimit(this.nextLine, 'a cell', MAX_CELL_BYTES, 'byte');
      case Stop.QUOTE_NOT_CLOSED:
        throw malformed(line, 'opens a quote that is never closed. Add the closing quote.');
      case Stop.TEXT_AFTER_QUOTE:
        throw malformed(
          line,
          'has text after a closing quote. Inside quotes, write a quote as "".',
        );
    }
  }
}
