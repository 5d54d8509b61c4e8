import {
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { Address } from '../../src/cluster/address.js';
import { confine } from '../../src/cluster/allowed-folders.js';
import * as files from '../../src/support/files/node.js';
import { guardPaths } from '../../src/support/files/system.js';
import { expectRejection } from '../helpers/expect.js';
import { endAll, temporaryFolder } from './servers.js';

const root = realpathSync(temporaryFolder());
const [inside, outside] = [join(root, 'data'), join(root, 'data-private')];
mkdirSync(join(inside, 'sub'), { recursive: true });
mkdirSync(join(outside, 'sub'), { recursive: true });
writeFileSync(join(inside, 'file'), 'open');
writeFileSync(join(outside, 'file'), 'private');
symlinkSync(join(outside, 'sub'), join(inside, 'away'));
symlinkSync(join(outside, 'file'), join(inside, 'alias'));
symlinkSync(join(outside, 'new'), join(inside, 'dangling'));
symlinkSync(inside, join(root, 'door'));

afterEach(() => guardPaths(undefined));
afterAll(endAll);

describe('allowed folders', () => {
  it.each([
    ['data/file', 'file'],
    ['data/sub/../file', 'file'],
    ['door/file', 'file'],
    ['data/sub/new', 'sub/new'],
  ])('admit %s', (path, real) => {
    expect(confine([inside], `${root}/${path}`)).toBe(join(inside, real));
    expect(confine([inside], pathToFileURL(`${root}/${path}`))).toBe(join(inside, real));
    expect(() => confine([], `${root}/${path}`)).toThrow('--allow');
  });

  it.each([
    'data-private/file',
    'data/../data-private/file',
    'data/alias',
    'data/away/new',
    'data/away/../file',
    'data/absent/../alias',
    'data/dangling',
  ])('keep every file function from %s', async (name) => {
    const path = `${root}/${name}`;
    guardPaths((given) => confine([inside], given));
    const uses = [
      () => files.readBytes(path),
      () => files.readBytes(path, undefined, () => {}),
      () => files.streamBytes(path).next(),
      () => files.readRange(path, 0, 1),
      () => files.stampOf(path),
      () => files.readTextIfPresent(path),
      () => files.writeBytesAtomically(path, Uint8Array.of(1)),
      () => files.makeFolder(path),
      async () => files.appendTextSync(path, 'more'),
    ];
    for (const use of uses) {
      await expectRejection(use(), 'IO_FAILED', /--allow/);
    }
    expect(readdirSync(outside, { recursive: true }).sort()).toEqual(['file', 'sub']);
    expect(readdirSync(inside).filter((file) => file.endsWith('.tmp'))).toEqual([]);
    expect(readFileSync(join(outside, 'file'), 'utf8')).toBe('private');
  });
});

describe('addresses', () => {
  it('are read from URLs', () => {
    const address = new Address('test', 'rediss://me:a%40b@[::1]:7000/3', undefined);
    expect(address.endpoint()).toMatchObject({
      host: '::1',
      port: 7000,
      db: 3,
      username: 'me',
      password: 'a@b',
    });
    expect(String(address)).toBe('rediss://[::1]:7000/3');
    expect(address.describe(new Error('bad a@b'))).toBe('bad ***');
  });

  it.each([
    'sesame',
    'http://:sesame@localhost',
    'redis://:sesame/x@localhost',
    'redis://me:123#sesame@localhost',
    'redis://:sesame%@localhost',
    undefined,
  ])('refuse %s without repeating it', (url) => {
    let error;
    try {
      new Address('test', url, undefined);
    } catch (thrown) {
      error = thrown;
    }
    expect(error.code).toBe('INVALID_OPTION');
    expect(inspect(error, { depth: null })).not.toContain('sesame');
  });
});
