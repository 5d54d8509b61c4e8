// Node cannot measure text, so layouts estimate it from the proportions of Helvetica and Arial.
import { formatCell } from '../data/tables/format-table.js';
import { formatNumber } from '../support/format.js';
import { isDate } from '../support/values.js';

/** The size of ordinary text, in pixels. */
export const FONT_SIZE = 12;

const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ijl'|]/, 0.25],
  [/[ftrI ,.:;!()[\]{}/\\-]/, 0.33],
  [/[mwMW@%]/, 0.92],
  [/\p{Lu}|&/u, 0.73],
  [/[\x20-\u052f]/, 0.58],
];

function widthOfSign(sign: string): number {
  return WIDTHS.find(([pattern]) => pattern.test(sign))?.[1] ?? 1.05;
}

/** About how many pixels `text` takes. */
export function textWidth(text: string, size = FONT_SIZE): number {
  return size * Array.from(text).reduce((total, sign) => total + widthOfSign(sign), 0);
}

/** The width of the widest text. */
export function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);
}

function fittingSigns(signs: Iterable<string>, width: number, size: number): string[] {
  const kept: string[] = [];
  let used = 0;
  for (const sign of signs) {
    used += size * widthOfSign(sign);
    if (used > width) {
      break;
    }
    kept.push(sign);
  }
  return kept;
}

/** `text` on one line of at most `width`. The middle goes, as names often differ only at the end. */
export function fitText(text: string, width: number, size = FONT_SIZE): string {
  const line = text.replace(/\s+/g, ' ');
  if (textWidth(line, size) <= width + 0.01) {
    return line;
  }
  const room = width - textWidth('…', size);
  const head = fittingSigns(line, room * 0.6, size);
  const tail = fittingSigns(Array.from(line).reverse(), room * 0.4, size).reverse();
  return `${head.join('')}…${tail.join('')}`;
}

/** `text` broken between words into lines of at most `width`. */
export function wrapText(text: string, width: number, size = FONT_SIZE): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(joined, size) <= width) {
      lines[lines.length - 1] = joined;
    } else {
      lines.push(fitText(word, width, size));
    }
  }
  return lines;
}

/** A number for a reader: a few digits, and commas between thousands. */
export function formatAmount(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (Number.isFinite(size) && (size >= 1e12 || (size > 0 && size < 1e-4))) {
    return Number(value.toPrecision(digits)).toExponential();
  }
  const text = formatNumber(value, digits);
  return size >= 1e4 ? Number(text).toLocaleString('en-US') : text;
}

/** A share as a percentage. */
export function formatShare(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** A level, a cell or an option's value. Text is kept whole. */
export function formatLabel(value: unknown): string {
  if (isDate(value)) {
    return formatCell(value.toJSON()?.replace('T00:00:00.000Z', ''));
  }
  return typeof value === 'string' || value === null ? String(value) : formatCell(value);
}
