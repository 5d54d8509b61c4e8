import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadOpenML } from 'mlts';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { expectRejection } from '../helpers/expect.js';
import { serve } from '../helpers/openml-server.js';
import { takeWarnings } from '../helpers/warnings.js';

const ARFF = `@relation shops
@attribute id numeric
@attribute size numeric
@attribute 'a, b' numeric
@attribute note string
@attribute open {yes,no}
@data
1,2.5,0,x,no
2,?,1,y,yes
`;

/** A server with data set 7, and an empty cache. */
async function openml(changes = {}, sendFile = (response) => response.end(ARFF)) {
  const server = await serve((path, response, baseUrl) => {
    const description = {
      url: `${baseUrl}/files/7.arff`,
      md5_checksum: createHash('md5').update(ARFF).digest('hex'),
      default_target_attribute: 'open',
      row_id_attribute: 'id',
      ignore_attribute: ['note', 'a, b'],
      ...changes,
    };
    if (path === '/api/v1/json/data/7') {
      response.end(JSON.stringify({ data_set_description: description }));
    } else if (path === '/files/7.arff') {
      sendFile(response);
    } else {
      response.writeHead(412).end('{"error":{"code":"111","message":"Unknown dataset"}}');
    }
  });
  const folder = mkdtempSync(join(tmpdir(), 'mlts-openml-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const cacheDir = join(folder, 'not', 'yet');
  return { ...server, folder, cacheDir, options: { baseUrl: server.baseUrl, cacheDir } };
}

describe('loadOpenML', () => {
  it('splits at the default target, without row ids and ignored attributes', async () => {
    const { X, y } = await loadOpenML(7, (await openml()).options);
    expect(X.toRows()).toEqual([{ size: 2.5 }, { size: null }]);
    expect([...y]).toEqual(['no', 'yes']);
    expect(y).toMatchObject({ levels: ['yes', 'no'] });
  });

  it('takes another target, and reads names in one string', async () => {
    const { options } = await openml({ ignore_attribute: '"note","absent"' });
    const { X, y } = await loadOpenML(7, { ...options, target: 'size' });
    expect([X.names, [...y]]).toEqual([
      ['a, b', 'open'],
      [2.5, NaN],
    ]);
    await expectRejection(loadOpenML(7, { ...options, target: 'sise' }), 'UNKNOWN_COLUMN', /size/);
  });

  it('asks which of several targets, and keeps the others out of X', async () => {
    const { options } = await openml({
      default_target_attribute: 'open,size',
      ignore_attribute: '',
    });
    await expectRejection(loadOpenML(7, options), 'MISSING_TARGET', /several/);
    expect((await loadOpenML(7, { ...options, target: 'open' })).X.names).toEqual(['a, b', 'note']);
    const { y } = await loadOpenML(7, { ...options, target: ['open', 'size'] });
    expect(y.names).toEqual(['open', 'size']);
  });

  it('asks for a target if there is none, and warns of a deactivated data set', async () => {
    const { options } = await openml({
      default_target_attribute: undefined,
      status: 'deactivated',
    });
    await expectRejection(loadOpenML(7, options), 'MISSING_TARGET', /no default target/);
    expect(takeWarnings()).toEqual([expect.stringContaining('deactivated')]);
  });

  it('checks its arguments before any request', async () => {
    const { options, requests, baseUrl } = await openml();
    await expectRejection(loadOpenML('iris' as never, options), 'INVALID_OPTION', /the id/);
    const withPassword = baseUrl.replace('//', '//me:secret@');
    const wrongs = [
      { cache: 1 },
      { cacheDir: '' },
      { timeout: 0 },
      { target: [] },
      { baseUrl: withPassword },
    ];
    for (const wrong of wrongs) {
      const loading = loadOpenML(7, { ...options, ...wrong } as never);
      await expectRejection(loading, 'INVALID_OPTION', /^(?!.*secret)/);
    }
    expect(requests).toEqual([]);
  });
});

describe('the cache', () => {
  it('serves with the server gone, and holds one whole file after a race', async () => {
    const { options, close, cacheDir } = await openml();
    const [first] = await Promise.all([loadOpenML(7, options), loadOpenML(7, options)]);
    await close();
    expect(await loadOpenML(7, options)).toEqual(first);
    expect(readdirSync(cacheDir)).toHaveLength(1);
    await expectRejection(loadOpenML(8, options), 'IO_FAILED', /data set 8.*Check the connection/);
  });

  it.each([
    ['a value', (entry) => entry.replace('2.5', '3.5')],
    ['the description', (entry) => entry.replace('"open"', '"size"')],
    ['everything', () => ''],
  ])('is filled again after damage to %s', async (_, damage) => {
    const { options, requests, cacheDir } = await openml();
    const first = await loadOpenML(7, options);
    const path = join(cacheDir, readdirSync(cacheDir)[0]);
    writeFileSync(path, damage(readFileSync(path, 'utf8')));
    expect(await loadOpenML(7, options)).toEqual(first);
    await loadOpenML(7, options);
    expect(requests).toHaveLength(4);
  });

  it('keeps servers apart', async () => {
    const { options, baseUrl } = await openml();
    await loadOpenML(7, options);
    await expectRejection(loadOpenML(7, { ...options, baseUrl: `${baseUrl}/b` }), 'INVALID_OPTION');
  });

  it("is in the user's cache folder by default, and can be turned off", async () => {
    const { baseUrl, folder } = await openml();
    vi.stubEnv('XDG_CACHE_HOME', folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    await loadOpenML(7, { baseUrl, cacheDir: false });
    expect(readdirSync(folder)).toEqual([]);
    await loadOpenML(7, { baseUrl });
    expect(readdirSync(join(folder, 'mlts'))).toHaveLength(1);
  });

  it('costs only a warning if it cannot be written', async () => {
    const { options, folder } = await openml();
    writeFileSync(join(folder, 'not'), '');
    expect((await loadOpenML(7, options)).X.nRows).toBe(2);
    expect(takeWarnings()).toEqual([expect.stringContaining('could not cache')]);
  });
});

describe('failures', () => {
  it('names an unknown id', async () => {
    const { options } = await openml();
    await expectRejection(loadOpenML(8, options), 'INVALID_OPTION', /data set 8: .* has none/);
  });

  it.each([
    ['a wrong checksum', (response) => response.end(`${ARFF} `), 'INVALID_FILE', /MD5/],
    ['an HTTP failure', (response) => response.writeHead(503).end(), 'IO_FAILED', /503.*later/],
    ['a dropped connection', (response) => response.destroy(), 'IO_FAILED', /failed/],
  ])('reports %s, and caches nothing', async (_, sendFile, code, message) => {
    const { options, folder } = await openml({}, sendFile);
    await expectRejection(loadOpenML(7, options), code, message);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('refuses a description with no checksum', async () => {
    const { options } = await openml({ md5_checksum: undefined });
    await expectRejection(loadOpenML(7, options), 'INVALID_FILE', /did not describe/);
  });

  it('times out when a reply stalls', async () => {
    const { options } = await openml({}, (response) => response.write('@relation'));
    await expectRejection(loadOpenML(7, { ...options, timeout: 100 }), 'IO_FAILED', /timed out/);
  });

  it('stops when aborted', async () => {
    const controller = new AbortController();
    const { options } = await openml({}, () => controller.abort());
    await expectRejection(loadOpenML(7, { ...options, signal: controller.signal }), 'ABORTED');
  });
});
