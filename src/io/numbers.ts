import { parseNumber } from '../data/parse-values.js';

const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

const LEADING_ZERO = /^[+-]?0\d/;
const WHOLE = /^[+-]?\d+$/;

/**
 * The number in `text` from `start` to `end`, if it is a plain decimal such as -12.5; else NaN.
 * Where digits and power are both exact doubles, their quotient is correctly rounded.
 */
export function plainDecimal(text: string, start: number, end: number): number {
  const first = start < end && text.charCodeAt(start) === MINUS ? start + 1 : start;
  let digits = 0;
  let point = end;
  for (let i = first; i < end; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
    } else if (digit === POINT - ZERO && point === end) {
      point = i;
    } else {
      return NaN;
    }
  }
  if (point === first || (point > first + 1 && text.charCodeAt(first) === ZERO)) {
    return NaN;
  }
  const places = Math.max(0, end - point - 1);
  if (digits > Number.MAX_SAFE_INTEGER || places >= POWERS_OF_TEN.length) {
    const number = point < end ? Number(text.slice(start, end)) : NaN;
    return Number.isFinite(number) ? number : NaN;
  }
  return (first > start ? -digits : digits) / POWERS_OF_TEN[places];
}

/** The number in a cell, or NaN. Codes such as 012345 and integers beyond 2^53 are not numbers. */
export function cellNumber(cell: string): number {
  const number = LEADING_ZERO.test(cell) ? NaN : parseNumber(cell);
  return Math.abs(number) > Number.MAX_SAFE_INTEGER && WHOLE.test(cell) ? NaN : number;
}
