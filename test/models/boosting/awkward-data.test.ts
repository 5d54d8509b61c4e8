import { categorical, GradientBoostingClassifier, GradientBoostingRegressor, machine } from 'mlts';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { expectClose } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { fit } from '../trees/data.js';

const draw = (n, value) => Array.from({ length: n }, (_, i) => value(i));

describe('robust losses reach a target that has no noise', () => {
  const LOSSES = [
    { loss: 'quantile', quantile: 0.9 },
    { loss: 'quantile', quantile: 0.1 },
    { loss: 'absolute' },
    { loss: 'huber' },
  ] as const;
  const thirds = draw(300, (i) => i % 3);
  const uneven = draw(200, (i) => Number(i >= 170) + Number(i >= 190));
  const largestError = (yhat, y) => Math.max(...y.map((value, row) => Math.abs(yhat[row] - value)));

  test.each([
    ['three groups', thirds, (x) => [1, 5, 20][x], 6],
    ['three groups, by stumps', thirds, (x) => [1, 5, 20][x], 1],
    ['groups of unequal size', uneven, (x) => [0, 5, 20][x], 6],
    ['twenty groups', draw(400, (i) => i % 20), (x) => (x * x) / 20, 6],
  ])('%s', async (_, x, valueAt, maxDepth) => {
    const y = x.map(valueAt);
    for (const options of LOSSES) {
      const model = new GradientBoostingRegressor({
        ...options,
        maxDepth,
        nRounds: 60,
        learningRate: 0.3,
      });
      expect(largestError((await fit(model, { x }, y)).predict({ x }), y)).toBeLessThan(0.01);
    }
  });

  test('also beside groups that are noisy', async () => {
    const random = new Random(1);
    const x = draw(400, (i) => i % 5);
    const y = x.map((group) => [1, 5, 20][group] ?? 30 + 8 * random.normal());
    const model = new GradientBoostingRegressor({ ...LOSSES[0], nRounds: 50, learningRate: 0.3 });
    const yhat = (await fit(model, { x }, y)).predict({ x: [0, 1, 2] });
    expect(largestError(yhat, [1, 5, 20])).toBeLessThan(0.1);
  });

  test('also among outliers, and after a warm restart', async () => {
    const clean = thirds.map((x) => [1, 5, 20][x]);
    const y = clean.map((value, row) => (row % 50 ? value : 1e5 * Math.cos(row)));
    const model = new GradientBoostingRegressor({ ...LOSSES[0], maxDepth: 1, learningRate: 0.3 });
    const mach = machine(model, { x: thirds }, y);
    for (const nRounds of [20, 10, 100]) {
      model.nRounds = nRounds;
      await mach.fit();
    }
    const cold = await fit(model.with({}), { x: thirds }, y);
    expect(mach.trainingLosses()).toEqual(cold.trainingLosses());
    expect(largestError(mach.predict({ x: thirds }), clean)).toBeLessThan(0.01);
  });
});

describe('every level is told apart', () => {
  const exact = { nRounds: 1, maxDepth: 1, learningRate: 1, lambda: 0 };

  test.each([
    [255, 255],
    [256, 255],
    [1000, 255],
    [40, 8],
  ])('from the others and from missing values: %i levels, maxBins %i', async (nLevels, maxBins) => {
    const shops = draw(4 * nLevels + 8, (i) => (i < 8 ? null : i % nLevels));
    const X = { shop: categorical(shops), other: categorical(shops.map((_, i) => i % 301)) };
    const y = shops.map((shop) => (shop === null || shop % 3 === 0 ? 10 : 0));
    const mach = await fit(new GradientBoostingRegressor({ ...exact, maxBins }), X, y);
    expectClose(mach.predict(X), y);
  });

  test('the best of all subsets is a cut in the order of the means', async () => {
    const random = new Random(1);
    const effects = draw(700, () => random.normal());
    const y = draw(2100, (i) => effects[i % 700]);
    const sorted = [...effects].sort((a, b) => a - b);
    const total = sorted.reduce((sum, value) => sum + value);
    let left = 0;
    const explained = sorted.slice(0, -1).map((value, i) => {
      left += value;
      return left ** 2 / (i + 1) + (total - left) ** 2 / (699 - i);
    });
    const squares = effects.reduce((sum, value) => sum + value * value, 0);
    const X = { shop: categorical(draw(2100, (i) => i % 700)) };
    const mach = await fit(new GradientBoostingRegressor(exact), X, y);
    expectClose(mach.trainingLosses(), [(squares - Math.max(...explained)) / 700]);
  });

  test('also in rows left out of a round, and on threads', async () => {
    const X = { shop: categorical(draw(4000, (i) => i % 400)) };
    const y = draw(4000, (i) => Math.sin(i % 400));
    const model = new GradientBoostingRegressor({ nRounds: 6, samplingFraction: 0.7 });
    const mach = await fit(model.with({ acceleration: 'threads' }), X, y);
    const errors = mach.predict(X).map((value, row) => (value - y[row]) ** 2 / 4000);
    expectClose(
      mach.trainingLosses()[5],
      errors.reduce((sum, error) => sum + error),
    );
    expect(mach.predict(X)).toEqual((await fit(model, X, y)).predict(X));
  });
});

describe('weights that sum to 1', () => {
  const x = draw(90, (i) => i / 89);
  const y = x.map((value) => 8 * value);
  const weights = x.map(() => 1 / 90);

  test('bring a warning, whose fix works', async () => {
    const signs = categorical(y.map((value) => value > 4));
    await fit(new GradientBoostingClassifier({ nRounds: 1 }), { x }, signs, { weights });
    expect(takeWarnings()).toEqual([expect.stringContaining('Divide the weights by their mean')]);
    const fixed = { weights: weights.map((weight) => 90 * weight) };
    const mach = await fit(new GradientBoostingRegressor(), { x }, y, fixed);
    expectClose(mach.predict({ x: [0, 1] }), [0, 8], 0.2);
  });

  test('are no mistake if the options are as small', async () => {
    const model = new GradientBoostingRegressor({ lambda: 0.01, minChildWeight: 0.01 });
    expectClose((await fit(model, { x }, y, { weights })).predict({ x: [0, 1] }), [0, 8], 0.2);
    expect(takeWarnings()).toEqual([]);
  });
});
