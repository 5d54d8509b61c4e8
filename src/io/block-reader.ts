import type { Column } from '../data/columns/column.js';
import { throwIfAborted } from '../support/errors.js';
import { plural } from '../support/format.js';
import { warn } from '../support/logger.js';
import { yieldIfDue } from '../support/pause.js';
import { ColumnCells, type Expectation } from './column-cells.js';
import type { CellType } from './column-types.js';
import type { CellDecoder } from './decode.js';
import type { Evidence } from './evidence.js';
import { type Block, malformed, Tokenizer } from './tokenizer.js';

/** How a file's rows are cut into cells. */
export interface RowFormat {
  readonly delimiter: string;
  readonly width: number;
  /** The header's cells, if a row that repeats them is to be refused. */
  readonly header?: readonly Uint8Array[];
}

/** Work that may be paused wherever it yields. */
export type Steps<T = void> = Generator<void, T>;

/** How many bytes are read between chances to pause. */
const STEP_BYTES = 1 << 17;

/** So many rows tell how many will follow. Room that is never used costs no real memory. */
const TELLING_ROWS = 4096;

/** Does the work, and lets the event loop turn meanwhile. */
export async function runSteps<T>(steps: Steps<T>, signal: AbortSignal | undefined): Promise<T> {
  for (;;) {
    throwIfAborted(signal);
    const step = steps.next();
    if (step.done) {
      return step.value;
    }
    await yieldIfDue();
  }
}

/** What to expect of a column whose type is still to be found. */
export function expectationOf(evidence: Evidence, position: number): Expectation {
  const { target, isNumeric, markers } = evidence;
  return { position, markers, mayBeNumbers: !target || isNumeric, isCount: target === 'Count' };
}

function repeats(record: Tokenizer, header: readonly Uint8Array[]): boolean {
  for (let j = 0; j < header.length; j++) {
    const name = header[j];
    if (record.endOf(j) - record.startOf(j) !== name.length) {
      return false;
    }
    for (let i = 0; i < name.length; i++) {
      if (name[i] !== record.bytes[record.startOf(j) + i]) {
        return false;
      }
    }
  }
  return true;
}

/** Moves to the next row of data. False if the block has no more. */
function nextRow(record: Tokenizer, { width, header }: RowFormat): boolean {
  while (record.next()) {
    // With one column, a blank line is how a missing value is written.
    if (width > 1 && record.isBlank()) {
      continue;
    }
    if (record.nCells !== width) {
      const problem =
        `has ${plural(record.nCells, 'cell')}, but the file has ${plural(width, 'column')}. ` +
        `Give every row one cell a column, and put quotes round cells that hold the delimiter. ` +
        `If the delimiter or the header was mistaken, pass delimiter or skip.`;
      throw malformed(record.line, problem);
    }
    if (header && repeats(record, header)) {
      throw malformed(record.line, 'repeats the header, as when files are joined. Remove it.');
    }
    return true;
  }
  return false;
}

/** Reads some columns of the whole rows in a block. */
export class BlockReader {
  nRows = 0;
  /** After `read`, its `position` and `nextLine` say where the next block starts. */
  readonly record: Tokenizer;
  #block: Block;
  readonly #format: RowFormat;
  readonly #columns: ColumnCells[];
  #capacity = 0;
  /** Where the first cell of the last row lies. */
  readonly #last = { start: 0, end: 0, line: 0 };

  constructor(
    block: Block,
    format: RowFormat,
    expectations: readonly Expectation[],
    decoder: CellDecoder,
  ) {
    this.record = new Tokenizer(block, format.delimiter);
    this.#block = block;
    this.#format = format;
    this.#columns = expectations.map((expectation) => new ColumnCells(expectation, decoder));
  }

  /** Collects the cells. `nRows` saves memory, if it is known. */
  *read(nRows = 0): Steps {
    if (nRows > this.#capacity) {
      this.#reserve(nRows);
    }
    while (this.#readUpTo(this.record.position + STEP_BYTES)) {
      yield;
    }
    yield* this.#reread();
  }

  /** As `read`, from where that stopped, in a longer block that starts with the same bytes. */
  readOn(block: Block): Steps {
    this.#block = block;
    this.record.lengthen(block);
    return this.read();
  }

  /** Adds what each column's cells say to its evidence. */
  *testify(evidence: readonly Evidence[]): Steps {
    for (const [j, column] of this.#columns.entries()) {
      column.testify(evidence[j]);
      yield;
    }
  }

  /** The columns, with these types. */
  *finish(types: readonly CellType[]): Steps<Column[]> {
    this.#columns.forEach((column, j) => column.conform(types[j], this.nRows));
    yield* this.#reread();
    const finished: Column[] = [];
    for (const [j, column] of this.#columns.entries()) {
      finished.push(column.finish(types[j], this.nRows));
      yield;
    }
    return finished;
  }

  /** Warns if the last row seems to be a spreadsheet's sum of the others. */
  warnOfTotals(): void {
    const { start, end, line } = this.#last;
    const text = String.fromCharCode(
      ...this.#block.bytes.subarray(start, Math.min(end, start + 20)),
    );
    if (this.#format.width > 1 && /^(grand )?totals?:?$/i.test(text)) {
      warn(
        `Line ${line}, the last, starts with '${text}'. It is read as data: remove it if it is a sum.`,
      );
    }
  }

  #reserve(nRows: number): void {
    this.#capacity = nRows;
    this.#columns.forEach((column) => column.reserve(nRows));
  }

  /** Room for the rows that those so far promise. A few rows promise little. */
  #grow(): void {
    const { nRows, record } = this;
    const nBytes = this.#block.finalLength ?? record.bytes.length;
    const promised = (1.03 * (nRows + 1) * nBytes) / record.position;
    const most = nRows < TELLING_ROWS ? 64 * (nRows + 1) : Infinity;
    this.#reserve(Math.ceil(Math.min(Math.max(promised, 1.25 * nRows), most)));
  }

  #readUpTo(position: number): boolean {
    const { record } = this;
    const columns = this.#columns;
    while (record.position < position) {
      if (!nextRow(record, this.#format)) {
        return false;
      }
      if (this.nRows === this.#capacity) {
        this.#grow();
      }
      this.#last.start = record.startOf(0);
      this.#last.end = record.endOf(0);
      this.#last.line = record.line;
      const row = this.nRows++;
      for (let j = 0; j < columns.length; j++) {
        columns[j].add(record, row);
      }
    }
    return true;
  }

  /** Takes misread cells again, so that 1.50 in a column of text stays 1.50. */
  *#reread(): Steps {
    const record = new Tokenizer(this.#block, this.#format.delimiter);
    const misread = this.#columns.filter((column) => column.nMisread > 0);
    misread.sort((a, b) => b.nMisread - a.nMisread);
    for (let row = 0, pauseAt = STEP_BYTES; misread.length > 0; row++) {
      nextRow(record, this.#format);
      for (const column of misread) {
        column.add(record, row);
      }
      while (misread.at(-1)?.nMisread === row + 1) {
        (misread.pop() as ColumnCells).nMisread = 0;
      }
      if (record.position > pauseAt) {
        pauseAt = record.position + STEP_BYTES;
        yield;
      }
    }
  }
}
