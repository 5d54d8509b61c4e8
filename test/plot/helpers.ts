import { parseHTML } from 'linkedom';
import { categorical, table } from 'mlts';

/** Text that would end a script, an attribute or a comment, or start an element. */
export const MARKUP = `</script><img src=x id="planted">'&amp;<!--`;

/** A table and a target whose names, levels and cells all hold markup. */
export function markedUpData(n = 60) {
  const rows = Array.from({ length: n }, (_, i) => i);
  const X = table({
    [`a${MARKUP}`]: Float64Array.from(rows, (i) => (i % 2) + ((i * 7) % 11) / 8),
    group: categorical(rows.map((i) => (i % 3 ? `b${MARKUP}` : 'plain'))),
  });
  const labels = rows.map((i) => (i % 2 ? `c${MARKUP}` : '"no"'));
  return { X, y: categorical(labels, { ordered: true }) };
}

export function parse(markup: string) {
  return parseHTML(markup.startsWith('<svg') ? `<html><body>${markup}</body></html>` : markup)
    .document;
}

/** The text of each element that matches. */
export function texts(markup: string, selector = 'text'): string[] {
  return [...parse(markup).querySelectorAll(selector)].map((element) => element.textContent);
}

/** The corners of each line, in pixels. */
export function lines(svg: string): number[][][] {
  return [...parse(svg).querySelectorAll('[aria-label=line] path')].map((path) =>
    path
      .getAttribute('d')
      .slice(1)
      .split('L')
      .map((point) => point.split(',').map(Number)),
  );
}
