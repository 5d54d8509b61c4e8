import { DecisionTreeClassifier, Grid, pipeline, RandomSearch, range, Standardizer } from 'mlts';
import { describe, expect, it } from 'vitest';
import { Normal } from '../../src/distributions/normal.js';
import { mean, standardDeviation } from '../../src/numerics/statistics/statistics.js';
import { drawnValue } from '../../src/tuning/ranges/priors.js';
import { gridValues } from '../../src/tuning/ranges/spacing.js';
import { expectClose, expectError } from '../helpers/expect.js';
import { probe, tried } from './helpers.js';

const { model } = probe();
const tree = new DecisionTreeClassifier();

describe('range', () => {
  it('learns from the declaration whether values are whole, and prints as it was written', () => {
    const pipe = pipeline({ scale: new Standardizer(), tree });
    expect(String(range(pipe, 'tree.maxDepth', { lower: 2, upper: 6 }))).toBe(
      "range('tree.maxDepth', { lower: 2, upper: 6, scale: 'linear', integer: true })",
    );
    expect(gridValues(range(tree, 'maxFeatures', { lower: 1, upper: 2 }), 3)).toEqual([1, 2]);
    expect(gridValues(range(tree, 'maxFeatures', { lower: 0.5, upper: 1 }), 3)).toEqual([
      0.5, 0.75, 1,
    ]);
  });

  it.each([
    ['maxDept', { lower: 1, upper: 2 }, /Did you mean 'maxDepth'/],
    ['maxDepth', { lower: -1, upper: 2 }, /whole number.*but it is -1/],
    ['maxDepth', { lower: 1.5, upper: 4 }, /whole numbers/],
    ['maxDepth', { lower: 3, upper: 3 }, /must be below/],
    ['maxDepth', { lower: 3 }, /origin and unit/],
    ['maxDepth', { lower: 0, upper: 3, scale: 'log' }, /above 0/],
    ['maxDepth', { lower: 1, uper: 3 }, /Did you mean 'upper'/],
    ['maxDepth', { values: [] }, /1 or more/],
    ['maxDepth', { values: [1, 2], probabilities: [0.5, 0.6] }, /add up to 1/],
    ['criterion', { values: ['luck'] }, /'luck'/],
    ['criterion', { lower: 1, upper: 2 }, /one of/],
  ])('refuses %s %j', (path, spec, message) => {
    expectError(() => range(tree, path, spec), 'INVALID_OPTION', message);
  });
});

describe('grids', () => {
  it.each([
    ['k', { lower: 1, upper: 10, scale: 'log10' }, 5, [1, 2, 3, 6, 10]],
    ['k', { lower: 1, upper: 3, scale: (x) => 2 * x }, 3, [2, 4, 6]],
    ['k', { lower: 1, upper: 3 }, 10, [1, 2, 3]],
    ['a', { lower: 0.001, upper: 1, scale: 'log' }, 4, [0.001, 0.01, 0.1, 1]],
    ['a', { lower: -100, upper: -1, scale: 'logminus' }, 3, [-100, -10, -1]],
    ['a', { lower: 1, origin: 5, unit: 49.5 }, 3, [1, 10, 100]],
    ['a', { upper: -1, origin: -5, unit: 49.5 }, 3, [-100, -10, -1]],
    ['a', { origin: 5, unit: 2 }, 3, [3, 5, 7]],
  ])('spaces %s %j', (path, spec, resolution, wanted) => {
    expect(gridValues(range(model, path, spec), resolution)).toEqual(wanted);
  });

  const a = range(model, 'a', { lower: 0, upper: 1 });
  const colour = range(model, 'colour', { values: ['x', 'y'] });

  it('varies the first range fastest, joins ranges of one option, and shuffles by default', async () => {
    const ranges = [a, colour, range(model, 'a', { lower: 1, upper: 3, resolution: 3 })];
    const tuning = new Grid({ resolution: 2, shuffle: false });
    const ordered = await tried({ model, ranges, tuning }, 'a');
    expect(ordered).toEqual([0, 1, 2, 3, 0, 1, 2, 3]);
    const shuffled = await tried({ model, ranges, tuning: new Grid({ resolution: 2 }) }, 'a');
    expect(shuffled).not.toEqual(ordered);
    expect(shuffled.toSorted()).toEqual(ordered.toSorted());
  });

  it('keeps within its goal, and starts on a vast grid at once', async () => {
    const ranges = [a, colour, range(model, 'b', { lower: 0, upper: 1 })];
    expect(await tried({ model, ranges, tuning: new Grid({ goal: 31 }) }, 'a')).toHaveLength(18);
    const six = [...'abcdef'].map((path) => range(model, path, { lower: 0, upper: 1 }));
    expect(
      await tried({ model, ranges: six, tuning: new Grid({ resolution: 100 }), n: 3 }, 'a'),
    ).toHaveLength(3);
  });
});

describe('priors', () => {
  const draws = (path, spec) =>
    Array.from({ length: 1200 }, (_, i) => drawnValue(range(model, path, spec), (i + 0.5) / 1200));
  const moments = (values) => [mean(values), standardDeviation(values)];

  it('have the moments of their closed forms', () => {
    expectClose(moments(draws('a', { lower: 2, upper: 8 })), [5, Math.sqrt(3)], 0.01);
    expectClose(moments(draws('a', { lower: 0, origin: 6, unit: 2 })), [6, 2], 0.01);
    expectClose(moments(draws('a', { origin: -3, unit: 2 })), [-3, 2], 0.01);
    expectClose(mean(draws('a', { lower: 1, upper: 1e4, scale: 'log' }).map(Math.log10)), 2, 0.01);
    const half = draws('a', { lower: 0, upper: 50, prior: new Normal(0, 1) });
    expectClose(mean(half), Math.sqrt(2 / Math.PI), 0.01);
    expectClose(mean(draws('a', { lower: 0, upper: 1, prior: (u) => u() ** 2 })), 1 / 3, 0.01);
  });

  it('give whole numbers equal chances, and listed values theirs', () => {
    expect(draws('k', { lower: 1, upper: 3 }).filter((k) => k === 1)).toHaveLength(400);
    const colours = draws('colour', { values: ['x', 'y'], probabilities: [0.25, 0.75] });
    expect(colours.filter((colour) => colour === 'x')).toHaveLength(300);
  });

  it('are what RandomSearch draws from, by its seed', async () => {
    const options = {
      model,
      range: range(model, 'a', { lower: 1, upper: 2, scale: (x) => 10 ** x }),
    };
    const values = await tried(options, 'a');
    expect(values.filter((a) => a >= 10 && a <= 100)).toHaveLength(10);
    expect(await tried({ ...options, tuning: new RandomSearch({ rng: 1 }) }, 'a')).not.toEqual(
      values,
    );
  });
});
