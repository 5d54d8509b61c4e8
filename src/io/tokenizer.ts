import { MltsError } from '../support/errors.js';
import { beyondLimit, MAX_CELL_BYTES, MAX_COLUMNS, MAX_ROW_BYTES } from './limits.js';
import type { CellDecoder } from './decode.js';
import { mayBeInNumber, scanNumber, Shape } from './plain-number.js';

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const NINE = 57;

/** In place of a position: the bytes ran out, and more are to come. */
const INCOMPLETE = -1;

/** Some bytes of a file, which start with a record. */
export interface Block {
  readonly bytes: Uint8Array;
  /** The line on which they start. */
  readonly line: number;
  /** Whether they are known to end with a whole record. */
  readonly isWhole: boolean;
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
  readonly bytes: Uint8Array;
  /** Where the next record starts, and on which line. */
  position = 0;
  nextLine: number;
  /** The line on which the current record starts. */
  line = 0;
  nCells = 0;
  /** Where each cell lies, without its quotes and the spaces round it. */
  starts = new Int32Array(16);
  ends = new Int32Array(16);
  /** 1 for each cell that is in quotes. */
  quoted = new Int32Array(16);
  /** The {@link Shape} of each cell, and its value if it is a plain number. */
  shapes = new Int32Array(16);
  values = new Float64Array(16);
  readonly #readsNumbers: boolean;
  readonly #delimiter: number;
  readonly #isWhole: boolean;
  #quotedBreaks = 0;

  constructor({ bytes, line, isWhole }: Block, delimiter: string) {
    this.bytes = bytes;
    this.nextLine = line;
    this.#isWhole = isWhole;
    this.#readsNumbers = !mayBeInNumber(delimiter);
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** Moves to the next record. False if the block holds no further whole one. */
  next(): boolean {
    const { bytes } = this;
    if (this.position >= bytes.length) {
      return false;
    }
    this.nCells = 0;
    this.#quotedBreaks = 0;
    let end = this.position - 1;
    do {
      end = this.#scanCell(end + 1);
    } while (end !== INCOMPLETE && end < bytes.length && bytes[end] === this.#delimiter);
    this.#checkLength(end === INCOMPLETE ? bytes.length : end);
    // The last byte of a block may be the first half of a CRLF.
    if (!this.#isWhole && (end === INCOMPLETE || end >= bytes.length - 1)) {
      return false;
    }
    const isCrlf = end + 1 < bytes.length && bytes[end] === RETURN && bytes[end + 1] === LINE_FEED;
    this.position = Math.min(bytes.length, end + (isCrlf ? 2 : 1));
    this.line = this.nextLine;
    this.nextLine += 1 + this.#quotedBreaks;
    return true;
  }

  /** The bytes of cell `j` of the current record. */
  cellBytes(j: number): Uint8Array {
    return this.bytes.subarray(this.starts[j], this.ends[j]);
  }

  /** The text of cell `j` of the current record. */
  cell(j: number, decoder: CellDecoder): string {
    const text = decoder.decode(this.cellBytes(j), this.line);
    return this.quoted[j] ? text.replaceAll('""', '"') : text.trim();
  }

  /** Whether the current record is nothing but spaces and delimiters. */
  isBlank(): boolean {
    for (let j = 0; j < this.nCells; j++) {
      if (this.starts[j] < this.ends[j] || this.quoted[j]) {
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

  #isPadding(code: number): boolean {
    return (code === SPACE || code === TAB) && code !== this.#delimiter;
  }

  #skipPadding(from: number): number {
    let position = from;
    while (position < this.bytes.length && this.#isPadding(this.bytes[position])) {
      position++;
    }
    return position;
  }

  /** The position of the next delimiter or line break, or the end of the block. */
  #findBoundary(from: number): number {
    const { bytes } = this;
    const { length } = bytes;
    const delimiter = this.#delimiter;
    let position = from;
    for (; position < length; position++) {
      const code = bytes[position];
      if (code === delimiter || (code <= RETURN && (code === LINE_FEED || code === RETURN))) {
        break;
      }
    }
    return position;
  }

  #makeRoom(): void {
    if (this.nCells >= MAX_COLUMNS) {
      throw beyondLimit(this.nextLine, 'a row', MAX_COLUMNS, 'column');
    }
    const capacity = Math.min(2 * this.nCells, MAX_COLUMNS);
    this.starts = resized(this.starts, capacity);
    this.ends = resized(this.ends, capacity);
    this.quoted = resized(this.quoted, capacity);
    this.shapes = resized(this.shapes, capacity);
    this.values = resized(this.values, capacity);
  }

  #addCell(start: number, end: number, quoted: number): void {
    if (end - start > MAX_CELL_BYTES) {
      throw beyondLimit(this.nextLine, 'a cell', MAX_CELL_BYTES, 'byte');
    }
    const j = this.nCells;
    this.starts[j] = start;
    this.ends[j] = end;
    this.quoted[j] = quoted;
    this.nCells = j + 1;
  }

