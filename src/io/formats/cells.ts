import { TextVector } from '../../data/columns/simple-vectors.js';
import { isDate, isMissing } from '../../support/values.js';

/** Whether `value` is an integer that a number would round. */
export function isHugeInteger(value: unknown): boolean {
  return typeof value === 'bigint' && !Number.isSafeInteger(Number(value));
}

/** A value as text, or null if it is missing. */
export function textOf(value: unknown): string | null {
  if (isMissing(value)) {
    return null;
  }
  return isDate(value) ? value.toISOString() : String(value);
}

/** The values as text, which loses no digit. */
export function textColumn(values: Iterable<unknown>): TextVector {
  return new TextVector(Array.from(values, textOf));
}
