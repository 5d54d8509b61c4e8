// Trees and graphs are boxes of text joined by lines, which no scale of a chart describes.
import { GUIDE, MUTED } from './colours.js';
import { type Content, pixels, tag } from './markup.js';
import { fitText, textWidth } from './text.js';

/** A box with a bold line of text, a plain one, and a coloured edge. */
export interface Box {
  readonly heading: string;
  readonly detail: string;
  readonly colour: string;
}

export const BOX_HEIGHT = 40;

const MAX_WIDTH = 340;
const SIDES = 22;
/** Bold text is about as wide as ordinary text of this size. */
const BOLD_SPAN = 13;

/** The width that a box needs, up to a limit. */
export function boxWidth({ heading, detail }: Box): number {
  return Math.ceil(
    Math.min(Math.max(textWidth(heading, BOLD_SPAN), textWidth(detail), 50) + SIDES, MAX_WIDTH),
  );
}

/** A box with its top left corner at `x` and `y`. Its tooltip has the text uncut. */
export function drawBox(
  { heading, detail, colour }: Box,
  x: number,
  y: number,
  width: number,
): Content {
  const room = width - SIDES;
  return [
    tag('title', {}, `${heading}\n${detail}`),
    tag('rect', {
      class: 'box',
      x,
      y,
      width,
      height: BOX_HEIGHT,
      rx: 3,
      fill: '#f7f9fb',
      stroke: GUIDE,
    }),
    tag('rect', { x, y, width: 7, height: BOX_HEIGHT, rx: 2, fill: colour }),
    tag(
      'text',
      { x: x + 14, y: y + (detail ? 17 : 24), 'font-weight': 'bold' },
      fitText(heading, room, BOLD_SPAN),
    ),
    tag('text', { x: x + 14, y: y + 32, fill: MUTED }, fitText(detail, room)),
  ];
}

/** A line along a path, given as commands and their numbers. */
export function drawLink(path: readonly (string | number)[], isDashed = false): Content {
  const d = path.map((part) => (typeof part === 'number' ? pixels(part) : part)).join(' ');
  return tag('path', {
    d,
    fill: 'none',
    stroke: MUTED,
    'stroke-dasharray': isDashed ? '4 4' : undefined,
  });
}
