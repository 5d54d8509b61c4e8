import { Categorical } from '../data/columns/categorical.js';
import { Table } from '../data/tables/table.js';
import { codecOf } from '../support/codec.js';
import { formatValue } from '../support/format.js';
import { isDate, isTypedArray } from '../support/values.js';

function partsOf(value: object): unknown {
  if (value instanceof Table) {
    const columns = value.names.map((name, j) => [name, value.columnAt(j)]);
    return { names: value.names, columns: Object.fromEntries(columns) };
  }
  if (value instanceof Categorical) {
    return { levels: value.levels, ordered: value.ordered, labels: [...value] };
  }
  const codec = codecOf(value);
  if (codec) {
    return codec.pack(value);
  }
  if (isDate(value)) {
    return value.getTime();
  }
  return Symbol.iterator in value ? [...(value as Iterable<unknown>)] : { ...value };
}

/** What `value` holds now, as a tree of arrays, objects and leaves that later writes do not reach. */
export function record(value: unknown, ancestors: readonly unknown[] = []): unknown {
  if (typeof value !== 'object' || value === null) {
    return value;
  }
  if (isTypedArray(value)) {
    return value.slice();
  }
  if (ancestors.includes(value)) {
    return '(itself)';
  }
  const parts = partsOf(value);
  const trail = [...ancestors, value];
  if (typeof parts !== 'object' || parts === null || isTypedArray(parts)) {
    return record(parts);
  }
  if (Array.isArray(parts)) {
    return parts.map((part) => record(part, trail));
  }
  return Object.fromEntries(Object.entries(parts).map(([key, part]) => [key, record(part, trail)]));
}

type Branch = Record<string | number, unknown>;

function isBranch(value: unknown): value is Branch {
  return typeof value === 'object' && value !== null;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || isTypedArray(value);
}

function keysOf(branch: Branch): Iterable<string | number> {
  return isList(branch) ? Array.prototype.keys.call(branch) : Object.keys(branch);
}

function step(key: string | number): string {
  return typeof key === 'number' ? `[${key}]` : `.${key}`;
}

function isClose(a: unknown, b: unknown, tolerance: number): boolean {
  if (a === b || Object.is(a, b)) {
    return true;
  }
  if (typeof a !== 'number' || typeof b !== 'number' || !Number.isFinite(a - b)) {
    return false;
  }
  return Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a), Math.abs(b));
}

/** The first place where two records differ, such as `.mean[2] is 4, not 5`; or undefined. */
export function difference(found: unknown, wanted: unknown, tolerance: number): string | undefined {
  if (!isBranch(found) || !isBranch(wanted)) {
    const isSame = isClose(found, wanted, tolerance);
    return isSame ? undefined : ` is ${formatValue(found)}, not ${formatValue(wanted)}`;
  }
  if (isList(found) && isList(wanted) && found.length !== wanted.length) {
    return ` has length ${found.length}, not ${wanted.length}`;
  }
  const keys = isList(found) ? keysOf(found) : new Set([...keysOf(found), ...keysOf(wanted)]);
  for (const key of keys) {
    const inner = difference(found[key], wanted[key], tolerance);
    if (inner) {
      return step(key) + inner;
    }
  }
  return undefined;
}

/** The first number in a record that `isBad`, such as `.mean[2] is NaN`; or undefined. */
export function findNumber(tree: unknown, isBad: (value: number) => boolean): string | undefined {
  if (!isBranch(tree)) {
    return typeof tree === 'number' && isBad(tree) ? ` is ${tree}` : undefined;
  }
  for (const key of keysOf(tree)) {
    const inner = findNumber(tree[key], isBad);
    if (inner) {
      return step(key) + inner;
    }
  }
  return undefined;
}
