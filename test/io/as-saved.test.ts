import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import {
  Continuous,
  MltsError,
  Multiclass,
  parseCsv,
  readCsv,
  scanCsv,
  table,
  Textual,
} from 'mlts';
import { expect, test } from 'vitest';
import { gunzip } from '../../src/support/files/browser.js';
import { typeCells } from '../../src/io/column-types.js';
import { expectError, expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const plain = 'name,price,day\nZoë €,1234.5,2024-01-31\nAl,-2,2024-02-01\n';
const expected = table({
  name: ['Zoë €', 'Al'],
  price: [1234.5, -2],
  day: [new Date('2024-01-31'), new Date('2024-02-01')],
});
const column = (cells, options = {}) => [
  ...parseCsv(`a\tb\n${cells.map((cell) => `${cell}\tx`).join('\n')}`, options).column('a'),
];

test.each([
  ['German', 'name;price;day\r\nZoë €;1.234,5;31.01.2024\r\nAl;-2;01.02.2024'],
  ['French', 'name|price|day\rZoë €|1\u202F234,5|31/01/2024\rAl|−2|01/02/2024\r'],
  ['American', 'name,price,day\nZoë €,"1,234.50",1/31/2024\nAl,(2.00),2/1/2024'],
  ['a sep line', `sep=~\n${plain.replaceAll(',', '~')}`],
  ['a title', `Prices\n${plain}`],
  ['a padded title', `Prices,,\n,,\n${plain},,\n`],
  ['notes', `Prices; all\nExported, by us\n\n${plain}`],
  ['comments', `# prices\n# net\n${plain}`],
  ['delimiters after all lines', plain.replaceAll('\n', ',,\n')],
  ['a delimiter after the header', plain.replace('\n', ',\n\n')],
  ['delimiters after the rows', plain.replaceAll('1\n', '1,\n')],
  ['spaces in quoted names', plain.replace('price', '" price "')],
  ['separate accents', plain.normalize('NFD')],
])('%s', (_, text) => {
  expect(parseCsv(text)).toEqual(expected);
});

test('encodings and gzip', async () => {
  const western = Buffer.from(plain.replace('€', '\x80'), 'latin1');
  const utf16 = () => Buffer.from(plain, 'utf16le');
  for (const bytes of [utf16(), utf16().swap16(), gzipSync(plain), gzipSync(utf16())]) {
    expect(await readCsv(bytes)).toEqual(expected);
  }
  expect(await readCsv(western, { encoding: 'latin1' })).toEqual(expected);
  expect(takeWarnings()).toEqual([]);
  for await (const chunk of await scanCsv(western)) {
    expect(chunk).toEqual(expected);
  }
  expect(takeWarnings()).toEqual([expect.stringMatching(/Windows-1252: line 2.*encoding/)]);
  const russian = Buffer.from('a\n\xd0\xe5\xef\xe0', 'latin1');
  await expectRejection(readCsv(russian), 'INVALID_FILE', /Line 2.*encoding/);
  expect((await readCsv(russian, { encoding: 'cp1251' })).toRows()).toEqual([{ a: 'Репа' }]);
  const mixed = Buffer.concat([Buffer.from('a\né\n'), Buffer.from('é', 'latin1')]);
  await expectRejection(readCsv(mixed), 'INVALID_FILE', /Line 3 is not UTF-8/);
  await expectRejection(readCsv(gzipSync(plain).subarray(0, 30)), 'INVALID_FILE', /cut short/);
});

test("the browser's gunzip", async () => {
  const pieces = [];
  for await (const piece of gunzip(new Blob([gzipSync(plain)]).stream())) {
    pieces.push(piece);
  }
  expect(String(Buffer.concat(pieces))).toBe(plain);
});

test.each([
  ['2024/3/5', '2024-03-05'],
  ['5 March 2024', '2024-03-05'],
  ['05-Mar-2024 14:30', '2024-03-05T14:30Z'],
  ['Tue, 05 Mar 2024 14:30:00 GMT', '2024-03-05T14:30Z'],
  ['Mar 5th, 2024', '2024-03-05'],
  ['3/25/2024 12:05 AM', '2024-03-25T00:05Z'],
  ['2024-03-05 14:30:01.250+02:00', '2024-03-05T12:30:01.250Z'],
])('the date %s', (cell, iso) => {
  expect(column([cell])).toEqual([new Date(iso)]);
});

test.each(['2024-02-30', '1.2.10', '10-11-12', '12:30', '1,23,4', '(1)', '5 Marble 2024'])(
  '%s is text',
  (cell) => expect(column([cell])).toEqual([cell]),
);

test('what is ambiguous is settled by an option or another column, or refused', () => {
  expectError(() => column(['7', '1,234']), 'INVALID_FILE', /'a', line 3 holds '1,234'.*decimal/);
  expect(column(['1,234'], { decimal: '.' })).toEqual([1234]);
  expect(column(['1,234'], { decimal: ',' })).toEqual([1.234]);
  expect(column(['1.234'])).toEqual([1.234]);
  expectError(() => parseCsv('a;b\n1.234;1'), 'INVALID_FILE', /decimal/);
  expect(parseCsv('a;b\n1.234;0,5').toRows()).toEqual([{ a: 1234, b: 0.5 }]);
  expect(parseCsv('a,b\n"1,234",0.5').toRows()).toEqual([{ a: 1234, b: 0.5 }]);
  expectError(() => column(['01/02/2024']), 'INVALID_FILE', /line 2.*dateOrder/);
  expect(column(['01/02/2024'], { dateOrder: 'mdy' })).toEqual([new Date('2024-01-02')]);
  expect(parseCsv('a,b\n1/2/2024,13/2/2024').column('a').at(0)).toEqual(new Date('2024-02-01'));
  expect(column(['01/02/2024'], { types: { a: Multiclass } })).toEqual(['01/02/2024']);
});

test.each([
  ['a,b\n"1,2",0.5', /line 2.*left as text/, { a: '1,2', b: 0.5 }],
  ['a\n31/12/99', /two digits/, { a: new Date('1999-12-31') }],
  ['a\n1\n2\n3+', /line 4 holds '3\+'/, { a: '1' }],
  ['a,b\nx,1\nTotal,1', /Line 3.*sum/, { a: 'x', b: 1 }],
  ['Title\na,b\nx,y', /skip: 1/, { a: 'x', b: 'y' }],
  ['T,,\nland,2020,2021\nx,1,2', /could be line 2/, { T: 'land', x2: 2020, x3: 2021 }],
])('%j is read with a warning', (text, pattern, first) => {
  expect(parseCsv(text).toRows()[0]).toEqual(first);
  expect(takeWarnings()).toEqual([expect.stringMatching(pattern)]);
});

test('a stray word is an error, but a column of mixed codes is text', () => {
  const cells = [...Array(30).keys()].map(String);
  expectError(() => column([...cells, 'l2']), 'INVALID_FILE', /'a', line 32 holds 'l2'.*Textual/);
  expect(column([...cells, 'l2'], { missing: 'l2' }).at(-1)).toBeNaN();
  expect(column([...cells, 'l2'], { types: { a: Textual } }).at(-1)).toBe('l2');
  expect(column([...cells, 'A/5 1', 'PC 2', 'PP 3', 'C.A. 4'])[0]).toBe('0');
  expectError(() => parseCsv(plain + plain), 'INVALID_FILE', /Line 4 repeats the header/);
});

test('markers are missing unless they may be answers', () => {
  expect(column(['1', '-', 'None', '#DIV/0!'])).toEqual([1, NaN, NaN, NaN]);
  expect(column(['Private', '?', 'NA', 'None', '-'])).toEqual(['Private', null, null, 'None', '-']);
  expect(column(['EMEA', 'NA', '!', '?'])).toEqual(['EMEA', 'NA', '!', '?']);
  expect(column(['x', '?'], { types: { a: Textual } })).toEqual(['x', '?']);
  expect(column(['x', '?'], { missing: [] })).toEqual(['x', '?']);
  expect(column(['007', 'NA'], { types: { a: Continuous } })).toEqual([7, NaN]);
});

test('skip counts lines, whatever they hold', () => {
  expect(parseCsv(`"odd,a,b\r\nx,y,z\r\n${plain}`, { skip: 2 })).toEqual(expected);
  expectError(() => parseCsv(plain, { skip: 9 }), 'EMPTY_DATA', /9 lines skipped/);
});

test('cells from other formats are typed by the same rules', () => {
  expect(typeCells(['a'], [['1,5', 'NA']])).toEqual([Float64Array.of(1.5, NaN)]);
  expectError(() => typeCells(['a'], [['2', '1,234']]), 'INVALID_FILE', /row 1/);
});

test('limits', async () => {
  const refused = (promise, pattern) => expectRejection(promise, 'LIMIT_EXCEEDED', pattern);
  expectError(() => parseCsv('a,'.repeat(100_000)), 'LIMIT_EXCEEDED', /100,000 columns/);
  const unclosed = Buffer.alloc(17 << 20, 'x').fill('a\n"', 0, 3);
  await refused(readCsv(unclosed, { delimiter: ',' }), /Line 2 has a cell/);
  await refused(readCsv(gzipSync(plain.repeat(99)), { maxBytes: 999 }), /999 bytes/);
  await refused(scanCsv(Buffer.from(plain), { maxBytes: 9 }), /9 bytes/);
  await refused(
    readCsv(Buffer.concat(Array(40).fill(gzipSync(Buffer.alloc(1 << 20))))),
    /500 times/,
  );
  const ids = `a\n${Array.from({ length: 100_001 }, (_, i) => `k${i.toString(36)}`).join('\n')}`;
  await refused(scanCsv(Buffer.from(ids), { types: { a: Multiclass } }), /100,000 levels/);
});

test('any text gives a table or an error of ours', () => {
  const unit = fc.constantFrom(...',;\t"\n\r 01.-/e#é', 'sep=', 'NA', '2024', 'Jan');
  const property = fc.property(fc.string({ unit, maxLength: 30, size: 'max' }), (text) => {
    try {
      expect(parseCsv(text).names.length).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toBeInstanceOf(MltsError);
    }
    takeWarnings();
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('numbers and dates are read as Intl writes them', () => {
  const locales = { 'en-US': '.', 'en-IN': '.', 'de-CH': '.', 'de-DE': ',', 'sv-SE': ',' };
  const cents = fc.sample(fc.integer({ min: -1e11, max: 1e11 }), { seed: 1, numRuns: 100 });
  const numbers = cents.map((n) => n / 100);
  for (const [locale, decimal] of Object.entries(locales)) {
    expect(column(numbers.map(new Intl.NumberFormat(locale).format), { decimal })).toEqual(numbers);
  }
  const seconds = fc.sample(fc.integer({ min: 0, max: 4e9 }), { seed: 1, numRuns: 50 });
  const dates = seconds.map((s) => new Date(1000 * s));
  for (const locale of ['en-US', 'en-GB', 'de-DE', 'sv-SE']) {
    const cells = dates.map((date) => date.toLocaleString(locale, { timeZone: 'UTC' }));
    expect(column(cells)).toEqual(dates);
  }
});
