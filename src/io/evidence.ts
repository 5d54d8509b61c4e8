import { conversionTarget } from '../data/typing/coerce-column.js';
import type { AtomName } from '../scitypes/form.js';
import type { Scitype } from '../scitypes/scitype.js';
import { cellTime, dependsOnOrder } from './dates.js';
import { markerVouchedBy, USUAL_MARKERS } from './markers.js';
import { cellNumber, isCode } from './numbers.js';

/** A way to read cells as values: by decimal mark, by order of day and month, or as true and false. */
export type Reading = '.' | ',' | 'dmy' | 'mdy' | 'boolean';

/** A cell and its line. */
export interface Sighting {
  readonly text: string;
  readonly line: number;
}

/** More different misfits than this are a vocabulary, not slips. */
export const FEW_WORDS = 3;

const BOOLEAN = /^(true|false)$/i;
const MAY_BE_VALUE = /\d|^[+−-]?inf/i;
const PLAIN_NUMBER = /^-?[\d.]+(e[+-]?\d+)?$/i;

/** The value of a trimmed cell under a reading, or NaN if it does not fit. */
export function readCell(cell: string, reading: Reading): number {
  if (reading === 'boolean') {
    return BOOLEAN.test(cell) ? Number(cell.length === 4) : NaN;
  }
  return reading === '.' || reading === ',' ? cellNumber(cell, reading) : cellTime(cell, reading);
}

function earlier(known: Sighting | undefined, text: string, line: number): Sighting {
  return known && known.line <= line ? known : { text, line };
}

/** How well one reading fits a column. */
export class Fit {
  nMisfits = 0;
  firstMisfit: Sighting | undefined;
  /** The different misfits, until they are more than a few. All numbers count as one. */
  readonly words: string[] = [];

  addMisfit(text: string, count: number, line: number): void {
    this.nMisfits += count;
    this.firstMisfit = earlier(this.firstMisfit, text, line);
    if (this.words.length <= FEW_WORDS) {
      const word = PLAIN_NUMBER.test(text) ? '0' : text;
      this.words.push(...(this.words.includes(word) ? [] : [word]));
    }
  }
}

/** What a column's cells say of its type. Its size is bounded, unless levels are declared. */
export class Evidence {
  readonly name: string;
  readonly declared: Scitype | undefined;
  readonly target: AtomName | undefined;
  /** The cells that may mean "missing", and those of them that the column has. */
  readonly markers: ReadonlySet<string>;
  readonly markersSeen = new Set<string>();
  /** The markers that the column's words show to be real answers. */
  readonly vouched = new Set<string>();
  /** Every different cell, if the column is declared to have levels. */
  readonly distinct: Set<string> | undefined;
  readonly fits: Record<Reading, Fit> = {
    '.': new Fit(),
    ',': new Fit(),
    dmy: new Fit(),
    mdy: new Fit(),
    boolean: new Fit(),
  };
  /** The cells that are neither blank nor markers. */
  nValues = 0;
  first: Sighting | undefined;
  hasBlanks = false;
  hasCodes = false;
  /** The first cells to which both decimal marks, or both orders, give values that differ. */
  twoFacedNumber: Sighting | undefined;
  twoFacedDate: Sighting | undefined;

  constructor(name: string, declared: Scitype | undefined, markers = USUAL_MARKERS) {
    this.name = name;
    this.declared = declared;
    this.target = declared && conversionTarget('readCsv', 'types', declared);
    this.markers = markers;
    const hasLevels = this.target === 'Multiclass' || this.target === 'OrderedFactor';
    this.distinct = hasLevels ? new Set() : undefined;
  }

  /** Whether the column is declared to hold numbers. */
  get isNumeric(): boolean {
    return this.target === 'Continuous' || this.target === 'Count';
  }

  /** Takes in `count` cells like `text`, the first of them on `line`. Order does not matter. */
  add(text: string, count: number, line: number): void {
    const cell = text.trim();
    this.distinct?.add(text);
    if (cell === '') {
      this.hasBlanks = true;
    } else if (this.markers.has(cell)) {
      this.markersSeen.add(cell);
    } else {
      this.nValues += count;
      this.first = earlier(this.first, cell, line);
      if (this.target !== 'Textual') {
        this.#addValue(cell, count, line);
      }
    }
  }

  #addValue(cell: string, count: number, line: number): void {
    const mayBeValue = MAY_BE_VALUE.test(cell);
    const tried = (reading: Reading, value: number): number => {
      if (Number.isNaN(value)) {
        this.fits[reading].addMisfit(cell, count, line);
      }
      return value;
    };
    const point = tried('.', mayBeValue ? this.#number(cell, '.') : NaN);
    const comma = tried(',', mayBeValue ? this.#number(cell, ',') : NaN);
    const mayBeDate = mayBeValue && Number.isNaN(point) && Number.isNaN(comma);
    const dmy = tried('dmy', mayBeDate ? cellTime(cell, 'dmy') : NaN);
    const mdy = tried('mdy', mayBeDate && dependsOnOrder(cell) ? cellTime(cell, 'mdy') : dmy);
    tried('boolean', readCell(cell, 'boolean'));
    if (Math.abs(point - comma) > 0) {
      this.twoFacedNumber = earlier(this.twoFacedNumber, cell, line);
    }
    if (Math.abs(dmy - mdy) > 0) {
      this.twoFacedDate = earlier(this.twoFacedDate, cell, line);
    }
    const marker = markerVouchedBy(cell);
    if (marker) {
      this.vouched.add(marker);
    }
  }

  #number(cell: string, decimal: '.' | ','): number {
    const number = cellNumber(cell, decimal);
    this.hasCodes ||= !this.isNumeric && !Number.isNaN(number) && isCode(cell, number);
    return this.target === 'Count' && !Number.isSafeInteger(number) ? NaN : number;
  }
}
