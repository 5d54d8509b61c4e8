// Keeps results by row, so that single rows can be rerun, and puts them in the docs.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { markdownTable } from './format.js';
import type { Group } from './row.js';

const PAGE = 'docs/performance.md';

export class Results {
  readonly #path: string;
  readonly #lines: Record<string, string[][]>;

  /** Each scale has its own file, so that a trial never mixes with a full run. */
  constructor(scale: number) {
    this.#path = `.cache/bench/results-${scale}.json`;
    this.#lines = existsSync(this.#path) ? JSON.parse(readFileSync(this.#path, 'utf8')) : {};
  }

  keep(name: string, lines: string[][]): void {
    this.#lines[name] = lines;
    writeFileSync(this.#path, JSON.stringify(this.#lines, null, 2));
  }

  /** Whether any row of the group has been run. */
  knows({ rows }: Group): boolean {
    return rows.some(({ name }) => name in this.#lines);
  }

  table({ headings, rows }: Group): string {
    const lines = rows.flatMap(({ name }) => this.#lines[name] ?? [[name, 'not run']]);
    return markdownTable(headings, lines);
  }
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`, for each name. */
export async function writePage(parts: Record<string, string>): Promise<void> {
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, text] of Object.entries(parts)) {
    const marked = new RegExp(`<!-- ${name} -->.*<!-- /${name} -->`, 's');
    if (!marked.test(page)) {
      throw new Error(`${PAGE} lacks the markers of "${name}".`);
    }
    page = page.replace(marked, () => `<!-- ${name} -->\n\n${text}\n\n<!-- /${name} -->`);
  }
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}
