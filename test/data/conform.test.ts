import { categorical, table } from 'mlts';
import { expect, test } from 'vitest';
import { conform, layoutOf } from '../../src/data/typing/conform.js';
import { expectError } from '../helpers/expect.js';

const training = table({
  x: [1.5, 2],
  n: [1n, 2n],
  colour: categorical(['black', 'white']),
  day: [new Date(0), new Date(1)],
  note: ['a', 'b'],
});
const layout = layoutOf(training);
const [, row] = training.toRows();

test('JSON rows in any order, with spare fields, get the layout of training', () => {
  const reversed = Object.fromEntries(Object.entries({ ...row, spare: {} }).reverse());
  expect(conform(JSON.parse(JSON.stringify([reversed])), layout)).toEqual(training.selectRows([1]));
  expect(conform(training, layout)).toBe(training);
  expect(conform([], layout)).toEqual(training.selectRows([]));
});

test('nulls take the kind of their training column', () => {
  const nulls = Object.fromEntries(training.names.map((name) => [name, null]));
  expect(layoutOf(conform([nulls], layout))).toEqual(layout);
});

test('levels are matched by label', () => {
  const classes = layoutOf(categorical([1, 2]));
  expect([...conform(categorical(['2']), classes).codes]).toEqual([1]);
  const kept = conform([3, null, 1, 3], classes, true);
  expect([[...kept.codes], kept.levels]).toEqual([
    [2, -1, 0, 2],
    [1, 2, 3],
  ]);
});

test.each([
  [{ colour: 'red' }, 'UNSEEN_LEVEL', /'colour' holds 'red'/],
  [{ x: '1' }, 'SCITYPE_MISMATCH', /'x' held numbers/],
  [{ n: 1.5 }, 'SCITYPE_MISMATCH', /whole numbers/],
  [{ day: '2023-02-30' }, 'SCITYPE_MISMATCH', /dates/],
  [{ note: 1 }, 'SCITYPE_MISMATCH', /text/],
])('%o is refused', (change, code, pattern) => {
  expectError(() => conform([{ ...row, ...change }], layout), code, pattern);
});

test('an absent column and a matrix of another width are refused', () => {
  expectError(() => conform(training.drop('n'), layout), 'UNKNOWN_COLUMN', /'n'/);
  expectError(
    () => conform([[1, 2, 3]], layoutOf(table([[1, 2]]))),
    'LENGTH_MISMATCH',
    /3 numbers/,
  );
});
