import { categorical, CountTransformer, machine, OneHotEncoder, Random } from 'mlts';
import { describe, expect, test } from 'vitest';
import { numericColumns } from '../../../src/data/tables/matrix.js';
import { descentUnits } from '../../../src/models/linear/descent-units.js';
import { sourceOf } from '../../../src/models/shared/linear-fit.js';

const random = new Random(1);
const draw = (count) => Array.from({ length: count }, () => `w${random.integer(300)}`);
const transformed = async (model, X) => (await machine(model, X).fit()).transform(X);

describe.each([sourceOf, numericColumns])('descent, reading by %o', (read) => {
  test('leaves a binary bag of words as it is, as standardising would blow up rare words', async () => {
    const texts = Array.from({ length: 400 }, () => draw(12).join(' '));
    const X = await transformed(new CountTransformer({ binary: true }), texts);
    const { means, scales } = await descentUnits(read(X), undefined, true);
    expect([new Set(means), new Set(scales)]).toEqual([new Set([0]), new Set([1])]);
  });

  test('standardises indicators', async () => {
    const X = await transformed(new OneHotEncoder(), {
      a: categorical(draw(400)),
      b: categorical(draw(400)),
    });
    const { scales } = await descentUnits(read(X), undefined, true);
    expect(Math.max(...scales)).toBeLessThan(0.2);
  });
});
