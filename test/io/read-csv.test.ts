import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readCsv, table } from 'mlts';
import { expect, onTestFinished, test } from 'vitest';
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

test('a file of several pieces is read whole and in order', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const numbers = Float64Array.from({ length: 500_000 }, (_, i) => i / 7);
  const path = join(folder, 'long.csv');
  writeFileSync(path, `x\n${numbers.join('\n')}`);
  const read = (await readCsv(path)).column('x');
  expect(read.length).toBe(numbers.length);
  expect(numbers.findIndex((value, row) => read[row] !== value)).toBe(-1);
});
