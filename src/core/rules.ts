import type { Rule } from './param.js';

/** Finite numbers. */
export const aNumber: Rule<number> = {
  type: 'a number',
  accepts: (value): value is number => Number.isFinite(value),
};

/** Any text. */
export const aString: Rule<string> = {
  type: 'a string',
  accepts: (value): value is string => typeof value === 'string',
};

/** Functions. Only the compiler checks the signature; `type` should describe it. */
export function aFunction<F extends (...args: never[]) => unknown>(type = 'a function'): Rule<F> {
  return { type, accepts: (value): value is F => typeof value === 'function' };
}

/** Arrays whose every item passes `rule`. */
export function listOf<T>(rule: Rule<T>, minLength = 0): Rule<readonly T[]> {
  return {
    type: `a list${minLength > 0 ? ` of ${minLength} or more` : ''}, each ${rule.type}`,
    accepts: (value): value is T[] =>
      Array.isArray(value) && value.length >= minLength && value.every((x) => rule.accepts(x)),
  };
}

/** Values that pass either rule. */
export function either<A, B>(a: Rule<A>, b: Rule<B>): Rule<A | B> {
  return {
    type: `${a.type}, or ${b.type}`,
    accepts: (value): value is A | B => a.accepts(value) || b.accepts(value),
    ...((a.isPerRow ?? b.isPerRow) && {
      isPerRow: (value) => [a, b].some((rule) => rule.accepts(value) && rule.isPerRow?.(value)),
    }),
  };
}
