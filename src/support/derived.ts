import { cached } from './values.js';

const derivedValues = new WeakMap<object, WeakMap<object, unknown>>();

/**
 * `derive(owner)`, worked out once and kept for as long as `owner` lives. The owner must never
 * change, as a fit and its parts do not, and it must decide any further arguments too.
 */
export function derivedFrom<Owner extends object, More extends unknown[], T>(
  owner: Owner,
  derive: (owner: Owner, ...more: More) => T,
  ...more: More
): T {
  const values = cached(derivedValues, derive, () => new WeakMap<object, unknown>());
  return cached(values, owner, () => derive(owner, ...more)) as T;
}
