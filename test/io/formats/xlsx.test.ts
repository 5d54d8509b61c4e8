import { randomBytes } from 'node:crypto';
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { Continuous, readXlsx } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectRejection } from '../../helpers/expect.js';
import { contents, file, text } from './files.js';

const report = file('report.xlsx');
const rowsOf = async (options) => (await readXlsx(report, options)).toRows();

/** The report, with other rows in its first sheet. */
function withRows(xml) {
  const parts = unzipSync(report);
  const path = 'xl/worksheets/sheet1.xml';
  const sheet = strFromU8(parts[path]).replace(/(?<=<sheetData>).*(?=<\/sheetData>)/, xml);
  return zipSync({ ...parts, [path]: text(sheet) });
}

describe('readXlsx', () => {
  it('finds the table below a title, without blank rows and columns', async () => {
    expect([...contents(await readXlsx(report))]).toEqual([
      ['shop', ['Textual | Missing', 'North', null, 'South']],
      ['zip', ['Textual | Missing', '01234', '99999', null]],
      ['sales', ['Continuous | Missing', 1.5, NaN, NaN]],
      ['open', ['OrderedFactor(2) | Missing', true, false, null]],
      ['__proto__', ['Textual', 'one', 'two', '3']],
    ]);
  });

  it.each(['dates-1900.xlsx', 'dates-1904.xlsx'])('reads %s to the millisecond', async (name) => {
    const times = Array.from({ length: 20 }, (_, m) => new Date(Date.UTC(2023, 4, 17, 9, m, 7)));
    const expected = [new Date('2024-02-29'), new Date('1904-01-02'), ...times];
    expect([...(await readXlsx(file(name))).column('when')]).toEqual(expected);
  });

  it('reads a date before the leap day that Excel invents', async () => {
    const table = await readXlsx(file('dates-1900.xlsx'), { sheet: 'Early' });
    expect(table.column('when').at(0)).toEqual(new Date('1900-01-15'));
  });

  it('takes sheet, header and skip', async () => {
    expect(await rowsOf({ sheet: 'Bare', header: false, skip: 1 })).toEqual([{ x1: 3, x2: 4 }]);
    expect(await rowsOf({ sheet: 1, header: ['a', 'b'] })).toEqual([
      { a: 1, b: 2 },
      { a: 3, b: 4 },
    ]);
    expect(await rowsOf({ skip: 3 })).toEqual(await rowsOf({}));
  });

  it('does not take a header with gaps for a title', async () => {
    expect(await rowsOf({ sheet: 'Gaps' })).toEqual([{ a: 1, x2: 2, x3: 3, d: 4 }]);
  });

  it('keeps the digits of a long integer', async () => {
    const bytes = withRows('<row r="1"><c r="A1"><v>9007199254740993</v></c></row>');
    expect((await readXlsx(bytes, { header: false })).toRows()).toEqual([
      { x1: '9007199254740993' },
    ]);
  });

  it('types text cells as CSV does, and leaves numbers as they are', async () => {
    const word = (at, value) => `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
    const bytes = withRows(
      `<row r="1"><c r="A1"><v>1.234</v></c>${word('B1', '01/02/2024')}<c r="C1"><v>-999</v></c></row>` +
        `<row r="2">${word('A2', '2,5')}<c r="C2"><v>0.5</v></c></row>`,
    );
    await expectRejection(readXlsx(bytes, { header: false }), 'INVALID_FILE', /row 1.*dateOrder/);
    const table = await readXlsx(bytes, { header: false, dateOrder: 'dmy', missing: '-999' });
    expect(table.toRows()).toEqual([
      { x1: 1.234, x2: new Date('2024-02-01'), x3: null },
      { x1: 2.5, x2: null, x3: 0.5 },
    ]);
  });

  it('says what is wrong', async () => {
    await expectRejection(rowsOf({ sheet: 'sales' }), 'INVALID_OPTION', /Sales.*Bare/);
    await expectRejection(rowsOf({ sheet: -1 }), 'INVALID_OPTION', /position from 0/);
    await expectRejection(rowsOf({ sheet: 1, header: ['a'] }), 'INVALID_OPTION', /2 names/);
    await expectRejection(rowsOf({ sheet: 'Empty' }), 'EMPTY_DATA', /sheet is empty/);
    await expectRejection(rowsOf({ sheet: 'Twice' }), 'INVALID_FILE', /called 'a'/);
    const types = { shop: Continuous };
    await expectRejection(rowsOf({ types }), 'SCITYPE_MISMATCH', /row 5 of the sheet/);
    await expectRejection(readXlsx(report.subarray(0, 900)), 'INVALID_FILE', /damaged/);
    await expectRejection(readXlsx(withRows('<row><c')), 'INVALID_FILE', /damaged/);
    await expectRejection(readXlsx(zipSync({ 'a.csv': text('a') })), 'INVALID_FILE', /Unzip/);
    await expectRejection(readXlsx(Buffer.from('d0cf11e0', 'hex')), 'INVALID_FILE', /old \.xls/);
  });

  it('notices a changed digit', async () => {
    const bytes = Buffer.from(zipSync(unzipSync(report), { level: 0 }));
    bytes.write('<v>7.5', bytes.indexOf('<v>1.5'));
    await expectRejection(readXlsx(bytes), 'INVALID_FILE', /sheet1.xml fails its checksum/);
  });

  it('refuses a vast sheet before it is built or expanded', async () => {
    const stray = withRows('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>');
    await expectRejection(readXlsx(stray), 'LIMIT_EXCEEDED', /stray cells/);
    const large = Buffer.from(zipSync({ 'xl/workbook.xml': randomBytes(6e5) }));
    large.writeUInt32LE(2 ** 29, large.indexOf('PK\x01\x02') + 24);
    await expectRejection(readXlsx(large), 'LIMIT_EXCEEDED', /decompressed/);
  });
});
