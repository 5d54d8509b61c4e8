// An option may hold an instance of a user's class, such as a resampling strategy. That cannot be
// copied: it may have private fields, and its owner may read it afterwards. So a settled copy shares
// the instance, and records its visible state, by which a later change is noticed.
import { codecOf } from '../support/codec.js';
import { isDate, isPlainObject, isTypedArray } from '../support/values.js';
import { type StructInfo, structInfoOf } from './struct-info.js';

const RECORDED = Symbol('mlts.recorded');

/** An instance may lead to much else, such as a database client. Settings lie near the top. */
const MAX_DEPTH = 4;

type Recording = { [RECORDED]?: ReadonlyMap<string, unknown> };

/** Whether `value` looks after itself: a struct records its own, and what has a codec is immutable. */
function isOpaque(value: unknown): boolean {
  return typeof value !== 'object' || value === null || !!structInfoOf(value) || !!codecOf(value);
}

function holdsInstance(value: unknown): boolean {
  if (isOpaque(value) || isTypedArray(value) || isDate(value)) {
    return false;
  }
  const isData = Array.isArray(value) || isPlainObject(value);
  return !isData || Object.values(value).some(holdsInstance);
}

function stateOf(value: unknown, depth: number): unknown {
  if (isTypedArray(value)) {
    return value.slice();
  }
  if (isDate(value)) {
    return value.getTime();
  }
  if (depth > MAX_DEPTH || (isOpaque(value) && !structInfoOf(value))) {
    return value;
  }
  const isCollection = value instanceof Map || value instanceof Set;
  const parts: unknown[] = isCollection ? [...value].flat() : Object.values(value as object);
  return parts.map((part) => stateOf(part, depth + 1));
}

/** Records the present state of the instances that the options of `struct` hold, if there are any. */
export function recordInstances(struct: object): void {
  const { params } = structInfoOf(struct) as StructInfo;
  const held = Object.entries(struct).filter(
    ([name, value]) => params[name]?.kind !== 'acceleration' && holdsInstance(value),
  );
  if (held.length > 0) {
    const states = new Map(held.map(([name, value]) => [name, stateOf(value, 0)]));
    Object.defineProperty(struct, RECORDED, { value: states, configurable: true });
  }
}

/** Whether {@link recordInstances} found any in `struct`. */
export function hasInstances(struct: object): boolean {
  return RECORDED in struct;
}

/** For two structs whose option `name` is otherwise equal: the states of its instances, if it has any. */
export function instanceStates(a: object, b: object, name: string): [unknown, unknown] | undefined {
  const [ofA, ofB] = [a, b].map((struct: Recording) => struct[RECORDED]?.get(name));
  const present = (): unknown => stateOf((a as Record<string, unknown>)[name], 0);
  return (ofA ?? ofB) ? [ofA ?? present(), ofB ?? present()] : undefined;
}
