import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { PAGES, PAGES_WITH_CODE, programOf, writeBesideSource } from './helpers/docs.js';

it.each(PAGES_WITH_CODE)('runs the code of %s', (page) => {
  const { code } = transformSync(programOf(page), { loader: 'ts', target: 'node20' });
  const cwd = mkdtempSync(join(tmpdir(), 'mlts-docs-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const script = writeBesideSource(page, '.js', code);
  const { status, stderr } = spawnSync(process.execPath, [script], { cwd, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

it('links only to files that exist', () => {
  const broken = PAGES.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)]
      .map((match) => join(dirname(page), match[1]))
      .filter((path) => !existsSync(path)),
  );
  expect(broken).toEqual([]);
});
