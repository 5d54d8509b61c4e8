import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';

/** The README and every page of the manual. */
export const PAGES = ['README.md', ...readdirSync('docs').map((file) => `docs/${file}`)].filter(
  (page) => page.endsWith('.md'),
);

/** The ts blocks of a page as one program, with every line at its number on the page. */
export function programOf(page: string) {
  let inside = false;
  const lines = readFileSync(page, 'utf8')
    .split('\n')
    .map((line) => {
      const isFence = line.startsWith('```');
      inside = isFence ? line === '```ts' : inside;
      return inside && !isFence ? line : '';
    });
  return lines.join('\n');
}

/** The pages that have examples. */
export const PAGES_WITH_CODE = PAGES.filter((page) => programOf(page).trim() !== '');

/** Writes a file inside the package, where `mlts` resolves to the package itself. */
export function writeBesideSource(page: string, extension: string, text: string) {
  mkdirSync('.cache/docs', { recursive: true });
  const path = resolve('.cache/docs', basename(page, '.md') + extension);
  writeFileSync(path, text);
  return path;
}
