import { categorical } from '../data/categorical.js';
import { coerceColumn, conversionTarget } from '../data/coerce-column.js';
import type { Column } from '../data/column.js';
import { TextVector } from '../data/simple-vectors.js';
import type { AtomName } from '../scitypes/form.js';
import type { Scitype } from '../scitypes/scitype.js';
import { cellNumber, plainDecimal } from './numbers.js';
import type { Tokenizer } from './tokenizer.js';

/** Missing by default, except in a column of text: there NA may be Namibia, and ? an answer. */
const USUAL_MARKERS: ReadonlySet<string> = new Set([
  'NA',
  'N/A',
  'n/a',
  '#N/A',
  'NaN',
  'nan',
  'null',
  'NULL',
  '?',
]);

const BOOLEAN = /^(true|false)$/i;

/** Equal cells share one string, until a column has proved to be free text. */
const MAX_SHARED_STRINGS = 4096;

/** Collects the cells of one column: as numbers until one is not, and from then on as text. */
export class ColumnBuilder {
  /** How many rows were taken for numbers before the column turned out to be text. */
  nMisread = 0;
  readonly #position: number;
  readonly #declared: Scitype | undefined;
  readonly #target: AtomName | undefined;
  readonly #markers: ReadonlySet<string>;
  readonly #markersApplyToText: boolean;
  /** The values of markers such as -999, whose cells need a closer look. */
  readonly #markerNumbers: number[];
  readonly #shared = new Map<string, string | null>();
  #numbers = new Float64Array(16);
  #texts: (string | null)[] | undefined;

  constructor(
    position: number,
    declared: Scitype | undefined,
    missing: readonly string[] | undefined,
  ) {
    this.#position = position;
    this.#declared = declared;
    this.#target = declared && conversionTarget('readCsv', 'types', declared);
    this.#markers = missing ? new Set(missing) : USUAL_MARKERS;
    this.#markersApplyToText = missing !== undefined || this.#isDeclaredQuantity();
    this.#markerNumbers = [...this.#markers].map(cellNumber).filter((x) => !Number.isNaN(x));
    this.#texts = this.#target === 'Textual' ? [] : undefined;
  }

  /** Takes this column's cell of the current record. Rows come in order. */
  add(record: Tokenizer, row: number): void {
    if (!this.#texts) {
      if (this.#addNumber(record, row)) {
        return;
      }
      this.nMisread = row;
      this.#texts = new Array<string | null>(row).fill(null);
      this.#numbers = new Float64Array(0);
    }
    this.#texts.push(this.#textOf(record.cell(this.#position)));
  }

  /** Takes a cell again, if it was misread, so that 1.50 in a column of text stays 1.50. */
  reread(record: Tokenizer, row: number): void {
    if (this.#texts && row < this.nMisread) {
      this.#texts[row] = this.#textOf(record.cell(this.#position));
    }
  }

  /** The column. `nameRow` says where a row is in the file. */
  finish(name: string, nRows: number, nameRow: (row: number) => string): Column {
    const column = this.#texts ? this.#wordColumn(this.#texts) : this.#numbers.slice(0, nRows);
    return this.#declared
      ? coerceColumn(column, this.#declared, `Column '${name}'`, nameRow)
      : column;
  }

  #isDeclaredQuantity(): boolean {
    return ['Continuous', 'Count', 'ScientificDateTime'].includes(this.#target ?? '');
  }

  #addNumber(record: Tokenizer, row: number): boolean {
    const j = this.#position;
    let number = plainDecimal(record.text, record.starts[j], record.ends[j]);
    if (
      Number.isNaN(number) ||
      (this.#markerNumbers.length > 0 && this.#markerNumbers.includes(number))
    ) {
      const cell = record.cell(j).trim();
      const isMissing = cell === '' || this.#markers.has(cell);
      number = isMissing ? NaN : cellNumber(cell);
      if (!isMissing && Number.isNaN(number)) {
        return false;
      }
    }
    if (row === this.#numbers.length) {
      const grown = new Float64Array(2 * row);
      grown.set(this.#numbers);
      this.#numbers = grown;
    }
    this.#numbers[row] = number;
    return true;
  }

  #textOf(cell: string): string | null {
    const isSharing = this.#shared.size < MAX_SHARED_STRINGS;
    const known = isSharing ? this.#shared.get(cell) : undefined;
    if (known !== undefined) {
      return known;
    }
    const bare = cell.trim();
    const text = bare === '' || (this.#markersApplyToText && this.#markers.has(bare)) ? null : cell;
    if (isSharing) {
      this.#shared.set(cell, text);
    }
    return text;
  }

  #wordColumn(texts: (string | null)[]): Column {
    const isMissing = (text: string | null): boolean => text === null || this.#markers.has(text);
    const mayBeBoolean = this.#target !== 'Textual' && !this.#isDeclaredQuantity();
    if (!mayBeBoolean || !texts.every((text) => isMissing(text) || BOOLEAN.test(text as string))) {
      return new TextVector(texts);
    }
    const values = texts.map((text) => (isMissing(text) ? null : text?.toLowerCase() === 'true'));
    return categorical(values, { levels: [false, true], ordered: true });
  }
}
