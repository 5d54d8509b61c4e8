import { parseNumber } from '../data/typing/parse-values.js';

const LEADING_ZERO = /^[+-]?0\d/;
const WHOLE = /^[+-]?\d+$/;

/** Thousands, or Indian lakhs, parted by one separator throughout; then perhaps a fraction. */
const GROUPED = {
  '.': /^[+-]?[1-9](?:\d{0,2}([, '’\u00A0\u202F\u2009])\d{3}(?:\1\d{3})*|\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’\u00A0\u202F\u2009])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};
/** A typeset minus, or an accountant's (12.50) or 12.50-. Without cents these may be notes or codes. */
const NEGATIVE = /^(?:−(.+)|\((\d.*[.,]\d\d)\)|(\d.*[.,]\d\d)-)$/;
/** A quick test, which spares most dates and identifiers the slow ones. */
const NO_NUMBER = /\d[-/:]\d|[a-dg-hj-mo-su-xz]/i;
const SEPARATORS = { '.': /[^\d.+-]/g, ',': /[^\d,+-]/g };

/** The number in a cell that is written with this decimal mark, or NaN. */
export function cellNumber(cell: string, decimal: '.' | ','): number {
  if (NO_NUMBER.test(cell)) {
    return NaN;
  }
  const signed = cell.replace(NEGATIVE, '-$1$2$3');
  const bare = GROUPED[decimal].test(signed) ? signed.replace(SEPARATORS[decimal], '') : signed;
  if (decimal === '.') {
    return parseNumber(bare);
  }
  return bare.includes('.') ? NaN : parseNumber(bare.replace(',', '.'));
}

/** Whether a cell is digits that a number would not keep: 012345, or an integer beyond 2^53. */
export function isCode(cell: string, number: number): boolean {
  return (
    LEADING_ZERO.test(cell) || (Math.abs(number) > Number.MAX_SAFE_INTEGER && WHOLE.test(cell))
  );
}
