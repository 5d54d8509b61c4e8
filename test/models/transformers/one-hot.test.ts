import { describe, expect, it } from 'vitest';
import { categorical, ContinuousEncoder, OneHotEncoder, table } from 'mlts';
import { transformWith } from '../../../src/machines/operations.js';
import { expectError, expectRejection } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { columnsOf, fit, fitTransform } from './helpers.js';

const abc = { c: categorical(['a', 'b', 'c']) };

describe('OneHotEncoder', () => {
  it('matches levels by label', async () => {
    const mach = await fit(new OneHotEncoder(), { c: categorical(['black', 'white']) });
    const output = mach.transform({ c: categorical(['white']) });
    expect(output.toRows()).toEqual([{ c__black: 0, c__white: 1 }]);
  });

  it('has one policy for unseen levels and another for missing values', async () => {
    const encode = async (options, c) =>
      Object.values((await fit(new OneHotEncoder(options), abc)).transform([{ c }]).toRows()[0]);
    await expectRejection(encode({}, 'd'), 'UNSEEN_LEVEL', /'c'/, /'d'/);
    await expectRejection(encode({ missing: 'ignore' }, 'd'), 'UNSEEN_LEVEL');
    await expectRejection(encode({ missing: 'error' }, null), 'MISSING_VALUES', /'c'/, /row 0/);
    expect(await encode({}, null)).toEqual([null, null, null]);
    expect(await encode({ unseen: 'ignore' }, null)).toEqual([null, null, null]);
    expect(await encode({ unseen: 'ignore' }, 'd')).toEqual([0, 0, 0]);
    expect(await encode({ unseen: 'ignore', dropLast: true }, 'd')).toEqual([0, 0]);
    expect(await encode({ unseen: 'missing' }, 'd')).toEqual([null, null, null]);
    expect(await encode({ missing: 'ignore' }, null)).toEqual([0, 0, 0]);
  });

  it('replaces in place, avoids clashes and hands on the rest uncopied', async () => {
    const X = table({
      x: [Infinity, null],
      a: categorical(['b', 'b__c']),
      a__b: categorical(['c', 'c']),
      note: ['p', null],
    });
    const output = await fitTransform(new OneHotEncoder(), X);
    expect(output.names).toEqual(['x', 'a__b_', 'a__b__c', 'a__b__c_', 'note']);
    expect(output.column('x')).toBe(X.column('x'));
    expect(output.column('note')).toBe(X.column('note'));
  });

  it('hands on the unseen levels of columns that it does not list', async () => {
    const mach = await fit(new OneHotEncoder({ features: ['c'] }), { ...abc, d: abc.c });
    const pass = (row) => transformWith(mach.requireFit('test'), [row], { passUnseen: true });
    expect(pass({ c: 'a', d: 'z' }).column('d').at(0)).toBe('z');
    expectError(() => pass({ c: 'z', d: 'a' }), 'UNSEEN_LEVEL', /'c'/, /'z'/);
  });

  it('refuses an output that would not fit in memory', async () => {
    const X = { id: categorical(Array.from({ length: 48000 }, (_, i) => (i % 2 ? i : null))) };
    const refused = fitTransform(new OneHotEncoder(), X);
    await expectRejection(refused, 'LIMIT_EXCEEDED', /'id'/, /missing: 'ignore'/);
    const output = await fitTransform(new OneHotEncoder({ missing: 'ignore' }), X);
    expect(output.names).toHaveLength(24000);
  });
});

describe('ContinuousEncoder', () => {
  const X = {
    size: categorical(['s', 'l'], { levels: ['s', 'm', 'l'], ordered: true }),
    note: ['p', 'q'],
    n: Int32Array.of(3, 4),
    c: categorical(['b', 'a']),
    x: [0.5, null],
  };

  it('makes every column Continuous, and says what it drops', async () => {
    const mach = await fit(new ContinuousEncoder(), X);
    const output = mach.transform(X);
    expect(columnsOf(output)).toEqual({
      size: [1, 3],
      n: [3, 4],
      c__a: [0, 1],
      c__b: [1, 0],
      x: [0.5, NaN],
    });
    expect(output.column('n')).toBeInstanceOf(Float64Array);
    expect(mach.report().dropped).toEqual(['note']);
    expect(takeWarnings()).toEqual([expect.stringMatching(/drops 'note'.*coerce/)]);
  });

  it('one-hot encodes ordered factors on request', async () => {
    const model = new ContinuousEncoder({ oneHotOrderedFactors: true, dropLast: true });
    const output = await fitTransform(model, { size: X.size });
    expect(columnsOf(output)).toEqual({ size__s: [1, 0], size__m: [0, 0] });
  });

  it('refuses to drop everything', () =>
    expectRejection(fit(new ContinuousEncoder(), { note: X.note }), 'SCITYPE_MISMATCH', /'note'/));
});
