import { type Column, takeRows } from '../data/columns/column.js';
import { type CellType, convertCells, numberColumn } from './column-types.js';
import type { CellDecoder } from './decode.js';
import { Dictionary } from './dictionary.js';
import type { Evidence, Sighting } from './evidence.js';
import { Shape } from './cell-batch.js';
import { resized, type Tokenizer } from './tokenizer.js';

/** What to expect of a column's cells. */
export interface Expectation {
  /** Which cell of a record is this column's. */
  readonly position: number;
  /** Whether to try them as plain numbers, and whether these must be whole. */
  readonly mayBeNumbers: boolean;
  readonly isCount: boolean;
  readonly markers: ReadonlySet<string>;
}

const NO_NUMBERS = new Float64Array(0);
const NO_CODES = new Int32Array(0);

/** Collects one column of a block: as plain numbers until a cell is none, and from then on as text. */
export class ColumnCells {
  /** How many rows were taken for numbers before the column turned out to be text. */
  nMisread = 0;
  readonly #position: number;
  readonly #isCount: boolean;
  readonly #markers: ReadonlySet<string>;
  /** The values of markers such as -999, whose cells need a closer look. */
  readonly #markerNumbers: number[];
  readonly #decoder: CellDecoder;
  /** For each shape of number, how many cells have it, and the first, which stands for them all. */
  readonly #shapeCounts = [0, 0, 0];
  readonly #examples: Sighting[] = [];
  /** The cells that are no plain numbers; once the column is text, all cells. */
  #dictionary: Dictionary | undefined;
  #isText: boolean;
  #numbers = NO_NUMBERS;
  #codes = NO_CODES;

  constructor({ position, mayBeNumbers, isCount, markers }: Expectation, decoder: CellDecoder) {
    this.#position = position;
    this.#isText = !mayBeNumbers;
    this.#isCount = isCount;
    this.#markers = markers;
    this.#markerNumbers = [...markers].map(Number).filter((x) => !Number.isNaN(x));
    this.#decoder = decoder;
  }

  /** Makes room for this many rows. */
  reserve(nRows: number): void {
    if (this.#isText) {
      this.#codes = resized(this.#codes, nRows);
    } else {
      this.#numbers = resized(this.#numbers, nRows);
    }
  }

  /** Takes this column's cell of the current record. */
  add(record: Tokenizer, row: number): void {
    if (this.#isText) {
      this.#codes[row] = this.#lookUp(record);
      return;
    }
    const shape = record.shapeOf(this.#position);
    this.#numbers[row] = record.numberAt(this.#position);
    if (shape === Shape.OTHER || this.#needsCloserLook(shape, row)) {
      this.#addOdd(record, row);
    } else if (this.#shapeCounts[shape]++ === 0) {
      const text = record.cell(this.#position, this.#decoder);
      this.#examples[shape] = { text, line: record.line };
    }
  }

  /** Tells `evidence` of all cells. Misread ones must have been added again. */
  testify(evidence: Evidence): void {
    if (!this.#isText) {
      this.#examples.forEach(({ text, line }, k) => evidence.add(text, this.#shapeCounts[k], line));
    }
    const { texts = [], counts = [], lines = [] } = this.#dictionary ?? {};
    texts.forEach((text, code) => evidence.add(text, counts[code], lines[code]));
  }

  /** Turns the column to text, to be added again, if `type` reads it otherwise than as it was. */
  conform(type: CellType, nRows: number): void {
    const hasPoints = this.#shapeCounts[Shape.GROUPABLE] + this.#shapeCounts[Shape.POINTED] > 0;
    if (!this.#isText && type.reading !== '.' && (type.reading !== ',' || hasPoints)) {
      this.#turnToText(nRows);
    }
  }

  /** The column. */
  finish(type: CellType, nRows: number): Column {
    if (this.#isText) {
      const values = convertCells(this.#dictionary?.texts ?? [], type);
      return takeRows(values, this.#codes.subarray(0, nRows));
    }
    const numbers = this.#numbers;
    const isSnug = numbers.length <= 1.05 * nRows;
    return numberColumn(isSnug ? numbers.subarray(0, nRows) : numbers.slice(0, nRows), type);
  }

  #lookUp(record: Tokenizer): number {
    this.#dictionary ??= new Dictionary(this.#decoder);
    return this.#dictionary.add(record, this.#position);
  }

  #needsCloserLook(shape: number, row: number): boolean {
    if (this.#isCount && (shape !== Shape.POINTLESS || !Number.isSafeInteger(this.#numbers[row]))) {
      return true;
    }
    return this.#markerNumbers.length > 0 && this.#markerNumbers.includes(this.#numbers[row]);
  }

  #addOdd(record: Tokenizer, row: number): void {
    const code = this.#lookUp(record);
    const cell = (this.#dictionary as Dictionary).texts[code].trim();
    if (cell === '' || this.#markers.has(cell)) {
      this.#numbers[row] = NaN;
    } else {
      this.#turnToText(row);
      this.add(record, row);
    }
  }

  #turnToText(nMisread: number): void {
    this.nMisread = nMisread;
    this.#isText = true;
    this.#codes = new Int32Array(this.#numbers.length);
    this.#numbers = NO_NUMBERS;
    this.#dictionary = undefined;
  }
}
