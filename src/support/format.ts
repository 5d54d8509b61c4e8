import { isDate, isPlainObject, isTypedArray } from './values.js';

/** The method that Node's `console.log` looks for. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** Base of everything that prints as its `toString` in `console.log`. */
export abstract class Printable {
  abstract toString(): string;

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }
}

/** Gives an array or function the text that `String` and `console.log` show for it. */
export function printAs<T extends object>(value: T, text: () => string): T {
  const hidden = { value: text, configurable: true };
  return Object.defineProperties(value, { toString: hidden, [INSPECT]: hidden });
}

/** A number to a few significant digits. Whole numbers are never shortened. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isInteger(value) || !Number.isFinite(value)) {
    return String(value);
  }
  const wholeDigits = Math.abs(value).toFixed(0).length;
  return String(Number(value.toPrecision(Math.max(digits, wholeDigits))));
}

/** Text cut to `width` characters. */
export function truncate(text: string, width: number): string {
  return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
}

/** The first items of a list, joined by commas, and how many are left out. */
export function formatList<T>(
  items: ArrayLike<T>,
  format: (item: T) => string = formatValue,
  limit = 8,
): string {
  const shown = Array.from({ length: Math.min(items.length, limit) }, (_, i) => format(items[i]));
  const rest = items.length > limit ? `, … (${items.length - limit} more)` : '';
  return shown.join(', ') + rest;
}

function formatObject(value: object, depth: number): string {
  const inner = (item: unknown): string => formatNested(item, depth + 1);
  if (isDate(value)) {
    return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  }
  if (Array.isArray(value) || isTypedArray(value)) {
    return depth > 2 ? '[…]' : `[${formatList<unknown>(value, inner)}]`;
  }
  if (isPlainObject(value)) {
    const field = (key: string): string => `${key}: ${inner(value[key])}`;
    return depth > 2 ? '{…}' : `{ ${formatList(Object.keys(value), field)} }`;
  }
  return `a ${value.constructor?.name || 'nameless object'}`;
}

function formatNested(value: unknown, depth: number): string {
  if (typeof value === 'string') {
    return `'${truncate(value, 60)}'`;
  }
  if (typeof value === 'bigint') {
    return `${value}n`;
  }
  if (Object(value) !== value) {
    return String(value);
  }
  if (INSPECT in (value as object)) {
    return String(value).split('\n')[0];
  }
  if (typeof value === 'function') {
    return value.name ? `function ${value.name}` : 'a function';
  }
  return formatObject(value as object, depth);
}

/** Any value on one short line, for a message. */
export function formatValue(value: unknown): string {
  return formatNested(value, 0);
}

/** `1 row`, `2 rows`. */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : nouns}`;
}

/** Lines up cells under a header. Columns that hold only numbers are aligned right. */
export function formatGrid(
  header: readonly string[],
  rows: readonly (readonly string[])[],
): string {
  const columns = header.map((title, j) => {
    const cells = rows.map((row) => row[j] ?? '');
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), title.length);
    const numeric = cells.every((cell) => /^(-?[\d.,]+(e[+-]\d+)?|NaN|…|)$/.test(cell));
    const pad = (cell: string): string => (numeric ? cell.padStart(width) : cell.padEnd(width));
    return [pad(title), '─'.repeat(width), ...cells.map(pad)];
  });
  const line = (i: number): string => columns.map((column) => column[i]).join('  ');
  return Array.from({ length: rows.length + 2 }, (_, i) => line(i).trimEnd()).join('\n');
}

/** Indents every line but the first, to nest one printout in another. */
export function hang(text: string): string {
  return text.replaceAll('\n', '\n  ');
}
