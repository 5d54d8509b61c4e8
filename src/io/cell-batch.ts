import { CSV_KERNEL_BINARY, type CsvKernels } from '../numerics/generated/csv-kernel-binary.js';
import { type Instance, instantiator, withRoom } from '../numerics/wasm/modules.js';
import { MAX_CELL_BYTES, MAX_COLUMNS } from './limits.js';

/** What a cell is, as far as its bytes show without making a string. */
export const Shape = {
  /** A number with no point, which means the same in every country. */
  POINTLESS: 0,
  /** Such as 1.234, whose point could also part thousands. */
  GROUPABLE: 1,
  /** A number whose point can only be a decimal one. */
  POINTED: 2,
  /** Anything else, which may yet be a number in another spelling. */
  OTHER: 3,
} as const;

/** Why a batch holds no further record. */
export const Stop = {
  NONE: 0,
  TEXT_ENDED: 1,
  CELLS_FULL: 2,
  CELL_TOO_LONG: 3,
  QUOTE_NOT_CLOSED: 4,
  TEXT_AFTER_QUOTE: 5,
} as const;

/** A cell is a number, its value, and then these integers. Its flags are its shape, plus `QUOTED`. */
export const Cell = { START: 2, END: 3, FLAGS: 4, HASH: 5, WORDS: 6, QUOTED: 4 } as const;

/** The integers of a record: the cells up to its end, its end, the next start, and its inner lines. */
export const Row = { CELLS: 0, END: 1, NEXT: 2, BREAKS: 3, WORDS: 4 } as const;

const LINE_FEED = 10;
/** What the kernel may read beyond the text. */
const PADDING = 32;
/** A memory never shrinks, so one that a very long row has swollen is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 23;
const MAX_NUMBER_BYTES = 400;

const newKernels = instantiator<CsvKernels>(CSV_KERNEL_BINARY);
let idleKernels: Instance<CsvKernels> | undefined;

function withLength(array: Int32Array, length: number): Int32Array {
  return array.length >= length ? array : new Int32Array(2 * length);
}

/** The cells of some records in a row, as kernels/csv.ts has cut them. Its arrays are used again. */
export class CellBatch {
  nRecords = 0;
  records: Int32Array = new Int32Array(0);
  cells: Int32Array = new Int32Array(0);
  /** The same memory as `cells`. */
  values: Float64Array = new Float64Array(0);
  stop: number = Stop.NONE;
  /** The lines of the record at fault that come before its faulty cell. */
  breaksBeforeStop = 0;
  readonly #delimiter: number;
  readonly #readsNumbers: number;

  constructor(delimiter: string) {
    this.#delimiter = delimiter.charCodeAt(0);
    // Numbers could swallow such a delimiter.
    this.#readsNumbers = Number(!/[\d.e+-]/i.test(delimiter));
  }

  /** Becomes the whole records from `start` to `end`. Unless `isWhole`, the last may go on beyond. */
  cut(bytes: Uint8Array, start: number, end: number, isWhole: boolean): void {
    const length = end - start;
    const maxCells = Math.min(length + 1, MAX_COLUMNS);
    const room = 4 * (Row.WORDS + Cell.WORDS) * maxCells + length + 2 * PADDING;
    const kernels = withRoom(idleKernels ?? newKernels(), room);
    const { buffer } = kernels.memory;
    const cells = PADDING * Math.ceil(kernels.heapBase() / PADDING);
    const records = cells + 4 * Cell.WORDS * maxCells;
    const text = new Uint8Array(buffer, records + 4 * Row.WORDS * maxCells, length + 1);
    text.set(bytes.subarray(start, end));
    text[length] = LINE_FEED;
    kernels.setDialect(this.#delimiter, this.#readsNumbers, MAX_CELL_BYTES);
    const from = text.byteOffset;
    this.nRecords = kernels.cutRecords(from, length, start, +isWhole, cells, maxCells, records);
    this.stop = kernels.stopReason();
    this.breaksBeforeStop = kernels.breaksBeforeStop();
    const nCells = this.#copy(buffer, records, cells);
    if (kernels.hasUnrounded()) {
      this.#roundRest(bytes, nCells);
    }
    idleKernels = buffer.byteLength <= MAX_IDLE_BYTES ? kernels : undefined;
  }

  /** Takes the records and cells out of the kernel's memory, and counts the cells. */
  #copy(buffer: ArrayBuffer, recordsAt: number, cellsAt: number): number {
    const records = new Int32Array(buffer, recordsAt, Row.WORDS * this.nRecords);
    const nCells = records.at(Row.CELLS - Row.WORDS) ?? 0;
    this.records = withLength(this.records, records.length);
    this.records.set(records);
    this.cells = withLength(this.cells, Cell.WORDS * nCells);
    this.cells.set(new Int32Array(buffer, cellsAt, Cell.WORDS * nCells));
    this.values = new Float64Array(this.cells.buffer);
    return nCells;
  }

  /** The kernel leaves numbers of very many digits, or extreme size, to JavaScript. */
  #roundRest(text: Uint8Array, nCells: number): void {
    const { cells, values } = this;
    for (let at = 0; at < Cell.WORDS * nCells; at += Cell.WORDS) {
      if (Number.isNaN(values[at / 2]) && (cells[at + Cell.FLAGS] & Shape.OTHER) !== Shape.OTHER) {
        const bytes = text.subarray(cells[at + Cell.START], cells[at + Cell.END]);
        values[at / 2] = bytes.length > MAX_NUMBER_BYTES ? NaN : +String.fromCharCode(...bytes);
        cells[at + Cell.FLAGS] |= Number.isFinite(values[at / 2]) ? 0 : Shape.OTHER;
      }
    }
  }
}
