import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseCsv, readCsv, table } from 'mlts';
import { expect, onTestFinished, test } from 'vitest';
import { HEAD_BYTES } from '../../src/io/limits.js';
import { expectRejection } from '../helpers/expect.js';

const text = '\uFEFFa,b\n1,é\n';
const expected = table({ a: [1], b: ['é'] });

test('paths, file URLs, blobs and bytes', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'a b.csv');
  writeFileSync(path, text);
  const bytes = new TextEncoder().encode(text);
  const url = pathToFileURL(path);
  const utf16 = () => Buffer.from(text, 'utf16le');
  const view = Buffer.from(`xx${text}`).subarray(2);
  for (const source of [
    path,
    url,
    url.href,
    new Blob([text]),
    bytes,
    bytes.buffer,
    view,
    utf16(),
    utf16().swap16(),
  ]) {
    expect(await readCsv(source)).toEqual(expected);
  }
  await expectRejection(readCsv(join(folder, 'none.csv')), 'IO_FAILED', /none\.csv/);
});

test('a URL is fetched, and can fail or be aborted', async () => {
  const controller = new AbortController();
  const server = createServer((request, response) => {
    if (request.url === '/slow') {
      controller.abort();
    } else {
      response.writeHead(request.url === '/data' ? 200 : 404).end(text);
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  expect(await readCsv(`${origin}/data`)).toEqual(expected);
  await expectRejection(readCsv(`${origin}/none?token=secret`), 'IO_FAILED', /none': .*404/);
  await expectRejection(readCsv(`${origin}/slow`, { signal: controller.signal }), 'ABORTED');
});

test('a code far down makes the whole column text, unchanged', async () => {
  const rows = `1.50,${'x'.repeat(200)}\n`.repeat(6000);
  const data = await readCsv(Buffer.from(`a,b\n${rows}007,y\n`));
  expect([...data.column('a')]).toEqual([...Array(6000).fill('1.50'), '007']);
});

test('wrong sources are errors', async () => {
  await expectRejection(
    readCsv(Buffer.from('PK\x03\x04\x14\0\0\0\x08\0')),
    'INVALID_FILE',
    /not CSV/,
  );
  await expectRejection(readCsv('a,b\n1,2'), 'INVALID_OPTION', /parseCsv/);
  await expectRejection(readCsv(undefined), 'INVALID_OPTION', /a path/);
  await expectRejection(readCsv(new Blob([text]), { signal: AbortSignal.abort() }), 'ABORTED');
});

test('a file that is read in several steps gives the table of its text', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const line = (i) =>
    `${i / 7},"w\r\n${i % 50}",${i > 145_000 ? `late ${i % 7}` : `${i % 9}.50`}\r\n`;
  const text = `x,word,turns\r\n${Array.from({ length: 300_000 }, (_, i) => line(i)).join('')}`;
  const path = join(folder, 'long.csv');
  const cells = (read) => read.names.map((name) => [...read.column(name)].join());
  const wanted = cells(parseCsv(text));
  expect(text.length).toBeGreaterThan(2 * HEAD_BYTES);
  for (const encoding of ['utf8', 'utf16le'] as const) {
    writeFileSync(path, `\ufeff${text}`, encoding);
    const found = cells(await readCsv(path));
    expect(found.map((column, j) => column === wanted[j])).toEqual([true, true, true]);
  }
  expect(wanted[2].startsWith('0.50,1.50,')).toBe(true);
  writeFileSync(path, `${text}1,2`);
  await expectRejection(readCsv(path), 'INVALID_FILE', /Line 600002 has 2 cells/);
  await expectRejection(readCsv(path, { maxBytes: HEAD_BYTES + 1 }), 'LIMIT_EXCEEDED', /maxBytes/);
});
