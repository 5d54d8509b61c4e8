import { describe, expect, it } from 'vitest';
import * as special from '../../src/numerics/statistics/special.js';
import { expectClose, fixture } from '../helpers/expect.js';

const reference = fixture('special').special;

describe('special functions', () => {
  it.each(Object.keys(reference))('%s has the relative accuracy of scipy', (name) => {
    for (const [args, text] of reference[name]) {
      const error = Math.abs(special[name](...args) - Number(text));
      expect(error, `${name}(${args})`).toBeLessThanOrEqual(1e-12 * Math.abs(Number(text)));
    }
  });

  it('give the limits at the ends of their domains', () => {
    const { normalCdf, normalQuantile, erf, gammaP, logGamma } = special;
    expect([-Infinity, 0, Infinity].map(normalCdf)).toEqual([0, 0.5, 1]);
    expect([0, 0.5, 1].map(normalQuantile)).toEqual([-Infinity, 0, Infinity]);
    expect([-Infinity, 0, Infinity].map(erf)).toEqual([-1, 0, 1]);
    expect([gammaP(2, 0), gammaP(2, Infinity), logGamma(0)]).toEqual([0, 1, Infinity]);
  });

  it('give NaN outside them', () => {
    const { normalCdf, normalQuantile, gammaQ, regularizedBeta, digamma, logGamma } = special;
    const values = [normalCdf(NaN), normalQuantile(2), normalQuantile(NaN), gammaQ(0, 1)];
    values.push(regularizedBeta(1, 1, 2), digamma(0), logGamma(-1));
    expect(values).toEqual(values.map(() => NaN));
  });

  it('sum exponentials without overflow', () => {
    expectClose(special.logSumExp([1000, 1000]), 1000 + Math.LN2, 1e-15);
    expectClose(special.logSumExp([9, 0, Math.log(3), 9], 1, 2), Math.log(4), 1e-15);
    expect(special.logSumExp([-Infinity, -Infinity])).toBe(-Infinity);
  });
});
