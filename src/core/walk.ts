import { codecOf } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { isDate, isPlainObject, isTypedArray, sameItems } from '../support/values.js';
import { hasInstances, instanceStates } from './instances.js';
import { structInfoOf } from './struct-info.js';

/** One child of a struct, array or plain object, with its key. */
export type Child = [key: string, value: unknown];

/** Whether `value` is a struct, array or plain object. */
export function isBranch(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) {
    return false;
  }
  return (
    Array.isArray(value) ||
    structInfoOf(value) !== undefined ||
    (isPlainObject(value) && codecOf(value) === undefined)
  );
}

/** The direct parts of a model or other struct, array or plain object. Anything else has none. */
export function children(value: unknown): Child[] {
  return isBranch(value) ? Object.entries(value) : [];
}

/** A value of the same type as `branch`, with these children. */
export function rebuildBranch<T extends object>(branch: T, parts: readonly Child[]): T {
  if (Array.isArray(branch)) {
    return parts.map(([, part]) => part) as T;
  }
  if (!structInfoOf(branch)) {
    return Object.fromEntries(parts) as T;
  }
  const struct = Object.create(Object.getPrototypeOf(branch) as object) as Record<string, unknown>;
  for (const [key, part] of parts) {
    struct[key] = part;
  }
  return struct as T;
}

const IN_PROGRESS = Symbol('in progress');

/**
 * A copy of `value` with `transform` applied to each leaf. A part that stands in two places is
 * transformed once, and stands in both places of the copy.
 */
export function fmap<T>(transform: (leaf: unknown, path: string) => unknown, value: T): T {
  const copies = new Map<unknown, unknown>();
  const copy = (part: unknown, path: string): unknown => {
    if (!isBranch(part)) {
      return transform(part, path);
    }
    const prefix = path === '' ? '' : `${path}.`;
    const parts = children(part).map(([key, child]): Child => [key, visit(child, prefix + key)]);
    return rebuildBranch(part, parts);
  };
  const visit = (part: unknown, path: string): unknown => {
    if (Object(part) !== part) {
      return transform(part, path);
    }
    if (copies.get(part) === IN_PROGRESS) {
      throw new MltsError('INVALID_OPTION', `The option '${path}' holds the value it belongs to.`);
    }
    if (!copies.has(part)) {
      copies.set(part, IN_PROGRESS);
      copies.set(part, copy(part, path));
    }
    return copies.get(part);
  };
  return visit(value, '') as T;
}

/** `value` and every struct, array and plain object inside it, each once, parents first. */
export function fcollect(value: unknown): object[] {
  const found = new Set<object>();
  const visit = (part: unknown): void => {
    if (isBranch(part) && !found.has(part)) {
      found.add(part);
      Object.values(part).forEach(visit);
    }
  };
  visit(value);
  return [...found];
}

function copyLeaf(leaf: unknown): unknown {
  if (isTypedArray(leaf)) {
    return leaf.slice();
  }
  return isDate(leaf) ? new Date(leaf) : leaf;
}

/** A deep copy. Functions and instances of other classes are kept, not copied. */
export function clone<T>(value: T): T {
  return fmap(copyLeaf, value);
}

function sameLeaves(a: unknown, b: unknown): boolean {
  if (isTypedArray(a) && isTypedArray(b)) {
    return sameItems(a, b);
  }
  if (isDate(a) && isDate(b)) {
    return a.getTime() === b.getTime();
  }
  const codec = codecOf(a);
  return codec !== undefined && codec === codecOf(b) && sameValue(codec.pack(a), codec.pack(b));
}

function sameShape(a: object, b: object): boolean {
  const isSameType = structInfoOf(a) ? a.constructor === b.constructor : !structInfoOf(b);
  return isSameType && Array.isArray(a) === Array.isArray(b);
}

/** Whether two values are equal part by part. The order of fields counts, as it does for steps. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) {
    return true;
  }
  if (!isBranch(a) || !isBranch(b)) {
    return sameLeaves(a, b);
  }
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => sameValue(item, b[i]));
  }
  return sameExcept(a, b, []);
}

/** Whether two structs are equal apart from the named fields: the test for a warm restart. */
export function sameExcept<T extends object>(
  a: T,
  b: T,
  ignored: readonly (keyof T & string)[],
): boolean {
  const keysOf = (struct: T): (keyof T & string)[] =>
    (Object.keys(struct) as (keyof T & string)[]).filter((key) => !ignored.includes(key));
  const keys = keysOf(a);
  return sameShape(a, b) && sameItems(keys, keysOf(b)) && keys.every((key) => sameField(a, b, key));
}

/** Whether one field of two structs is equal. Unlike `sameValue`, it notices a changed instance. */
export function sameField<T extends object>(a: T, b: T, key: keyof T & string): boolean {
  const states = hasInstances(a) || hasInstances(b) ? instanceStates(a, b, key) : undefined;
  return sameValue(a[key], b[key]) && (!states || sameValue(...states));
}
