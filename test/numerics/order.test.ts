import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ascendingOrder } from '../../src/numerics/order.js';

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
