import { describe, expect, it } from 'vitest';
import { categorical, FillImputer, UnivariateFillImputer } from 'mlts';
import { transformWith } from '../../../src/machines/operations.js';
import { expectRejection } from '../../helpers/expect.js';
import { fit, fitTransform } from './helpers.js';

const X = { x: [1, 2, 9, 9], n: [1n, 2n, 3n, 12n], c: categorical(['a', 'b', 'b', 'c']) };
const blank = [{ x: null, n: null, c: null }];
const fills = async (options) =>
  (await fit(new FillImputer(options), X)).transform(blank).toRows()[0];

describe('FillImputer', () => {
  it('fills columns that were complete in training', async () => {
    expect(await fills({})).toEqual({ x: 5.5, n: 2, c: 'b' });
    expect(await fills({ features: ['x'], ignore: true })).toEqual({ x: null, n: 2, c: 'b' });
  });

  it('takes rules by name or as functions', async () => {
    const rules = { continuousFill: 'mode', countFill: 'mean', finiteFill: (c) => c.at(-1) };
    expect(await fills(rules)).toEqual({ x: 9, n: 4, c: 'c' });
    await expectRejection(fills({ continuousFill: () => NaN }), 'INVALID_OPTION', /'x'/);
    await expectRejection(fills({ finiteFill: () => 'z' }), 'INVALID_OPTION', /'c'/, /'z'/);
  });

  it.each([[[null, null]], [categorical([null, null], { levels: ['a'] })]])(
    'names a wholly missing column',
    (gap) => expectRejection(fit(new FillImputer(), { x: [1, 2], gap }), 'MISSING_VALUES', /'gap'/),
  );

  it('hands on unseen levels', async () => {
    const mach = await fit(new FillImputer(), { c: X.c });
    const output = transformWith(mach.requireFit('test'), { c: ['z', null] }, { passUnseen: true });
    expect([...output.column('c')]).toEqual(['z', 'b']);
  });

  it('has a form for vectors', async () => {
    expect([...(await fitTransform(new UnivariateFillImputer(), [1, null, 4]))]).toEqual([
      1, 2.5, 4,
    ]);
  });
});
