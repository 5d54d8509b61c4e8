import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';
import * as aq from 'arquero';
import { categorical, table, toArquero } from 'mlts';
import { expect, test } from 'vitest';
import { expectError } from '../helpers/expect.js';

const days = [new Date('2020-01-02'), null, new Date('1960-03-04')];
const values = {
  float: [1.5, null, 3],
  int: [1, null, -3],
  long: [1n, null, 3n],
  text: ['a', null, 'c'],
  flag: [true, null, false],
  kind: ['y', null, 'x'],
  rank: ['low', null, 'high'],
  day: days,
  time: days,
  price: [-1.25, null, 3],
};
const expected = table({
  ...values,
  int: [1n, null, -3n],
  kind: categorical(values.kind),
  rank: categorical(values.rank, { levels: ['low', 'high'], ordered: true }),
});
const types = {
  float: flechette.float64(),
  int: flechette.int32(),
  long: flechette.int64(),
  text: flechette.utf8(),
  flag: flechette.bool(),
  kind: flechette.dictionary(flechette.utf8()),
  rank: flechette.dictionary(flechette.utf8(), flechette.int32(), true),
  day: flechette.dateDay(),
  time: flechette.timestamp(flechette.TimeUnit.MICROSECOND),
  price: flechette.decimal(10, 2),
};
const bytes = flechette.tableToIPC(
  flechette.tableFromArrays(values, { types, maxBatchRows: 2 }),
  {},
);
const exact = { useBigInt: true, useDate: true, useDecimalInt: true };
const readers = [
  ['apache-arrow', () => arrow.tableFromIPC(bytes)],
  ['flechette', () => flechette.tableFromIPC(bytes)],
  ['flechette with exact values', () => flechette.tableFromIPC(bytes, exact)],
];

test.each(readers)('%s: columns are typed by their Arrow types', (_, read) => {
  expect(table(read())).toEqual(expected);
});

test.each(readers)('%s: the types survive filtering and ordering in arquero', (_, read) => {
  const view = aq.fromArrow(read()).filter('d => d.float > 0').orderby(aq.desc('float'));
  // arquero does not keep the order of a dictionary.
  const unordered = expected.withColumn('rank', categorical(values.rank));
  expect(table(view)).toEqual(unordered.selectRows([2, 0]));
});

test('a slice of an Arrow table keeps all levels', () => {
  expect(table(arrow.tableFromIPC(bytes).slice(1, 3))).toEqual(expected.selectRows([1, 2]));
});

test('an Arrow integer beyond 2^53 is refused by name', () => {
  const source = arrow.tableFromArrays({ id: BigInt64Array.of(2n ** 60n) });
  expectError(() => table(source), 'INVALID_DATA', /'id'/);
  const other = flechette.tableFromIPC(arrow.tableToIPC(source));
  expectError(() => table(other), 'INVALID_DATA', /'id'/);
});

test('filtered, ordered, grouped and derived arquero tables read as arquero shows them', () => {
  const source = aq.table({ n: Int32Array.of(3, 1, 2, 4), g: ['a', 'b', 'a', null] });
  const filtered = source.filter('d => d.n > 1');
  const views = [
    filtered,
    source.orderby('n'),
    filtered.orderby(aq.desc('n')),
    filtered.groupby('g').orderby('n'),
    filtered.derive({ twice: 'd => 2 * d.n' }),
    source.groupby('g').count(),
    source.filter('d => d.n > 9'),
  ];
  for (const view of views) {
    expect(table(view).toRows()).toEqual(view.objects());
  }
  expect(table(filtered).column('n').kind).toBe('count');
});

test('toArquero copies every value, and the way back keeps plain scitypes', async () => {
  expect((await toArquero(expected)).objects()).toEqual(expected.toRows());
  const plain = table({ x: [1.5, 2], n: [1n, 2n], flag: [true, false], text: ['a', null] });
  const there = await toArquero(plain);
  expect(table(there)).toEqual(plain);
  there.column('x')[0] = 9;
  expect(plain.column('x')[0]).toBe(1.5);
});
