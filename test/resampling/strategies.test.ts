import fc from 'fast-check';
import { categorical, CV, GroupCV, Holdout, InSample, StratifiedCV } from 'mlts';
import { StratifiedGroupCV, table, TimeSeriesCV } from 'mlts';
import { describe, expect, it } from 'vitest';
import { viewRows } from '../../src/data/data.js';
import { expectError } from '../helpers/expect.js';
import { span } from '../helpers/models.js';
import { takeWarnings } from '../helpers/warnings.js';

const pairs = (strategy, rows, context?) =>
  strategy.trainTestPairs(rows, context).map((pair) => pair.map((part) => [...part]));
const tests = (...args) => pairs(...args).map(([, test]) => test);
const ascending = (rows) => rows.toSorted((a, b) => a - b);

describe('Holdout', () => {
  it('cuts at the rounded share, halves to even', () => {
    expect(pairs(new Holdout({ fractionTrain: 0.75 }), span(0, 3))).toEqual([[[0, 1, 2], [3]]]);
    expect(tests(new Holdout({ fractionTrain: 0.6 }), span(0, 4))).toEqual([[3, 4]]);
    expect(tests(new Holdout({ fractionTrain: 0.5 }), span(0, 4))).toEqual([[2, 3, 4]]);
  });

  it('refuses to leave a part empty', () => {
    expectError(() => pairs(new Holdout(), [0]), 'INVALID_SPLIT', 'empty');
  });
});

it('InSample tests on its training rows', () => {
  expect(pairs(new InSample(), [3, 1])).toEqual([
    [
      [3, 1],
      [3, 1],
    ],
  ]);
});

describe('CV', () => {
  it('makes consecutive blocks, the larger first', () => {
    const expected = [span(0, 4), span(5, 9), span(10, 14), span(15, 19), span(20, 23)];
    expect(tests(new CV({ nFolds: 5 }), span(0, 23))).toEqual(expected);
    expect(pairs(new CV({ nFolds: 2 }), span(0, 3))).toEqual([
      [
        [2, 3],
        [0, 1],
      ],
      [
        [0, 1],
        [2, 3],
      ],
    ]);
  });

  it('refuses more folds than rows', () => {
    expectError(() => pairs(new CV({ nFolds: 5 }), span(0, 3)), 'INVALID_SPLIT', 'Lower nFolds');
    expectError(() => new CV({ nFolds: 1 }), 'INVALID_OPTION', '≥ 2');
  });

  it('shuffles when given an rng, the same way each time but not each repeat', () => {
    const rows = span(0, 29);
    const shuffled = tests(new CV({ rng: 1 }), rows);
    expect(shuffled).not.toEqual(tests(new CV(), rows));
    expect(shuffled).toEqual(tests(new CV({ rng: 1 }), rows));
    expect(shuffled).not.toEqual(tests(new CV({ rng: 1 }), rows, { repeat: 1 }));
    expect(tests(new CV({ rng: 1, shuffle: false }), rows)).toEqual(tests(new CV(), rows));
    expect(tests(new CV({ shuffle: true }), rows)).not.toEqual(tests(new CV(), rows));
  });
});

