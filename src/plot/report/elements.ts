import type { Model } from '../../core/model.js';
import { truncate } from '../../support/format.js';
import { embed } from '../figure.js';
import { type Content, type Markup, tag } from '../markup.js';

/** The width of pictures that stand two abreast. */
export const HALF_WIDTH = 520;

const MAX_CELL = 60;
const NUMBER = /^(-?[\d.,]+(e[+-]\d+)?( ± .*)?|NaN|-?Infinity|)$/;

/** A part of the page under a heading. */
export function section(heading: string, ...content: Content[]): Markup {
  return tag('section', {}, tag('h2', {}, heading), content);
}

/** A paragraph of the sentences that apply. A `lead` is larger, and an `aside` fainter. */
export function paragraph(
  sentences: readonly (string | false | undefined)[],
  look?: 'lead' | 'aside',
): Content {
  const text = sentences.filter(Boolean).join(' ');
  return text !== '' && tag('p', { class: look }, text);
}

/** A list with bullets. */
export function bullets(items: readonly string[]): Markup {
  return tag(
    'ul',
    {},
    items.map((item) => tag('li', {}, item)),
  );
}

/** Something that the reader opens. */
export function folded(label: string, content: Content): Markup {
  return tag('details', {}, tag('summary', {}, label), content);
}

/** Pictures side by side. */
export function pictures(svgs: readonly string[]): Markup {
  return tag('div', { class: svgs.length > 1 ? 'pictures' : undefined }, svgs.map(embed));
}

/** Something that may be wider than the page. */
export function scrolling(content: Content): Markup {
  return tag('div', { class: 'scroll' }, content);
}

/** A table. Columns of numbers are aligned right, and long cells are cut. */
export function grid(header: readonly string[], rows: readonly (readonly string[])[]): Markup {
  const looks = header.map((_, j) =>
    rows.every((row) => NUMBER.test(row[j])) ? 'number' : undefined,
  );
  const line = (name: string, cells: readonly string[]): Markup =>
    tag(
      'tr',
      {},
      cells.map((cell, j) => tag(name, { class: looks[j] }, truncate(cell, MAX_CELL))),
    );
  const body = rows.map((row) => line('td', row));
  return scrolling(tag('table', {}, tag('thead', {}, line('th', header)), tag('tbody', {}, body)));
}

/** A model's options, for the reader to open. */
export function optionsOf(model: Model, label = 'Show the model and its options'): Markup {
  return folded(label, tag('pre', {}, String(model)));
}
