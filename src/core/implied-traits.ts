// The first release read some traits from tags and option names, and users' models rely on that.
// It is turned into declared traits here, once, so that no other code has to know.
import { Unknown } from '../scitypes/hierarchy.js';
import { isPlainObject } from '../support/values.js';
import type { Declaration } from './declaration.js';
import { BUNDLED_PACKAGES, LOCAL } from './packages.js';
import type { ParamRole, Params } from './param.js';
import { findOption } from './struct-info.js';

function withImpliedRoles(params: Params): Params {
  const roles = new Map<string, ParamRole>([['learningRate', 'learningRate']]);
  if (typeof params.unseen?.default !== 'number') {
    roles.set('unseen', 'unseenLevels');
  }
  const entries = Object.entries(params).map(([name, declared]) => [
    name,
    roles.has(name) ? { ...declared, role: declared.role ?? roles.get(name) } : declared,
  ]);
  return Object.fromEntries(entries) as Params;
}

/** A user's declaration with what it implies spelled out. Ours must say everything themselves. */
export function withImpliedTraits(declaration: Declaration): Declaration {
  const { kind, tags = [], target = Unknown, params } = declaration;
  if (BUNDLED_PACKAGES.includes(declaration.package ?? LOCAL) || !isPlainObject(params)) {
    return declaration;
  }
  return {
    isOutlierDetector: kind === 'unsupervised' && tags.includes('outlier detection'),
    isResampler: kind === 'static' && target !== Unknown,
    ...declaration,
    params: withImpliedRoles(params),
  };
}

/** The option of a model or optimiser that is its learning rate. A plain object can only name it so. */
export function learningRateOption(part: unknown): string | undefined {
  const isNamed = isPlainObject(part) && typeof part.learningRate === 'number';
  return isNamed ? 'learningRate' : findOption(part, ({ role }) => role === 'learningRate');
}
