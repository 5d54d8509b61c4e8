import type { Model } from '../core/model.js';
import type { Param } from '../core/param.js';
import { iterationsOf, paramAtPath, withPaths } from '../core/paths.js';
import { traitsOf } from '../core/traits.js';
import { children, sameValue } from '../core/walk.js';
import { paramOf, structInfoOf } from '../core/struct-info.js';

const FEW_ITERATIONS = 5;
const ADDED_ITERATIONS = 3;

function withIterations(model: Model, count: number): Model | undefined {
  const path = traitsOf(model).iterationParameter as string;
  const isAllowed = paramAtPath(model, path)?.accepts(count) ?? true;
  return isAllowed ? withPaths(model, { [path]: count }) : undefined;
}

/** The model with so few iterations that many fits are cheap. */
export function withFewIterations(model: Model): Model {
  const isLong = (iterationsOf(model) ?? 0) > FEW_ITERATIONS;
  return (isLong && withIterations(model, FEW_ITERATIONS)) || model;
}

/** The model with some more iterations, if it counts them. */
export function withMoreIterations(model: Model): Model | undefined {
  const count = iterationsOf(model);
  return count === undefined ? undefined : withIterations(model, count + ADDED_ITERATIONS);
}

/** A new value for the option at a dotted path. */
export interface Change {
  readonly path: string;
  readonly value: unknown;
  readonly declared: Param;
}

function hintedValues({ tune, kind }: Param): readonly unknown[] {
  if (!tune || 'values' in tune) {
    return tune?.values ?? [];
  }
  const { lower, upper } = tune;
  const middle = tune.scale === 'log' ? Math.sqrt(lower * upper) : (lower + upper) / 2;
  return [kind === 'integer' ? Math.round(middle) : middle, lower, upper];
}

function changesIn(holder: unknown, prefix: string): Change[] {
  const info = structInfoOf(holder);
  return children(holder).flatMap(([name, current]) => {
    const path = prefix + name;
    const declared = info && paramOf(info, name);
    const values = declared ? hintedValues(declared).filter((x) => !sameValue(x, current)) : [];
    return declared && values.length > 0
      ? [{ path, value: values[0], declared }]
      : changesIn(current, `${path}.`);
  });
}

/** One change for each option that has a `tune` hint, at any depth, but for the iteration count. */
export function tunableChanges(model: Model): Change[] {
  const { iterationParameter } = traitsOf(model);
  return changesIn(model, '').filter(({ path }) => path !== iterationParameter);
}
