import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Count, readJson, readTable } from 'mlts';
import { afterAll, describe, expect, it } from 'vitest';
import { expectRejection } from '../../helpers/expect.js';
import { file, text } from './files.js';

const folder = mkdtempSync(join(tmpdir(), 'mlts-formats-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TEXTS = {
  csv: 'a,b\n1,2\n3,4\n',
  json: '[\n{"a":1,"b":2},\n{"a":3,"b":4}\n]',
  jsonl: '{"a":1,"b":2}\n{"a":3,"b":4}\n',
  arff: '% note\n\n@relation r\n@attribute a real\n@attribute b real\n@data\n1,2\n3,4',
};
const ROWS = [
  { a: 1, b: 2 },
  { a: 3, b: 4 },
];

describe('readTable', () => {
  it.each(Object.entries(TEXTS))('reads %s from any source', async (extension, content) => {
    const path = join(folder, `data.${extension}.gz`);
    writeFileSync(path, gzipSync(content));
    const utf16 = Buffer.from(`\uFEFF${content}`, 'utf16le');
    for (const source of [path, pathToFileURL(path), new Blob([content]), utf16]) {
      expect((await readTable(source)).toRows()).toEqual(ROWS);
    }
  });

  it('trusts a binary mark over the name, and the name over a guess', async () => {
    expect((await readTable(new File([file('report.xlsx')], 'a.csv'))).nRows).toBe(3);
    expect((await readTable(new File([TEXTS.jsonl], 'a.json'))).toRows()).toEqual(ROWS);
    expect((await readTable(new File(['{"a":1}'], 'a.NDJSON'))).toRows()).toEqual([{ a: 1 }]);
    expect((await readTable(text('{"a":1}'), { format: 'jsonLines' })).nRows).toBe(1);
    await expectRejection(readTable(new File(['a'], 'a.parquet')), 'INVALID_FILE', /Parquet/);
  });

  it('does not take a header in brackets for JSON', async () => {
    expect((await readTable(text('[a],[b]\n1,2'))).names).toEqual(['[a]', '[b]']);
  });

  it("passes options to the format's reader, and refuses those of others", async () => {
    expect((await readTable(text('a:b\n1:2'), { delimiter: ':' })).names).toEqual(['a', 'b']);
    expect((await readTable(file('report.xlsx'), { sheet: 'Gaps' })).nRows).toBe(1);
    const json = text(TEXTS.json);
    await expectRejection(readTable(json, { sheet: 0 }), 'INVALID_OPTION', /JSON.*'sheet'/);
    await expectRejection(readTable(json, { format: 'xml' as never }), 'INVALID_OPTION', /parquet/);
    await expectRejection(readTable(json, { types: { c: Count } }), 'UNKNOWN_COLUMN', /'c'/);
  });

  it('says what is wrong with a source', async () => {
    await expectRejection(readTable(join(folder, 'absent.json')), 'IO_FAILED', /absent/);
    await expectRejection(readTable(null as never), 'INVALID_OPTION', /the source/);
    await expectRejection(readJson(TEXTS.json), 'INVALID_OPTION', /Blob/);
    await expectRejection(readJson(text('')), 'EMPTY_DATA');
    await expectRejection(readJson(gzipSync(TEXTS.json).subarray(0, 20)), 'INVALID_FILE', /gzip/);
    const huge = { size: 2 ** 40, arrayBuffer: () => Promise.reject(new Error('read')) };
    await expectRejection(readTable(huge), 'LIMIT_EXCEEDED');
  });

  it('stops when aborted', async () => {
    const controller = new AbortController();
    const reading = readTable(text(TEXTS.arff), { signal: controller.signal });
    controller.abort();
    await expectRejection(reading, 'ABORTED');
  });
});
