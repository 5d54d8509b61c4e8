import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { fixture } from '../helpers/expect.js';
import { launchChromium } from './chromium.js';

const PROGRAM = `
  import { readTable } from './dist/src/io/formats/read.js';
  globalThis.countRows = async (base64) =>
    (await readTable(new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]))).nRows;`;

it('reads every format in Chromium', async () => {
  const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
  const bundle = await build({
    stdin: { contents: PROGRAM, resolveDir },
    bundle: true,
    write: false,
  });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: bundle.outputFiles[0].text });
  const files = fixture('formats');
  const countRows = (base64) => page.evaluate(`countRows('${base64}')`);
  for (const name of ['snappy.parquet', 'zstd.parquet', 'lz4.arrow', 'zstd.arrow']) {
    expect(await countRows(files[name]), name).toBe(10_000);
  }
  expect(await countRows(files['report.xlsx'])).toBe(3);
  expect(await countRows(btoa('[{"a":1},{"a":2}]'))).toBe(2);
  expect(await countRows(btoa('@attribute a real\n@data\n1'))).toBe(1);
});
