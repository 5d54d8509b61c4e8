import fc from 'fast-check';
import { categorical, complement, corestrict, partition, restrict, table, unpack } from 'mlts';
import { expect, test } from 'vitest';
import { expectError } from '../helpers/expect.js';

const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);

test.each([
  [1000, [0.2, 0.7], [range(0, 200), range(200, 900), range(900, 1000)]],
  [5, [0.2, 0.4], [[0], [1, 2], [3, 4]]],
  [5, [0.6, 0.2], [[0, 1, 2], [3], [4]]],
  [
    5,
    0.5,
    [
      [0, 1],
      [2, 3, 4],
    ],
  ],
])('%i rows by %j', (n, fractions, parts) => {
  expect(partition(range(0, n), fractions)).toEqual(parts);
  expect(partition(n, fractions)).toEqual(parts.map((part) => Int32Array.from(part)));
});

test('a seed turns shuffling on, and decides the order', () => {
  const split = (options) => partition(20, 0.5, options);
  expect(split({ rng: 1 })).toEqual(split({ rng: 1, shuffle: true }));
  expect(split({ rng: 1 })).not.toEqual(split({ rng: 2 }));
  expect(split({ shuffle: true })).not.toEqual(split({}));
  expect(split({ rng: 1, shuffle: false })).toEqual(split({}));
});

test('stratified parts keep the row order, and missing is a class', () => {
  const stratify = ['a', 'a', 'a', 'a', null, null, 'b', 'b'];
  expect(partition(range(0, 8), 0.5, { stratify })).toEqual([
    [0, 1, 4, 6],
    [2, 3, 5, 7],
  ]);
});

test('every row lands in one part, and each class is split in proportion', () => {
  const labels = fc.array(fc.nat(2), { minLength: 20, maxLength: 60 });
  const property = fc.property(labels, fc.nat(), (stratify, rng) => {
    const parts = partition(range(0, stratify.length), [0.3, 0.4], { stratify, rng });
    expect(parts.flat().sort((a, b) => a - b)).toEqual(range(0, stratify.length));
    for (const label of [0, 1, 2]) {
      const count = (rows) => rows.filter((row) => stratify[row] === label).length;
      expect(Math.abs(count(parts[0]) - 0.3 * count(parts.flat()))).toBeLessThanOrEqual(0.5);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('multi splits tables and vectors alike', () => {
  const y = categorical(range(0, 10));
  const [[train, test], [yTrain, yTest]] = partition([{ id: range(0, 10) }, y], 0.7, {
    multi: true,
    rng: 3,
  });
  expect([[...train.column('id')], [...test.column('id')]]).toEqual([[...yTrain], [...yTest]]);
  expect(yTest.levels).toHaveLength(10);
  expectError(() => partition([train, y], 0.7, { multi: true }), 'LENGTH_MISMATCH', /item 1/);
  expectError(() => partition([{ id: [1] }, y], 0.5), 'INVALID_DATA', /multi: true/);
});

test('impossible splits and bad options are errors', () => {
  expectError(() => partition(5, 0.05), 'INVALID_SPLIT', /part 1 of 2 empty/);
  expectError(() => partition(5, 0.95), 'INVALID_SPLIT', /part 2 of 2 empty/);
  expectError(() => partition([], 0.5), 'INVALID_SPLIT', /0 rows/);
  expectError(() => partition(99, [0.7, 0.2, 0.1]), 'INVALID_SPLIT', /add up/);
  expectError(() => partition(5, 70), 'INVALID_OPTION', /below 1/);
  expectError(() => partition(5, 0.6, 0.2), 'INVALID_OPTION', /one list/);
  expectError(() => partition(5, 0.5, { seed: 1 }), 'INVALID_OPTION', /seed/);
  expectError(() => partition(5, 0.5, { stratify: [1] }), 'LENGTH_MISMATCH', /stratify/);
});

test('restrict takes a fold, and corestrict the others', () => {
  const folds = [[0, 1], [4], [3, 2]];
  expect([...complement(folds, 1)]).toEqual([0, 1, 3, 2]);
  expect(restrict([...'abcde'], folds, 2)).toEqual(['d', 'c']);
  expect(corestrict({ x: range(10, 15) }, folds, 0)).toEqual(table({ x: [14, 13, 12] }));
  expectError(() => complement(folds, 3), 'INVALID_OPTION', /0 to 2/);
  expectError(() => restrict([1], folds, 1), 'INVALID_DATA', /no row 4/);
});

test('unpack gives each selector what is left, and the rest last', () => {
  const data = { y: [1], a1: [2], a2: [3], b: [4], c: [5] };
  const [y, listed, tested, rest] = unpack(data, 'y', ['b', 'a2'], (name) => name.startsWith('a'));
  expect(y).toEqual(Float64Array.of(1));
  expect([listed.names, tested.names, rest.names]).toEqual([['b', 'a2'], ['a1'], ['c']]);
  expectError(() => unpack(data, 'Y'), 'UNKNOWN_COLUMN', /Did you mean 'y'/);
  expectError(() => unpack(data, 'y', ['y']), 'INVALID_OPTION', /earlier selector/);
});
