import { inspect } from 'node:util';
import { Matrix } from 'ml-matrix';
import {
  autotype,
  categorical,
  coerce,
  Continuous,
  Count,
  describe,
  Finite,
  Infinite,
  Missing,
  Multiclass,
  OrderedFactor,
  schema,
  ScientificDateTime,
  scitype,
  table,
  Textual,
  union,
} from 'mlts';
import { expect, test } from 'vitest';
import { expectError } from '../helpers/expect.js';

const noon = new Date('2024-02-29T12:00Z');

test.each([
  [['1.5', ' 2e3 ', ' ', null], Continuous, [1.5, 2000, NaN, NaN]],
  [[1, NaN], Count, [1, null]],
  [[1n, null], Continuous, [1, NaN]],
  [[1, '2'], Infinite, [1, 2]],
  [categorical([30, 10, null]), Continuous, [30, 10, NaN]],
  [categorical(['30', '4']), Count, [30, 4]],
  [categorical(['b', 'a', null]), Count, [1, 0, null]],
  [[true, false], Continuous, [1, 0]],
  [[1.5, null, noon], Textual, ['1.5', null, '2024-02-29T12:00:00.000Z']],
  [['2024-02-29 12:00', '2024-02-29T13:00+01:00', null], ScientificDateTime, [noon, noon, null]],
  [[3, null, 1], Multiclass(2), [3, null, 1]],
])('conversion %# keeps its values', (values, to, expected) => {
  expect([...coerce(values, to)]).toEqual(expected);
});

test.each([
  [['1', 'two'], Continuous, /Column 'x'.*row 1 holds 'two'/],
  [['0x10'], Continuous, /not a number/],
  [[1, 2.5], Count, /row 1 holds 2.5.*whole/],
  [[Infinity], Count, /whole/],
  [['9007199254740993'], Count, /2\^53/],
  [['2023-02-29'], ScientificDateTime, /ISO/],
  [['01/02/2023'], ScientificDateTime, /ISO/],
  [[1700000000], ScientificDateTime, /ISO/],
  [[{}], Textual, /single value/],
  [['a', 'b'], Multiclass(3), /2 levels/],
])('%j cannot be %s', (x, to, pattern) => {
  expectError(() => coerce({ x }, { x: to }), 'SCITYPE_MISMATCH', pattern);
});

test('classes keep their levels, and their order where it is allowed', () => {
  const sizes = categorical(['S'], { levels: ['S', 'M'], ordered: true });
  expect(coerce(sizes, Finite)).toBe(sizes);
  expect(coerce(sizes, Multiclass)).toMatchObject({ levels: ['S', 'M'], ordered: false });
});

test('a pair converts every column of a scitype, also those with missing values', () => {
  const data = coerce({ a: ['x', null], b: ['x', 'y'], c: [1, 2] }, [Textual, Multiclass]);
  expect(schema(data).scitypes.map(String)).toEqual([
    'Multiclass(1) | Missing',
    'Multiclass(2)',
    'Continuous',
  ]);
  expectError(() => coerce(data, { C: Count }), 'UNKNOWN_COLUMN', /'c'/);
  expectError(() => coerce(data, { c: 'Count' }), 'INVALID_OPTION', /'c'/);
  expectError(() => coerce(data, Count), 'INVALID_OPTION', /pair/);
  expectError(() => coerce(data.toRows(), Count), 'INVALID_OPTION', /pair/);
});

test('scitype knows scalars and containers', () => {
  const values = [
    1,
    NaN,
    true,
    new Map(),
    [1n, null],
    [{ a: 'x' }],
    new Matrix([[1]]),
    [table({ a: [1] }), ['x']],
  ];
  expect(values.map((value) => String(scitype(value)))).toEqual([
    'Continuous',
    'Missing',
    'OrderedFactor(2)',
    'Unknown',
    'Vector(Count | Missing)',
    'Table(Textual)',
    'Matrix(Continuous)',
    'Tuple(Table(Continuous), Vector(Textual))',
  ]);
});

test('schema and describe summarise and print', () => {
  const data = {
    x: [1, 2, 6, null],
    word: ['a', 'b', 'b', null],
    day: [noon, noon, null, null],
    none: [null, null, null, null],
  };
  const [x, word, day, none] = describe(data);
  expect(x).toMatchObject({
    nMissing: 1,
    nDistinct: 3,
    mean: 3,
    std: Math.sqrt(7),
    min: 1,
    median: 2,
    max: 6,
  });
  expect(word).toMatchObject({ nDistinct: 2, mode: 'b' });
  expect(day).toMatchObject({ nDistinct: 1, max: noon });
  expect(none).toEqual({
    name: 'none',
    scitype: union(Continuous, Missing),
    nMissing: 4,
    nDistinct: 0,
  });
  expect(inspect(describe(data))).toMatch(/x +Continuous \| Missing +1 +3 +3 +2.64575/);
  expect(inspect(schema(data))).toMatch(/word +Textual \| Missing/);
});

test.each([
  [20, 4],
  [200, 20],
  [2000, 100],
])('in %i rows, %i distinct values are few', (n, few) => {
  const cycle = (period) => Array.from({ length: n }, (_, i) => i % period);
  expect(autotype({ few: cycle(few), many: cycle(few + 1) })).toEqual({ few: OrderedFactor });
});

test('autotype applies its rules in order, and coerce takes the result', () => {
  const data = {
    n: [1n, 2n, 3n, 4n, 5n],
    bit: [0n, 1n, 0n, 1n, null],
    word: [...'abcde'],
    two: [...'ababa'],
    flag: Array(5).fill(true),
  };
  expect(autotype(data)).toEqual({ bit: union(OrderedFactor, Missing), two: Multiclass });
  const rules = ['fewToFinite', 'discreteToContinuous', 'stringToMulticlass'];
  expect(schema(coerce(data, autotype(data, { rules }))).scitypes.map(String)).toEqual([
    'Continuous',
    'OrderedFactor(2) | Missing',
    'Multiclass(5)',
    'Multiclass(2)',
    'OrderedFactor(2)',
  ]);
  expectError(() => autotype(data, { rules: ['few_to_finite'] }), 'INVALID_OPTION', /fewToFinite/);
});