  /** Adds the cell at `from`, and returns the position of the boundary after it. */
  #scanCell(from: number): number {
    const { bytes } = this;
    const j = this.nCells;
    if (j === this.starts.length) {
      this.#makeRoom();
    }
    // Most cells are bare numbers, which are read as their end is sought.
    const end = this.#scanNumber(from, j);
    const code = end < bytes.length ? bytes[end] : LINE_FEED;
    if (code === this.#delimiter || code === LINE_FEED || code === RETURN) {
      this.#addCell(from, end, 0);
      return end;
    }
    return this.#scanOtherCell(from, j);
  }

  #scanNumber(start: number, j: number): number {
    if (this.#readsNumbers && start < this.bytes.length) {
      return scanNumber(this.bytes, start, this.values, this.shapes, j);
    }
    this.shapes[j] = Shape.OTHER;
    return start;
  }

  #scanOtherCell(from: number, j: number): number {
    const start = this.#skipPadding(from);
    const isQuoted = start < this.bytes.length && this.bytes[start] === QUOTE;
    const boundary = isQuoted ? this.#scanQuoted(start + 1) : this.#scanBare(start);
    const { starts, ends } = this;
    // Padding or quotes may have hidden a number.
    const mayBeNumber = starts[j] < ends[j] && this.bytes[starts[j]] <= NINE;
    if (!mayBeNumber || this.#scanNumber(starts[j], j) !== ends[j]) {
      this.shapes[j] = Shape.OTHER;
    }
    return boundary;
  }

  #scanBare(start: number): number {
    const boundary = this.#findBoundary(start);
    let end = boundary;
    while (end > start && this.#isPadding(this.bytes[end - 1])) {
      end--;
    }
    this.#addCell(start, end, 0);
    return boundary;
  }

  /** The position of the quote that ends the cell, or else of `limit`. Counts the lines on the way. */
  #findClosingQuote(start: number, limit: number): number {
    const { bytes } = this;
    for (let i = start; i < limit; i++) {
      const code = bytes[i];
      if (code === QUOTE) {
        if (i + 1 === limit || bytes[i + 1] !== QUOTE) {
          return i;
        }
        i++;
      } else if (code === RETURN || (code === LINE_FEED && bytes[i - 1] !== RETURN)) {
        this.#quotedBreaks++;
      }
    }
    return limit;
  }

  #scanQuoted(start: number): number {
    const { length } = this.bytes;
    const line = this.nextLine + this.#quotedBreaks;
    const end = this.#findClosingQuote(start, Math.min(length, start + MAX_CELL_BYTES + 2));
    this.#addCell(start, end, 1);
    if (end === length) {
      if (this.#isWhole) {
        throw malformed(line, 'opens a quote that is never closed. Add the closing quote.');
      }
      return INCOMPLETE;
    }
    const boundary = this.#skipPadding(end + 1);
    if (this.#findBoundary(boundary) > boundary) {
      throw malformed(line, 'has text after a closing quote. Inside quotes, write a quote as "".');
    }
    return boundary;
  }
}