describe('StratifiedCV', () => {
  const strategy = new StratifiedCV({ nFolds: 3 });

  it('deals class after class', () => {
    const found = pairs(strategy, span(0, 11), { y: categorical([...'bcabbbcccaaa']) });
    expect(found.map(([, test]) => test)).toEqual([
      [0, 5, 7, 9],
      [1, 3, 8, 10],
      [2, 4, 6, 11],
    ]);
    expect(found[0][0]).toEqual([1, 3, 8, 10, 2, 4, 6, 11]);
  });

  it('keeps the order of the rows given', () => {
    const found = pairs(strategy, span(1, 7).reverse(), { y: categorical([...'abcabcabc']) });
    expect(found.map(([, test]) => test)).toEqual([
      [7, 6, 2],
      [4, 3],
      [5, 1],
    ]);
    expect(found[0][0]).toEqual([4, 3, 5, 1]);
  });

  it('spreads every class within one row of evenly', () => {
    const labels = fc.array(fc.integer({ min: 0, max: 3 }), { minLength: 5, maxLength: 60 });
    const property = fc.property(labels, fc.integer({ min: 2, max: 5 }), (values, nFolds) => {
      const rows = span(0, values.length - 1);
      const folds = tests(new StratifiedCV({ nFolds, rng: 1 }), rows, { y: categorical(values) });
      expect(ascending(folds.flat())).toEqual(rows);
      for (const label of values) {
        const counts = folds.map((fold) => fold.filter((row) => values[row] === label).length);
        expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it('needs classes', () => {
    const y = new Float64Array(6);
    expectError(() => pairs(strategy, span(0, 5), { y }), 'SCITYPE_MISMATCH', 'or else CV');
  });
});

describe('TimeSeriesCV', () => {
  const strategy = new TimeSeriesCV({ nFolds: 3 });

  it('trains on all that came before', () => {
    const odd = span(0, 7).map((i) => 2 * i);
    expect(pairs(strategy, span(0, 9))).toEqual([
      [span(0, 3), [4, 5]],
      [span(0, 5), [6, 7]],
      [span(0, 7), [8, 9]],
    ]);
    expect(pairs(strategy, odd)[0]).toEqual([
      [0, 2],
      [4, 6],
    ]);
    expect(tests(strategy, odd)).toEqual([
      [4, 6],
      [8, 10],
      [12, 14],
    ]);
  });

  it('warns of unsorted rows, and refuses too few', () => {
    pairs(strategy, [3, 2, 1, 0]);
    expect(takeWarnings()).toEqual([expect.stringContaining('not ascending')]);
    const many = new TimeSeriesCV({ nFolds: 10 });
    expectError(() => pairs(many, span(0, 7)), 'INVALID_SPLIT', 'at least 11 rows');
  });
});

describe('grouped folds', () => {
  it('never split a group or leave a fold empty', () => {
    const rowOf = fc.record({ group: fc.integer({ min: 0, max: 7 }), label: fc.boolean() });
    const rng = fc.option(fc.nat());
    const property = fc.property(fc.array(rowOf, { minLength: 8 }), rng, (records, seed) => {
      const X = table(records);
      fc.pre(new Set(X.column('group')).size >= 3);
      const rows = span(0, records.length - 1);
      for (const Strategy of [GroupCV, StratifiedGroupCV]) {
        const strategy = new Strategy({ groups: 'group', nFolds: 3, rng: seed });
        const folds = tests(strategy, rows, { X, y: X.column('label') });
        const groups = folds.map((fold) => [...new Set(fold.map((row) => records[row].group))]);
        expect(ascending(folds.flat())).toEqual(rows);
        expect(groups.flat()).toHaveLength(new Set(groups.flat()).size);
        expect(groups.every((fold) => fold.length > 0)).toBe(true);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it('give one group a fold when there are as many of each', () => {
    const strategy = new StratifiedGroupCV({ groups: [...'ppqqrr'], nFolds: 3 });
    const y = categorical([...'aabbcc']);
    expect(tests(strategy, span(0, 5), { y })).toEqual([
      [0, 1],
      [2, 3],
      [4, 5],
    ]);
  });

  it('balance sizes, and with stratification classes', () => {
    const sized = new GroupCV({ groups: [...'pqrrssss'], nFolds: 2 });
    expect(tests(sized, span(0, 7))).toEqual([span(4, 7), span(0, 3)]);
    const y = categorical([...'abab']);
    const folds = tests(new StratifiedGroupCV({ groups: span(0, 3), nFolds: 2 }), span(0, 3), {
      y,
    });
    expect(folds.map((fold) => [...y.selectRows(fold)].sort().join(''))).toEqual(['ab', 'ab']);
  });

  it('follow the rows of an outer fold', () => {
    const X = viewRows(table({ x: span(0, 5) }), Int32Array.of(0, 2, 3, 1));
    const strategy = new GroupCV({ groups: [...'ppqqrr'], nFolds: 2 });
    expect(tests(strategy, span(0, 3), { X })).toEqual([
      [0, 3],
      [1, 2],
    ]);
  });

  it('refuse too few groups, a missing one and a wrong length', () => {
    const split = (groups) => () =>
      pairs(new GroupCV({ groups, nFolds: 2 }), [0, 1], { X: table({ x: [0, 0] }) });
    expectError(split([1, 1]), 'INVALID_SPLIT', '2 groups');
    expectError(split([1, null]), 'MISSING_VALUES', 'row 1');
    expectError(split([1, 2, 3]), 'LENGTH_MISMATCH', 'one group a row');
  });
});
