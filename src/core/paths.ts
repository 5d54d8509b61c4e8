import { MltsError } from '../support/errors.js';
import { deriveSeed, isSeed, type Seed } from '../support/random.js';
import { suggest } from '../support/suggest.js';
import { cached, sameItems } from '../support/values.js';
import type { Model } from './model.js';
import type { Param } from './param.js';
import { isPlaceholder } from './placeholder.js';
import { settlePart } from './settled.js';
import { paramOf, structInfoOf } from './struct-info.js';
import { checkFields } from './struct.js';
import { traitsOf } from './traits.js';
import { type Child, children, clone, fcollect, isBranch, rebuildBranch } from './walk.js';

function hasField(part: unknown, key: string): part is Record<string, unknown> {
  return isBranch(part) && Object.prototype.propertyIsEnumerable.call(part, key);
}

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
    if (!hasField(part, key)) {
      const owner = [structInfoOf(root)?.name ?? 'The value', ...keys.slice(0, depth)].join('.');
      const advice = suggest(
        key,
        children(part).map(([name]) => name),
        'options',
      );
      throw new MltsError('INVALID_OPTION', `${owner} has no option '${key}'. ${advice}`);
    }
    holder = part;
    part = part[key];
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

/**
 * A settled model with another number at a dotted path, validated and settled in its turn. All
 * parts that do not hold the option are shared with `model`, which makes this cheap.
 */
export function settledWith<M extends Model>(model: M, path: string, value: number): M {
  const [holder, key] = locate(model, path);
  const copies = new Map<object, object>();
  const visit = (part: unknown): unknown =>
    isBranch(part) ? cached(copies, part, () => copyIfAffected(part)) : part;
  const copyIfAffected = (branch: object): object => {
    const before: unknown[] = Object.values(branch);
    const after = before.map(visit);
    if (branch !== holder && sameItems(before, after)) {
      return branch;
    }
    const parts = Object.keys(branch).map((name, i): Child => [
      name,
      branch === holder && name === key ? value : after[i],
    ]);
    return checkedAndSettled(rebuildBranch(branch, parts));
  };
  return visit(model) as M;
}

function checkedAndSettled(part: object): object {
  const info = structInfoOf(part);
  if (info) {
    checkFields(part, info);
  }
  settlePart(part);
  return part;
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
