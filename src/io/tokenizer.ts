import { MltsError } from '../support/errors.js';

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const BYTE_ORDER_MARK = 0xfeff;

/** In place of a position: the text ran out, and more is to come. */
const INCOMPLETE = -1;

/** The error for a fault in a file's structure. Lines count from 1, as in an editor. */
export function malformed(line: number, problem: string): MltsError {
  return new MltsError('INVALID_FILE', `Line ${line} ${problem}`);
}

/** The comma, unless the first line has none outside quotes but has another usual delimiter. */
function guessDelimiter(text: string): string {
  const [line] = /[^\r\n]+/.exec(text.slice(0, 1 << 16).replace(/"[^"]*"/g, '_')) ?? [''];
  return [',', '\t', ';', '|'].find((delimiter) => line.includes(delimiter)) ?? ',';
}

function countBreaks(text: string, start: number, end: number): number {
  let breaks = 0;
  for (let i = start; i < end; i++) {
    const code = text.charCodeAt(i);
    if (code === LINE_FEED || (code === RETURN && text.charCodeAt(i + 1) !== LINE_FEED)) {
      breaks++;
    }
  }
  return breaks;
}

/**
 * Finds the cells of one record at a time, as positions in `text`, so that a number needs no string
 * of its own. Text is fed in blocks, which may end anywhere.
 */
export class Tokenizer {
  text = '';
  /** The line on which the current record starts. */
  line = 0;
  nCells = 0;
  /** Where each cell lies, without its quotes and the spaces round it. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly #quoted: boolean[] = [];
  readonly #given: string | undefined;
  #delimiter = 0;
  #position = 0;
  #nextLine = 1;
  #quotedBreaks = 0;
  #isLast = false;
  #waiting: string[] = [];
  #waitingLength = 0;

  constructor(delimiter: string | undefined) {
    this.#given = delimiter;
  }

  /** Adds a block. Call `next` until it gives false before adding another. */
  feed(block: string, isLast: boolean): void {
    this.#waiting.push(block);
    this.#waitingLength += block.length;
    // An unfinished record is scanned anew, so it must double first, or the work would be quadratic.
    if (!isLast && this.#waitingLength < this.text.length - this.#position) {
      return;
    }
    this.text = [this.text.slice(this.#position), ...this.#waiting].join('');
    this.#waiting = [];
    this.#waitingLength = 0;
    this.#isLast = isLast;
    const isFirst = this.#delimiter === 0;
    this.#position = isFirst && this.text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : 0;
    if (isFirst && this.text !== '') {
      this.#delimiter = (this.#given ?? guessDelimiter(this.text.slice(this.#position))).charCodeAt(
        0,
      );
    }
  }

  /** Moves to the next record. False if the text so far holds no further whole one. */
  next(): boolean {
    const { text } = this;
    if (this.#position >= text.length || this.#waitingLength > 0) {
      return false;
    }
    this.nCells = 0;
    this.#quotedBreaks = 0;
    let end = this.#position - 1;
    do {
      end = this.#scanCell(end + 1);
    } while (end !== INCOMPLETE && end < text.length && text.charCodeAt(end) === this.#delimiter);
    // The last character of a block may be the first half of a CRLF.
    if (!this.#isLast && (end === INCOMPLETE || end >= text.length - 1)) {
      return false;
    }
    this.#position = end + (text.startsWith('\r\n', end) ? 2 : 1);
    this.line = this.#nextLine;
    this.#nextLine += 1 + this.#quotedBreaks;
    return true;
  }

  /** The text of cell `j` of the current record. */
  cell(j: number): string {
    const text = this.text.slice(this.starts[j], this.ends[j]);
    return this.#quoted[j] && text.includes('"') ? text.replaceAll('""', '"') : text;
  }

  /** Whether the current record is a line of nothing but spaces. */
  isBlank(): boolean {
    return this.nCells === 1 && this.starts[0] === this.ends[0] && !this.#quoted[0];
  }

  #isPadding(code: number): boolean {
    return (code === SPACE || code === TAB) && code !== this.#delimiter;
  }

  #skipPadding(from: number): number {
    let position = from;
    while (position < this.text.length && this.#isPadding(this.text.charCodeAt(position))) {
      position++;
    }
    return position;
  }

  /** The position of the next delimiter or line break, or the end of the text. */
  #findBoundary(from: number): number {
    const { text } = this;
    const delimiter = this.#delimiter;
    let position = from;
    for (; position < text.length; position++) {
      const code = text.charCodeAt(position);
      if (code === delimiter || code === LINE_FEED || code === RETURN) {
        break;
      }
    }
    return position;
  }

  #addCell(start: number, end: number, quoted: boolean): void {
    this.starts[this.nCells] = start;
    this.ends[this.nCells] = end;
    this.#quoted[this.nCells] = quoted;
    this.nCells++;
  }

  /** Adds the cell at `from`, and returns the position of the boundary after it. */
  #scanCell(from: number): number {
    const start = this.#skipPadding(from);
    if (start < this.text.length && this.text.charCodeAt(start) === QUOTE) {
      return this.#scanQuoted(start + 1);
    }
    const boundary = this.#findBoundary(start);
    let end = boundary;
    while (end > start && this.#isPadding(this.text.charCodeAt(end - 1))) {
      end--;
    }
    this.#addCell(start, end, false);
    return boundary;
  }

  #scanQuoted(start: number): number {
    const { text } = this;
    const line = this.#nextLine + this.#quotedBreaks;
    let end = text.indexOf('"', start);
    while (end >= 0 && end + 1 < text.length && text.charCodeAt(end + 1) === QUOTE) {
      end = text.indexOf('"', end + 2);
    }
    if (end < 0) {
      if (this.#isLast) {
        throw malformed(line, 'opens a quote that is never closed. Add the closing quote.');
      }
      return INCOMPLETE;
    }
    const boundary = this.#skipPadding(end + 1);
    if (this.#findBoundary(boundary) > boundary) {
      throw malformed(line, 'has text after a closing quote. Inside quotes, write a quote as "".');
    }
    this.#quotedBreaks += countBreaks(text, start, end);
    this.#addCell(start, end, true);
    return boundary;
  }
}
