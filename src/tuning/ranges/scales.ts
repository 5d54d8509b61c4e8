/** The scales that have a name. The `minus` ones are for negative numbers. */
export const SCALE_NAMES = ['linear', 'log', 'log10', 'log2', 'logminus', 'log10minus'] as const;

/** How a range is spaced: by name, or by a function that is applied to evenly spaced numbers. */
export type Scale = (typeof SCALE_NAMES)[number] | ((x: number) => number);

/** Enough to tell any two options apart, and few enough that 0.1 stays 0.1 after exp and log. */
const DIGITS = 14;

/** The sign that numbers on this scale must have, or 0 if any will do. */
export function signOf(scale: Scale): number {
  if (typeof scale === 'function' || scale === 'linear') {
    return 0;
  }
  return scale.endsWith('minus') ? -1 : 1;
}

/** The number that lies the share `u` of the way between two bounds. A log's base has no effect. */
export function between(lower: number, upper: number, u: number, scale: Scale): number {
  if (u <= 0 || u >= 1) {
    return u <= 0 ? lower : upper;
  }
  const x = signOf(scale) === 0 ? lower + u * (upper - lower) : lower * (upper / lower) ** u;
  return Math.min(upper, Math.max(lower, Number(x.toPrecision(DIGITS))));
}
