import { type Column, kindOf, mapToNumbers, toColumn } from '../../data/columns/column.js';
import { parseTime } from '../../data/typing/parse-values.js';
import { DateVector } from '../../data/columns/simple-vectors.js';
import { USUAL_MARKERS } from '../markers.js';
import { textColumn } from './cells.js';

function isMarker(value: unknown): boolean {
  return typeof value === 'string' && (value.trim() === '' || USUAL_MARKERS.has(value.trim()));
}

/** JSON has no dates of its own, so ISO strings stand for them. */
function datesOf(texts: readonly unknown[]): Column | undefined {
  const isTime = (text: unknown): boolean => !!text && !Number.isNaN(parseTime(text as string));
  const areDates = texts.every((text) => isTime(text) || !text) && texts.some(isTime);
  return areDates ? new DateVector(mapToNumbers(texts, parseTime)) : undefined;
}

/**
 * A column of JSON values. Among numbers or booleans, a word such as NA is missing; any other mixture
 * is text. In a declared column, strings are left for the conversion to read.
 */
export function jsonColumn(cells: readonly unknown[], declaredAs?: string): Column {
  const column = toColumn(cells);
  if (kindOf(column) === 'text') {
    return (declaredAs ? undefined : datesOf(cells)) ?? column;
  }
  if (kindOf(column) !== 'other' || cells.some(Array.isArray)) {
    return column;
  }
  const unmarked = toColumn(cells.map((cell) => (isMarker(cell) ? null : cell)));
  return kindOf(unmarked) === 'other' || declaredAs === 'Textual' ? textColumn(cells) : unmarked;
}
