import { describe, expect, it } from 'vitest';
import {
  CardinalityReducer,
  categorical,
  ContrastEncoder,
  FrequencyEncoder,
  machine,
  MissingnessEncoder,
  OrdinalEncoder,
  TargetEncoder,
} from 'mlts';
import { transformWith } from '../../../src/machines/operations.js';
import { expectClose, expectError, expectRejection, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { columnsOf, fit, fitTransform, laterStepsSee } from './helpers.js';

const truth = fixture('transformers');
const X = { c: categorical([...'aaabbc']) };
const encode = async (model, labels, y?) => [
  ...(await fit(model, X, y)).transform({ c: labels }).column('c'),
];

describe('OrdinalEncoder and FrequencyEncoder', () => {
  it('give positions, counts and shares', async () => {
    const labels = ['c', 'a', null, 'z'];
    const unseen = 'ignore';
    expectClose(await encode(new OrdinalEncoder({ unseen }), labels), [3, 1, NaN, 0]);
    expectClose(await encode(new FrequencyEncoder({ unseen }), labels), [1, 3, NaN, 0]);
    expectClose(await encode(new FrequencyEncoder({ normalize: true }), ['a', 'b']), [
      1 / 2,
      1 / 3,
    ]);
    await expectRejection(encode(new OrdinalEncoder(), labels), 'UNSEEN_LEVEL', /'z'/);
  });

  it('skip the listed columns and ordered factors, unless told otherwise', async () => {
    const data = {
      a: categorical(['x']),
      b: categorical(['x']),
      o: categorical(['x'], { ordered: true }),
    };
    const row = async (options) =>
      (await fitTransform(new OrdinalEncoder(options), data)).toRows()[0];
    expect(await row({ features: ['a'], ignore: true })).toEqual({ a: 'x', b: 1, o: 'x' });
    expect(await row({ features: ['a'] })).toEqual({ a: 1, b: 'x', o: 'x' });
    expect(await row({ orderedFactor: true })).toEqual({ a: 1, b: 1, o: 1 });
  });
});

describe('ContrastEncoder', () => {
  const coding = async (options) => {
    const output = await fitTransform(new ContrastEncoder(options), {
      c: categorical([...'abcd']),
    });
    expect(output.names).toEqual(['c_a', 'c_b', 'c_c']);
    return output.toRows().map(Object.values);
  };

  it.each(Object.entries(truth.contrasts))('agrees with patsy: %s', async (mode, matrix) => {
    expectClose(await coding({ mode }), matrix);
  });

  it("takes a user's matrix of the right shape", async () => {
    const { matrix, coding: inverse } = truth.hypothesis;
    expectClose(await coding({ mode: 'hypothesis', buildMatrix: () => matrix }), inverse);
    expectClose(await coding({ mode: 'contrast', buildMatrix: () => inverse }), inverse);
    await expectRejection(
      coding({ mode: 'contrast', buildMatrix: () => matrix }),
      'INVALID_OPTION',
      /4 rows of 3/,
    );
    await expectRejection(coding({ mode: 'contrast' }), 'INVALID_OPTION', /buildMatrix/);
    await expectRejection(coding({ buildMatrix: () => matrix }), 'INVALID_OPTION', /mode/);
  });

  it('warns when a column of one level vanishes', async () => {
    const output = await fitTransform(new ContrastEncoder({ mode: 'sum' }), {
      c: categorical(['a']),
      x: [1],
    });
    expect(output.names).toEqual(['x']);
    expect(takeWarnings()).toEqual([expect.stringMatching(/'c'.*dropped/)]);
  });
});

describe('TargetEncoder', () => {
  // The levels have the means 2, 6 and 12, and over n the variances 2/3, 1 and 0. Overall: 5 and 41/3.
  const y = [1, 2, 3, 5, 7, 12];
  const means = (options) =>
    encode(new TargetEncoder({ unseen: 'ignore', ...options }), [...'abcz'], y);

  it('shrinks each level by its own weight', async () => {
    expectClose(await means({}), [2, 6, 12, 5]);
    expectClose(await means({ lambda: 0.5 }), [3.5, 5.5, 8.5, 5]);
    expectClose(await means({ m: 2 }), [16 / 5, 22 / 4, 22 / 3, 5]);
    const shrunk = (own, n, m) => (n * own + m * 5) / (n + m);
    expectClose(await means({ m: 'auto' }), [shrunk(2, 3, 2 / 41), shrunk(6, 2, 3 / 41), 12, 5]);
  });

  it("does not shrink by 'auto' a level whose target never varies", async () => {
    const auto = (target) => encode(new TargetEncoder({ m: 'auto' }), [...'abc'], target);
    expectClose(await auto([1.5, 1.5, 1.5, 9, 9, 4]), [1.5, 9, 4]);
    expectClose(await auto(Array(6).fill(2.5)), [2.5, 2.5, 2.5]);
  });

  it('gives the share of the first of two classes, or of each of more', async () => {
    const two = categorical([...'nnyyny']);
    expectClose(await encode(new TargetEncoder(), [...'abc'], two), [2 / 3, 1 / 2, 0]);
    const mach = await fit(new TargetEncoder(), X, categorical([...'pqrppr']));
    expect(mach.transform([{ c: 'b' }]).toRows()).toEqual([{ c_p: 1, c_q: 0, c_r: 0 }]);
    expectError(() => machine(new TargetEncoder({ m: 'auto' }), X, two), 'SCITYPE_MISMATCH');
  });

  it('trains later steps on the means of the other folds', async () => {
    const output = await laterStepsSee(new TargetEncoder({ nFolds: 6 }), X, y);
    expectClose(output.column('c'), [2.5, 2, 1.5, 7, 5, 18 / 5]);
  });

  it("keeps a row's own target out of its training value", async () => {
    const data = { c: categorical(truth.group) };
    const values = async (target, rng = 1) =>
      (await laterStepsSee(new TargetEncoder({ m: 1, rng }), data, target)).column('c');
    const before = await values(truth.y);
    const after = await values(truth.y.with(7, 1000));
    expectClose(after[7], before[7]);
    expect(after).not.toEqual(before);
    expect(await values(truth.y)).toEqual(before);
    expect(await values(truth.y, 2)).not.toEqual(before);
  });
});

describe('CardinalityReducer', () => {
  it('merges strictly rarer levels, and unseen ones', async () => {
    const labels = ['a', 'b', 'c', 'z', null];
    const reduced = (options) => encode(new CardinalityReducer(options), labels);
    expect(await reduced({})).toEqual(['a', 'Other', 'Other', 'Other', null]);
    expect(await reduced({ minFrequency: 1 / 3 })).toEqual(['a', 'b', 'Other', 'Other', null]);
    expect(await reduced({ minFrequency: 1 })).toEqual(['a', 'b', 'c', 'Other', null]);
    await expectRejection(reduced({ unseen: 'error' }), 'UNSEEN_LEVEL');
    expectError(() => new CardinalityReducer({ minFrequency: 2.5 }), 'INVALID_OPTION');
  });

  it('uses the minimum − 1 among numbers', async () => {
    const output = await fitTransform(new CardinalityReducer(), { c: categorical([7, 7, 7, 4]) });
    expect([...output.column('c')]).toEqual([7, 7, 7, 3]);
    expect(output.column('c').levels).toEqual([3, 7]);
  });
});

describe('MissingnessEncoder', () => {
  it('adds a level that is not yet taken', async () => {
    const data = {
      a: categorical(['x', null]),
      b: categorical([5, null]),
      c: categorical(['missing', null]),
    };
    const output = await fitTransform(new MissingnessEncoder(), data);
    expect(columnsOf(output)).toEqual({
      a: ['x', 'missing'],
      b: [5, 4],
      c: ['missing', 'missing_'],
    });
  });

  it('hands on unseen levels', async () => {
    const fitted = (await fit(new MissingnessEncoder(), X)).requireFit('test');
    const output = transformWith(fitted, { c: ['z', null, 'missing', 'b'] }, { passUnseen: true });
    expect([...output.column('c')]).toEqual(['z', 'missing', 'missing', 'b']);
    expect(output.column('c').levels).toEqual(['a', 'b', 'c', 'missing', 'z']);
  });
});
