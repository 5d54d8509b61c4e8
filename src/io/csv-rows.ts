import { defaultNames } from '../data/sources.js';
import { plural } from '../support/format.js';
import type { CsvOptions } from './csv-options.js';
import { malformed, Tokenizer } from './tokenizer.js';

function headerNames(record: Tokenizer): string[] {
  const names = defaultNames(record.nCells).map((fallback, j) => record.cell(j) || fallback);
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      const advice = 'Rename one, or pass { header: false } if this line is data.';
      throw malformed(record.line, `names two columns '${name}'. ${advice}`);
    }
    seen.add(name);
  }
  return names;
}

/** The rows of data in a CSV text: its records without the header and blank lines, of one width. */
export class CsvRows {
  readonly record: Tokenizer;
  /** Known once the first record has been read. */
  names: readonly string[] | undefined;
  /** The number of the current row, counted from 0. */
  row = -1;
  readonly #blocks: Iterator<string>;
  readonly #hasHeader: boolean;
  #isDone = false;

  constructor(blocks: Iterable<string>, { delimiter, header = true }: CsvOptions) {
    this.record = new Tokenizer(delimiter);
    this.names = typeof header === 'boolean' ? undefined : header;
    this.#blocks = blocks[Symbol.iterator]();
    this.#hasHeader = header === true;
  }

  /** Takes in another block of text. False if there is none. */
  nextBlock(): boolean {
    if (this.#isDone) {
      return false;
    }
    const block = this.#blocks.next();
    this.#isDone = block.done === true;
    this.record.feed(block.done ? '' : block.value, this.#isDone);
    return true;
  }

  /** Moves to the next row. False if that takes another block. */
  nextRow(): boolean {
    const { record } = this;
    while (record.next()) {
      // With one column, a blank line is how a missing value is written.
      if (record.isBlank() && this.names?.length !== 1) {
        continue;
      }
      if (!this.names && this.#hasHeader) {
        this.names = headerNames(record);
        continue;
      }
      this.names ??= defaultNames(record.nCells);
      if (record.nCells !== this.names.length) {
        const problem =
          `has ${plural(record.nCells, 'cell')}, but the file has ` +
          `${plural(this.names.length, 'column')}. Give every row one cell a column, ` +
          `and put quotes round cells that hold the delimiter.`;
        throw malformed(record.line, problem);
      }
      this.row++;
      return true;
    }
    return false;
  }

  /** Moves to the next row, in whichever block. False at the end of the text. */
  advance(): boolean {
    while (!this.nextRow()) {
      if (!this.nextBlock()) {
        return false;
      }
    }
    return true;
  }
}
