import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';

const PROGRAM = `
import { plotImportances } from 'mlts/plot';
await plotImportances([{ feature: 'a', importance: 1 }]).catch((error) => console.log(error.code, error.message));
`;

it.each([
  [['@observablehq/plot'], '@observablehq/plot linkedom'],
  [[], 'linkedom'],
])('names what to install where %j and the DOM are absent', async (external, packages) => {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-peers-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const outfile = join(folder, 'program.mjs');
  await build({
    stdin: { contents: PROGRAM, resolveDir: process.cwd() },
    bundle: true,
    format: 'esm',
    external,
    outfile,
  });
  const { stdout } = spawnSync(process.execPath, [outfile], { encoding: 'utf8' });
  expect(stdout).toBe(
    `MISSING_PACKAGE mlts/plot needs a package that is not installed. Run: npm install ${packages}\n`,
  );
});

it("leaves all of it out of 'mlts'", async () => {
  const { metafile } = await build({
    entryPoints: ['dist/src/index.js'],
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes('src/plot/'))).toEqual([]);
  expect(JSON.stringify(metafile.outputs)).not.toMatch(/observablehq|linkedom/);
});
