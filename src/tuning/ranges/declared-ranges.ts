import type { Model } from '../../core/model.js';
import { paramOf, structInfoOf } from '../../core/struct-info.js';
import { isModel, traitsOf } from '../../core/traits.js';
import { children } from '../../core/walk.js';
import { type ParamRange, range } from './range.js';

/** The iteration count of the model inside `holder`, if `holder` does not pass it on but sets it. */
function controlledPath(holder: unknown): string | undefined {
  const inner = (holder as { model?: unknown } | null)?.model;
  if (!isModel(holder) || !isModel(inner) || traitsOf(holder).iterationParameter !== null) {
    return undefined;
  }
  const path = traitsOf(inner).iterationParameter;
  return path === null ? undefined : `model.${path}`;
}

function rangesIn(root: Model, holder: unknown, prefix: string): ParamRange[] {
  const info = structInfoOf(holder);
  const found = children(holder).flatMap(([name, value]) => {
    const hint = info && paramOf(info, name)?.tune;
    return hint ? [range(root, prefix + name, hint)] : rangesIn(root, value, `${prefix}${name}.`);
  });
  const controlled = controlledPath(holder);
  return found.filter(({ path }) => controlled === undefined || path !== prefix + controlled);
}

/** A range for each option that declares a `tune` hint, at any depth. */
export function declaredRanges(model: Model): ParamRange[] {
  return rangesIn(model, model, '');
}
