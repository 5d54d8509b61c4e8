import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ascendingOrder, ranked } from '../../src/numerics/arrays/order.js';

it('ascendingOrder sorts as the engine does, down to the last bit', () => {
  const close = fc.integer({ min: -9, max: 9 }).map((k) => Math.sign(k) + k * Number.EPSILON);
  const lists = fc.array(fc.oneof(fc.double({ noNaN: true }), close), { maxLength: 40 });
  const property = fc.property(lists, (list) => {
    const values = Float64Array.from(list);
    const sorted = Float64Array.from(ascendingOrder(values), (row) => values[row]);
    expect(sorted).toEqual(values.slice().sort());
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

it('ranks equal values alike, and missing ones last', async () => {
  const numbers = Float64Array.of(NaN, 1 + 2 ** -52, -0, 1, 0, NaN, -Infinity, 1);
  const { ranks, values } = await ranked(numbers, () => undefined);
  expect(Array.from(ranks)).toEqual([4, 3, 1, 2, 1, 4, 0, 2]);
  expect(Array.from(values)).toEqual([-Infinity, 0, 1, 1 + 2 ** -52, NaN]);
});

it.each([0, 50, 300, 3000])('keeps ties in order among %i values that differ in low bits', (n) => {
  const values = Float64Array.from({ length: n }, (_, i) => (i % 3) - 1.5 + ((i * 37) % 101) / 1e9);
  const expected = Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  expect(Array.from(ascendingOrder(values))).toEqual(expected);
});
