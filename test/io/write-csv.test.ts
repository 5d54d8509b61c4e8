import fc from 'fast-check';
import { categorical, Continuous, Count, formatCsv, Multiclass, parseCsv } from 'mlts';
import { ScientificDateTime, table, Textual, writeCsv } from 'mlts';
import { expect, test } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';

test('every kind of column comes back', () => {
  const unit = fc.constantFrom(...'a1,;"\n\r\t =#?é😀');
  const text = fc.string({ unit, maxLength: 5 }).filter((cell) => cell.trim() !== '');
  const date = fc.date({ min: new Date('0001'), max: new Date('9999'), noInvalidDate: true });
  const row = fc.record({
    x: fc.double(),
    n: fc.option(fc.maxSafeInteger().map(BigInt)),
    'a, "b"': fc.option(text),
    d: fc.option(date),
    t: fc.option(fc.boolean()),
    c: fc.option(fc.constantFrom('u', 'v w')),
  });
  const first = { x: 1e20, n: 1n, 'a, "b"': '007', d: new Date(0), t: true, c: 'u' };
  const types = {
    x: Continuous,
    n: Count,
    'a, "b"': Textual,
    d: ScientificDateTime,
    c: Multiclass,
  };
  const marks = fc.constantFrom({}, { decimal: ',' }, { decimal: ',', delimiter: ',' });
  const property = fc.property(fc.array(row, { maxLength: 5 }), marks, (rows, options) => {
    const loose = table([first, ...rows, {}]);
    const data = loose.withColumn('c', categorical(loose.column('c')));
    const written = formatCsv(data, { ...options, escapeFormulas: false });
    expect(parseCsv(written, { ...options, types })).toEqual(data);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('text and names cannot run as formulas, and numbers are left alone', () => {
  const data = { '=a': ['=1+1', '@x', ' +y', '-2+3', '\tz', '-1', 'x;=1'] };
  expect(formatCsv(data)).toBe(`'=a\n'=1+1\n'@x\n"' +y"\n'-2+3\n"'\tz"\n-1\n"x;=1"\n`);
  expect(formatCsv({ '=a': ['=1'] }, { escapeFormulas: false })).toBe('=a\n=1\n');
  expect(formatCsv({ a: [-1.5, null] }, { header: false, bom: true })).toBe('\uFEFF-1.5\n""\n');
});

test('what cannot be written is an error', async () => {
  expectError(() => formatCsv({ a: [{}, 1] }), 'INVALID_DATA', /'a'.*single value/);
  expectError(() => formatCsv({ a: [1] }, { bom: 1 }), 'INVALID_OPTION', /bom/);
  await expectRejection(writeCsv('a.csv', table({ a: [1] })), 'INVALID_OPTION', /after the table/);
});
