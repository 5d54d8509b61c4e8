import type { Rule } from '../../core/param.js';

/** A number of units. */
export const aLayerSize: Rule<number> = {
  type: 'a whole number ≥ 1',
  accepts: (value): value is number => Number.isInteger(value) && (value as number) >= 1,
};
