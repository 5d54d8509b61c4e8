import fc from 'fast-check';
import {
  Continuous,
  Count,
  Multiclass,
  parseCsv,
  schema,
  ScientificDateTime,
  table,
  Textual,
} from 'mlts';
import { expect, test } from 'vitest';
import { expectError } from '../helpers/expect.js';

test.each([
  ['a final newline', 'a,b\n1,x\n', { a: [1], b: ['x'] }],
  ['a BOM and CRLF', '\uFEFF"a",b\r\n1,x\r\n2,y', { a: [1, 2], b: ['x', 'y'] }],
  ['blank cells', 'a,b\n"", \n"",x\n1,', { a: [null, null, 1], b: [null, 'x', null] }],
  ['blank lines', '\na,b\n\n1,2\n \n', { a: [1], b: [2] }],
  ['a gap in a lone column', 'a\n1\n\n2\n', { a: [1, null, 2] }],
  ['spaces', 'a , b\n 1 , " x " \n2, y z ', { a: [1, 2], b: [' x ', 'y z'] }],
  ['quotes', 'a,b\n"x,""y""\nz",5" disk', { a: ['x,"y"\nz'], b: ['5" disk'] }],
  [
    'codes',
    'a,b\n1.50,7\n012345,9007199254740993',
    { a: ['1.50', '012345'], b: ['7', '9007199254740993'] },
  ],
  [
    'forms of numbers',
    'a\n+1\n.5\n5.\n-1E3\n-inf\n"2"\n0',
    { a: [1, 0.5, 5, -1000, -Infinity, 2, 0] },
  ],
  [
    'near numbers',
    'a,b,c,d,e\n-,.,1.2.3,0x1F,1e999',
    { a: ['-'], b: ['.'], c: ['1.2.3'], d: ['0x1F'], e: ['1e999'] },
  ],
  ['booleans', 'a,b\nNA,true\nTRUE,1\nfalse,x', { a: [null, true, false], b: ['true', '1', 'x'] }],
  ['usual markers', 'a,b\nNA,NA\n?,?\n1,ZA', { a: [null, null, 1], b: ['NA', null, 'ZA'] }],
  ['tabs', 'a\tb\n\t1,5', { a: [null], b: [1.5] }],
  ['semicolons', '"a,b";c\n1;2', { 'a,b': [1], c: [2] }],
  ['a nameless column', ',b\n0,1', { x1: [0], b: [1] }],
  ['only a header', 'a,b\n', { a: [], b: [] }],
])('%s', (_, text, columns) => {
  expect(parseCsv(text)).toEqual(table(columns));
});

test('given markers apply to every column, and replace the usual ones', () => {
  const data = parseCsv('a,b,c\n-999,?,NA\n1,x,1', { missing: ['?', '-999'] });
  expect(data).toEqual(table({ a: [null, 1], b: [null, 'x'], c: ['NA', '1'] }));
});

test('header and delimiter', () => {
  expect(parseCsv('1:2', { header: false, delimiter: ':' })).toEqual(table([[1, 2]]));
  expect(parseCsv('1,2', { header: ['a', 'b'] })).toEqual(table({ a: [1], b: [2] }));
});

test('__proto__ is an ordinary name', () => {
  const data = parseCsv('__proto__,constructor\n1,2', { types: { ['__proto__']: Count } });
  expect(JSON.stringify(data)).toBe('[{"__proto__":1,"constructor":2}]');
  expect(schema(data).scitypes).toEqual([Count, Continuous]);
});

test('declared types', () => {
  const types = { a: Textual, b: Count, c: Multiclass, d: ScientificDateTime };
  const data = parseCsv('a,b,c,d\n1.0,007,10,2020-01-02\ntrue,NA,9,NA', { types });
  expect(data.toRows()).toEqual([
    { a: '1.0', b: 7, c: 10, d: new Date('2020-01-02') },
    { a: 'true', b: null, c: 9, d: null },
  ]);
  expect(data.column('c').levels).toEqual([9, 10]);
});

test.each([
  ['a,b\n"x\ny",1\n\n1', {}, 'INVALID_FILE', /Line 5 has 1 cell/],
  ['a,b\r\n1,2,3', {}, 'INVALID_FILE', /Line 2 has 3 cells/],
  ['a,a\n1,2', {}, 'INVALID_FILE', /Line 1.*'a'/],
  ['a\n1\n"x\n2', {}, 'INVALID_FILE', /Line 3.*never closed/],
  ['a\n"x"y', {}, 'INVALID_FILE', /Line 2.*after a closing quote/],
  [
    'a,b\n"x\ny",1\nz,ten',
    { types: { b: Continuous } },
    'SCITYPE_MISMATCH',
    /'b'.*line 4 holds 'ten'/,
  ],
  ['a\ntrue', { types: { a: Continuous } }, 'SCITYPE_MISMATCH', /line 2/],
  ['a\n1.5', { types: { a: Count } }, 'SCITYPE_MISMATCH', /line 2/],
  ['a\n1', { types: { A: Count } }, 'UNKNOWN_COLUMN', /'a'/],
  ['a\n1', { types: { a: 'number' } }, 'INVALID_OPTION', /scitypes/],
  ['a\n1', { delimiter: '::' }, 'INVALID_OPTION', /one character/],
  ['a\n1', { missing: [-999] }, 'INVALID_OPTION', /strings/],
  ['a\n1', { sep: ',' }, 'INVALID_OPTION', /sep/],
  ['\n', {}, 'EMPTY_DATA', /empty/],
])('%j with %j is an error', (text, options, code, pattern) => {
  expectError(() => parseCsv(text, options), code, pattern);
});

test('cells and lines are the same wherever a batch of text ends', () => {
  const long = 'a "long"\r\ncell, '.repeat(9000);
  const cells = Array.from({ length: 12_000 }, (_, i) => (i === 7000 ? long : `w"${i % 97}\n`));
  const rows = cells.map((cell, i) => `${i / 8},"${cell.replaceAll('"', '""')}"\r\n`);
  const text = `n,text\r\n${rows.join('')}`;
  const read = parseCsv(text, { types: { text: Textual } });
  expect([...read.column('n')]).toEqual(cells.map((_, i) => i / 8));
  expect([...read.column('text')]).toEqual(cells);
  const line = text.split('\n').length + 1;
  expectError(
    () => parseCsv(`${text}"a\nb","c"d`),
    'INVALID_FILE',
    RegExp(`Line ${line} has text`),
  );
});

test('numbers are read to the last bit', () => {
  const digits = fc.bigInt(-(10n ** 19n), 10n ** 19n);
  const decimal = fc
    .tuple(digits, fc.nat(24))
    .map(([n, k]) => (Number(n) / 10 ** k).toFixed(k + 1));
  const double = fc.double({ min: -1e15, max: 1e15, noNaN: true }).map(String);
  const tiny = fc.double({ min: -1e-3, max: 1e-3, noNaN: true }).map((x) => x.toExponential());
  const long = fc.tuple(fc.bigInt(0n, 10n ** 21n), fc.integer({ min: -25, max: 5 }));
  const any = fc.oneof(
    decimal,
    double,
    tiny,
    long.map(([n, k]) => `${n}e${k}`),
  );
  const ties = ['9007199254740993.0', '4503599627370496.5', '4503599627370497.5', '1e23'];
  const cells = [...ties, ...fc.sample(any, { seed: 1, numRuns: 3000 })];
  expect([...parseCsv(`a\n${cells.join('\n')}`).column('a')]).toEqual(cells.map(Number));
});
