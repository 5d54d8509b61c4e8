import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import { warn } from '../support/logger.js';
import { type DateOrder, hasShortYear } from './dates.js';
import { type Evidence, FEW_WORDS, type Reading, type Sighting } from './evidence.js';

/** What is known of how a file spells its values. */
export interface Spelling {
  readonly decimal?: '.' | ',';
  readonly dateOrder?: DateOrder;
  readonly delimiter?: string;
  /** Names a place in messages. By default `line 3`. */
  readonly nameLine?: (line: number) => string;
}

/** A column in which no more than this share of the cells are words was meant to have none. */
const STRAY_SHARE = 0.05;

const RIVALS = { '.': ',', ',': '.', dmy: 'mdy', mdy: 'dmy', boolean: 'boolean' } as const;

function isDecimal(reading: Reading): boolean {
  return reading === '.' || reading === ',';
}

/** Whether the column fits this reading and not its rival. */
function proves({ fits, hasCodes, distinct }: Evidence, reading: Reading): boolean {
  const isQuantity = !hasCodes && !distinct;
  return isQuantity && fits[reading].nMisfits === 0 && fits[RIVALS[reading]].nMisfits > 0;
}

/** Chooses how each column of one file is read. Columns that leave no doubt settle the others. */
export class ReadingChooser {
  readonly #spelling: Spelling;
  readonly #proven: ReadonlySet<Reading>;

  constructor(columns: readonly Evidence[], spelling: Spelling) {
    this.#spelling = spelling;
    const readings = Object.keys(RIVALS) as Reading[];
    this.#proven = new Set(readings.filter((r) => columns.some((column) => proves(column, r))));
  }

  /** The reading of a column, or undefined for text. */
  choose(column: Evidence): Reading | undefined {
    const misfits = (reading: Reading): number => column.fits[reading].nMisfits;
    const candidates = this.#candidates(column).sort((a, b) => misfits(a) - misfits(b));
    const [best] = candidates;
    if (best === undefined || misfits(best) > 0) {
      return best && this.#reportMisfit(column, best);
    }
    const doubt = isDecimal(best) ? column.twoFacedNumber : column.twoFacedDate;
    const hasRival = candidates.includes(RIVALS[best]) && misfits(RIVALS[best]) === 0;
    const reading = doubt && hasRival ? this.#settle(column, best, doubt) : best;
    if (reading && !isDecimal(reading) && column.first && hasShortYear(column.first.text)) {
      const taken = 'Such years are taken to lie from 1969 to 2068: write them in full if not.';
      warn(`${this.#cite(column, column.first)}, whose year has two digits. ${taken}`);
    }
    return reading === ',' && this.#isOutOfPlace(column) ? undefined : reading;
  }

  #candidates({ target, isNumeric, hasCodes, distinct }: Evidence): Reading[] {
    const { decimal, dateOrder } = this.#spelling;
    const numbers: Reading[] = hasCodes ? [] : decimal ? [decimal] : ['.', ','];
    const dates: Reading[] = dateOrder ? [dateOrder] : ['dmy', 'mdy'];
    if (target === undefined || distinct) {
      return [...numbers, ...(distinct ? [] : dates), 'boolean'];
    }
    return isNumeric ? numbers : target === 'Textual' ? [] : dates;
  }

  #place({ line }: Sighting): string {
    return this.#spelling.nameLine?.(line) ?? `line ${line}`;
  }

  #cite(column: Evidence, cell: Sighting): string {
    return `In column '${column.name}', ${this.#place(cell)} holds ${formatValue(cell.text)}`;
  }

  /** In a file of commas and decimal points, "1,2" is more likely a list than a number. */
  #isOutOfPlace(column: Evidence): boolean {
    const { decimal, delimiter } = this.#spelling;
    const cell = column.fits['.'].firstMisfit;
    if (!cell || decimal || column.isNumeric || delimiter !== ',' || !this.#proven.has('.')) {
      return false;
    }
    warn(
      `${this.#cite(column, cell)}, but other columns have decimal points, so it is left as text. ` +
        `Declare it Continuous or Textual in types.`,
    );
    return true;
  }

  #settle(column: Evidence, reading: Reading, doubt: Sighting): Reading | undefined {
    const proven = [reading, RIVALS[reading]].filter((known) => this.#proven.has(known));
    if (proven.length === 1) {
      return proven[0];
    }
    // Only semicolons, or decimal commas elsewhere, give cause to doubt 1.234.
    const isUsual = this.#spelling.delimiter !== ';' && proven.length === 0;
    if (isDecimal(reading) && isUsual && !doubt.text.includes(',')) {
      return '.';
    }
    if (column.distinct) {
      return undefined;
    }
    const question = isDecimal(reading)
      ? `whose mark may part thousands or decimals. Pass the decimal mark: { decimal: '.' } or { decimal: ',' }`
      : `in which day or month may come first. Pass { dateOrder: 'dmy' } or { dateOrder: 'mdy' }`;
    const message = `${this.#cite(column, doubt)}, ${question}, or declare it Textual in types.`;
    throw new MltsError('INVALID_FILE', message);
  }

  /** Throws or warns if a column that does not fit `reading` was meant to. */
  #reportMisfit(column: Evidence, reading: Reading): undefined {
    const { nMisfits, firstMisfit, words } = column.fits[reading];
    const cell = firstMisfit as Sighting;
    const number = column.target === 'Count' ? 'a whole number below 2^53' : 'a number';
    const wanted = isDecimal(reading) ? number : reading === 'boolean' ? 'true or false' : 'a date';
    const found = `${this.#place(cell)} holds ${formatValue(cell.text)}, which is not ${wanted}`;
    if (column.declared && !column.distinct) {
      const message = `Column '${column.name}' cannot be ${column.declared}: ${found}. Correct it, or list it in missing.`;
      throw new MltsError('SCITYPE_MISMATCH', message);
    }
    const areRare = nMisfits <= STRAY_SHARE * column.nValues;
    const areFew = words.length <= FEW_WORDS && 2 * nMisfits < column.nValues;
    if (column.declared || !(areRare || areFew)) {
      return undefined;
    }
    const problem = `In column '${column.name}', ${found}, unlike most of its cells`;
    const advice = 'Correct it, list it in missing, or declare the column Textual in types.';
    if (areRare && areFew) {
      throw new MltsError('INVALID_FILE', `${problem}. ${advice}`);
    }
    warn(`${problem}, so the column is text. ${advice}`);
    return undefined;
  }
}
