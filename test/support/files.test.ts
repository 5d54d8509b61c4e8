import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, test } from 'vitest';
import * as browser from '../../src/support/files/browser.js';
import { writeBytesAtomically } from '../../src/support/files/node.js';

let folder = '';
let path = '';
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'mlts-files-'));
  path = join(folder, 'a');
  fs.writeFileSync(path, 'old', { mode: 0o600 });
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const bytes = new TextEncoder().encode('new');

test('a write replaces the file, keeps it private and leaves nothing else', async () => {
  await writeBytesAtomically(pathToFileURL(path), bytes);
  expect(fs.readFileSync(path, 'utf8')).toBe('new');
  expect(fs.statSync(path).mode & 0o777).toBe(0o600);
  expect(fs.readdirSync(folder)).toEqual(['a']);
});

test('a write goes through a link', async () => {
  fs.symlinkSync(path, join(folder, 'link'));
  await writeBytesAtomically(join(folder, 'link'), bytes);
  expect(fs.readFileSync(path, 'utf8')).toBe('new');
});

test('a write that fails or is aborted leaves the old file and no litter', async () => {
  const unwritable = (async function* () {
    yield 5;
  })();
  await expect(writeBytesAtomically(path, unwritable)).rejects.toMatchObject({ code: 'IO_FAILED' });
  const controller = new AbortController();
  const writing = writeBytesAtomically(path, bytes, controller.signal);
  controller.abort();
  await expect(writing).rejects.toMatchObject({ code: 'ABORTED' });
  expect(fs.readFileSync(path, 'utf8')).toBe('old');
  expect(fs.readdirSync(folder)).toEqual(['a']);
});

test('a folder, a missing folder and a browser are errors', async () => {
  await expect(writeBytesAtomically(folder, bytes)).rejects.toThrow(/not a regular file/);
  await expect(writeBytesAtomically(join(folder, 'no', 'a'), bytes)).rejects.toThrow(/ENOENT/);
  await expect(browser.writeBytesAtomically('a')).rejects.toThrow(/outside Node/);
});
