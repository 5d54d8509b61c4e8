import { MltsError } from '../support/errors.js';
import { deriveSeed, isSeed, type Seed } from '../support/random.js';
import { suggest } from '../support/suggest.js';
import type { Model } from './model.js';
import type { Param } from './param.js';
import { isPlaceholder } from './placeholder.js';
import { paramOf, structInfoOf } from './struct-info.js';
import { traitsOf } from './traits.js';
import { children, clone, fcollect } from './walk.js';

/** The object that holds the last field of a dotted path, and that field's name. */
function locate(root: object, path: string): [holder: Record<string, unknown>, key: string] {
  const keys = path.split('.');
  let holder: unknown;
  let part: unknown = root;
  for (const [depth, key] of keys.entries()) {
    if (isPlaceholder(part)) {
      // A saved search may have varied an option inside one that its file left out.
      return [{ [key]: part }, key];
    }
    const fields = new Map(children(part));
    if (!fields.has(key)) {
      const owner = [structInfoOf(root)?.name ?? 'The value', ...keys.slice(0, depth)].join('.');
      const advice = suggest(key, [...fields.keys()], 'options');
      throw new MltsError('INVALID_OPTION', `${owner} has no option '${key}'. ${advice}`);
    }
    holder = part;
    part = fields.get(key);
  }
  return [holder as Record<string, unknown>, keys[keys.length - 1]];
}

/** Whether there is a field at a dotted path. */
export function hasPath(root: object, path: string): boolean {
  let part: unknown = root;
  return path.split('.').every((key) => {
    if (isPlaceholder(part)) {
      return true;
    }
    const child = children(part).find(([name]) => name === key);
    part = child?.[1];
    return child !== undefined;
  });
}

/** The value at a dotted path, such as `model.booster.maxDepth`. */
export function valueAtPath(root: object, path: string): unknown {
  const [holder, key] = locate(root, path);
  return holder[key];
}

/** The model's number of iterations, if it has one. */
export function iterationsOf(model: Model): number | undefined {
  const path = traitsOf(model).iterationParameter;
  const count = path === null ? undefined : valueAtPath(model, path);
  return Number.isFinite(count) ? (count as number) : undefined;
}

/** The declaration of the option at a dotted path, if it is a field of a struct. */
export function paramAtPath(root: object, path: string): Param | undefined {
  const [holder, key] = locate(root, path);
  const info = structInfoOf(holder);
  return info && paramOf(info, key);
}

/** A deep copy with the values at these dotted paths replaced. It is validated when it is fitted. */
export function withPaths<T extends object>(
  root: T,
  changes: Readonly<Record<string, unknown>>,
): T {
  const copy = clone(root);
  for (const [path, value] of Object.entries(changes)) {
    const [holder, key] = locate(copy, path);
    holder[key] = clone(value);
  }
  return copy;
}

/** A deep copy in which every seed is replaced by one derived from it and `path`. */
export function reseeded<T extends object>(root: T, ...path: readonly Seed[]): T {
  const copy = clone(root);
  for (const part of fcollect(copy) as Record<string, unknown>[]) {
    for (const [name, { kind }] of Object.entries(structInfoOf(part)?.params ?? {})) {
      if (kind === 'seed' && isSeed(part[name])) {
        part[name] = deriveSeed(part[name], ...path);
      }
    }
  }
  return copy;
}
