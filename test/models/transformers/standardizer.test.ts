import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { categorical, FeatureSelector, Standardizer, table } from 'mlts';
import { expectClose, expectError, expectRejection } from '../../helpers/expect.js';
import { columnsOf, fit, fitTransform } from './helpers.js';

describe('Standardizer', () => {
  it('maps a constant column to zeros', async () => {
    const output = await fitTransform(new Standardizer(), { x: Array(1000).fill(14.62) });
    expect(new Set(output.column('x'))).toEqual(new Set([0]));
  });

  it('learns from the finite values and keeps the others', async () => {
    const output = await fitTransform(new Standardizer(), [1, null, 3, 5, Infinity]);
    expectClose(output, [-1, NaN, 0, 1, Infinity]);
  });

  it.each([1e-200, 1e200])('copes with the scale %d', async (unit) => {
    expectClose(await fitTransform(new Standardizer(), [unit, 2 * unit, 3 * unit]), [-1, 0, 1]);
  });

  it('names a column that it cannot use', async () => {
    const X = { age: [1, 2], n: Int32Array.of(1, 2), gap: [null, null] };
    const listing = (name) => fit(new Standardizer({ features: [name] }), X);
    await expectRejection(listing('agee'), 'UNKNOWN_COLUMN', /'agee'/, /Did you mean 'age'/);
    await expectRejection(listing('n'), 'SCITYPE_MISMATCH', /'n'/, /count: true/);
    await expectRejection(listing('gap'), 'MISSING_VALUES', /'gap'/);
  });

  it('scales counts and ordered factors on request, and then has no inverse', async () => {
    const X = table({
      n: Int32Array.of(2, 4, 6),
      o: categorical(['a', 'b', 'c'], { ordered: true }),
    });
    expect((await fitTransform(new Standardizer(), X)).column('n')).toBe(X.column('n'));
    const mach = await fit(new Standardizer({ count: true, orderedFactor: true }), X);
    expect(columnsOf(mach.transform(X))).toEqual({ n: [-1, 0, 1], o: [-1, 0, 1] });
    expectError(() => mach.inverseTransform(mach.transform(X)), 'UNSUPPORTED_OPERATION');
  });

  it('is undone by its inverse', () => {
    const numbers = fc.array(fc.double({ min: -1e3, max: 1e3, noNaN: true }), { minLength: 1 });
    const property = fc.asyncProperty(numbers, async (x) => {
      const mach = await fit(new Standardizer(), { x, note: x.map(String) });
      const output = mach.transform({ x, note: x.map(String) });
      expectClose(mach.inverseTransform(output).column('x'), x);
    });
    return fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe('FeatureSelector', () => {
  const X = { a: [1], b: ['x'], c: [Infinity] };
  const kept = async (options) => (await fitTransform(new FeatureSelector(options), X)).names;

  it('keeps names in the order listed, or by a test', async () => {
    expect(await kept({})).toEqual(['a', 'b', 'c']);
    expect(await kept({ features: ['c', 'a'] })).toEqual(['c', 'a']);
    expect(await kept({ features: ['b'], ignore: true })).toEqual(['a', 'c']);
    expect(await kept({ features: (name) => name > 'a' })).toEqual(['b', 'c']);
    expect(await kept({ features: (name) => name > 'a', ignore: true })).toEqual(['a']);
  });

  it('refuses unknown names and an empty result', async () => {
    await expectRejection(kept({ features: ['z'] }), 'UNKNOWN_COLUMN', /'z'/);
    await expectRejection(kept({ features: ['z'], ignore: true }), 'UNKNOWN_COLUMN', /'z'/);
    await expectRejection(kept({ features: [] }), 'EMPTY_DATA');
  });
});
