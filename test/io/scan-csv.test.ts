import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Count, Multiclass, readChunk, readCsv, scanCsv, schema, table, Textual } from 'mlts';
import { writeCsv } from 'mlts';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const folder = mkdtempSync(join(tmpdir(), 'mlts-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function rowsOf(chunks) {
  const rows = [];
  for await (const chunk of chunks) {
    rows.push(...chunk.toRows());
  }
  return rows;
}

const text =
  '\uFEFFid,note,y,n,day\r\n1.50,"é\r\n😀",b,1,01/02/2024\r\n\r\n2,€,b,,13/02/2024\r\n007,x,a,3,\r\n';
const options = { blockSize: 16, types: { y: Multiclass, n: Count } };

test('chunks share the schema and levels of the whole file, from every kind of source', async () => {
  const path = saved('a.csv', text);
  const whole = await readCsv(path, { types: options.types });
  const others = [saved('a.gz', gzipSync(text)), new Blob([text]), Buffer.from(text, 'utf16le')];
  for (const source of [path, ...others]) {
    const chunks = await scanCsv(source, options);
    expect([chunks.nRows, chunks.nChunks]).toEqual([3, 3]);
    expect(String(chunks.schema)).toBe(String(schema(whole)));
    expect(await rowsOf(chunks)).toEqual(whole.toRows());
    for await (const chunk of chunks) {
      expect(chunk.column('y').levels).toEqual(['a', 'b']);
    }
    expect(chunks.references !== undefined).toBe(source === path);
  }
});

test('select and drop are lazy, and a reference is plain data that reads alone', async () => {
  const chunks = (await scanCsv(saved('b.csv', text), options)).drop('note').select(['y', 'id']);
  expect(String(chunks)).toMatch(/3 rows × 2 columns in 3 chunks[^]*Multiclass\(2\)/);
  expect(() => chunks.select('note')).toThrow(/no column 'note'/);
  const reference = JSON.parse(JSON.stringify(chunks.references[1]));
  expect(reference).toMatchObject({ firstRow: 1, nRows: 1 });
  expect((await readChunk(reference)).toRows()).toEqual([{ y: 'b', id: '2' }]);
  await expectRejection(readChunk({}), 'INVALID_OPTION', /references/);
});

test('a file that changed is refused, even with the same size and time', async () => {
  const path = saved('c.csv', 'a\n1\n');
  utimesSync(path, 1000, 1000);
  const chunks = await scanCsv(path);
  utimesSync(saved('c.csv', 'a\n2\n'), 1000, 1000);
  await expectRejection(readChunk(chunks.references[0]), 'INVALID_FILE', /c\.csv' has changed/);
  appendFileSync(saved('c.csv', 'a\n1\n'), '2\n');
  await expectRejection(readChunk(chunks.references[0]), 'INVALID_FILE', /has changed/);
  await expectRejection(rowsOf(chunks), 'INVALID_FILE', /has changed/);
});

test('a URL is fetched for each pass', async () => {
  let body = 'a\n1\n';
  const server = createServer((_, response) => response.end(body));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const chunks = await scanCsv(`http://127.0.0.1:${server.address().port}/`);
  expect(await rowsOf(chunks)).toEqual([{ a: 1 }]);
  body += '2\n';
  await expectRejection(rowsOf(chunks), 'INVALID_FILE', /has changed/);
});

test('cells and lines are the same wherever the blocks end', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a,"\n\r é€😀'), maxLength: 5 });
  const records = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 6 });
  const quote = (text) => (/^$|[ ,"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const ending = fc.constantFrom('\n', '\r\n', '\r');
  const size = fc.integer({ min: 1, max: 12 });
  const given = { header: ['a', 'b'], delimiter: ',', types: { a: Textual, b: Textual } };
  const property = fc.asyncProperty(records, ending, size, async (written, end, blockSize) => {
    const file = written.map((record) => record.map(quote).join(',') + end).join('');
    const scan = (content) => scanCsv(Buffer.from(content), { ...given, blockSize });
    expect((await rowsOf(await scan(file))).map(Object.values)).toEqual(
      written.map((record) => record.map((text) => (text.trim() ? text : null))),
    );
    const line = file.split(/\r\n|\r|\n/).length;
    await expectRejection(scan(`${file}ragged`), 'INVALID_FILE', new RegExp(`^Line ${line} `));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('scanCsv and readCsv agree on any cells: in values, schema, warnings and errors', async () => {
  const pool = '1|-2|1.5|1.234|1,234|1,5|1e3|007||NA|?|-|x|ZA|true|01/02/2024|13/02/24'.split('|');
  const column = fc
    .subarray(pool, { minLength: 1, maxLength: 3 })
    .chain((cells) => fc.array(fc.constantFrom(...cells), { minLength: 6, maxLength: 6 }));
  const types = fc.constantFrom({}, {}, { a: Multiclass }, { a: Count });
  const outcome = (promise) =>
    promise.catch((error) => [error.code, error.message]).then((got) => [got, takeWarnings()]);
  const size = fc.integer({ min: 4, max: 40 });
  const property = fc.asyncProperty(column, column, types, size, async (a, b, types, blockSize) => {
    const bytes = Buffer.from(`a;b\n${a.map((cell, i) => `${cell};${b[i]}\n`).join('')}`);
    const whole = await outcome(
      readCsv(bytes, { types }).then((t) => [`${schema(t)}`, t.toRows()]),
    );
    const scan = scanCsv(bytes, { types, blockSize });
    expect(await outcome(scan.then(async (t) => [`${t.schema}`, await rowsOf(t)]))).toEqual(whole);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('writeCsv streams chunks, and a failure leaves the old file', async () => {
  const path = saved('out.csv', 'old');
  async function* failing(last) {
    yield table({ a: [1] });
    yield last();
  }
  const other = () => table({ b: [1] });
  await expectRejection(writeCsv(failing(other), path), 'INVALID_DATA', /same columns/);
  await expect(
    writeCsv(
      failing(() => JSON.parse('{')),
      path,
    ),
  ).rejects.toThrow(SyntaxError);
  expect(readFileSync(path, 'utf8')).toBe('old');
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  await writeCsv(await scanCsv(Buffer.from(text), options), path);
  expect(await readCsv(path)).toEqual(await readCsv(Buffer.from(text)));
  await writeCsv(await scanCsv(Buffer.from('a,b\n')), path);
  expect(readFileSync(path, 'utf8')).toBe('a,b\n');
});
