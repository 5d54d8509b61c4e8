import { checkOptionNames, invalidOption } from '../support/options.js';
import { INK, MUTED, PAPER } from './colours.js';
import { type Content, Markup, tag } from './markup.js';
import { fitText, FONT_SIZE, textWidth, wrapText } from './text.js';

/** The options of every picture. */
export interface PlotOptions {
  /** Replaces the picture's own title. */
  readonly title?: string;
  /** In pixels, from 320. The height follows from the content. */
  readonly width?: number;
}

/** One entry of a legend. */
export interface Key {
  readonly label: string;
  readonly colour: string;
}

/** What stands round a drawing. */
export interface Figure {
  readonly title: string;
  readonly width: number;
  readonly legend?: readonly Key[];
  /** Lines below the drawing: how to read it, and what was left out. */
  readonly notes?: readonly (string | false | undefined)[];
  /** Whether it holds controls, which the role of an image would hide from screen readers. */
  readonly isInteractive?: boolean;
}

/** The space at the sides of a figure. */
export const PADDING = 12;

const DEFAULT_WIDTH = 560;
const MIN_WIDTH = 320;
const TITLE_SIZE = 15;
/** Bold text is about as wide as ordinary text of this size. */
const TITLE_SPAN = 16.5;
const LINE = 17;

/** Checks the options of the picture `owner`, which has `others` beside its title. */
export function readOptions(
  owner: string,
  options: PlotOptions,
  defaultTitle: string,
  others: readonly string[] = ['width'],
): Required<PlotOptions> {
  checkOptionNames(owner, options, ['title', ...others]);
  const { title = defaultTitle, width = DEFAULT_WIDTH } = options;
  if (typeof title !== 'string') {
    throw invalidOption(owner, 'title', 'a string', title);
  }
  if (!Number.isFinite(width) || width < MIN_WIDTH) {
    throw invalidOption(owner, 'width', `a number of pixels ≥ ${MIN_WIDTH}`, width);
  }
  return { title, width };
}

/** Refuses an option that is neither a whole number from `least` nor Infinity. */
export function checkLimit(owner: string, name: string, value: number, least: number): void {
  if (!(value === Infinity || (Number.isInteger(value) && value >= least))) {
    throw invalidOption(owner, name, `a whole number ≥ ${least}, or Infinity`, value);
  }
}

/** Keys flow like words. */
function drawLegend(keys: readonly Key[], top: number, width: number): [Content, number] {
  let x = PADDING;
  let y = top;
  const drawn = keys.map(({ label, colour }) => {
    const text = fitText(label, width - 2 * PADDING - 17);
    const span = 17 + textWidth(text);
    if (x > PADDING && x + span > width - PADDING) {
      x = PADDING;
      y += LINE;
    }
    const left = x;
    x += span + 14;
    return [
      tag('rect', {
        x: left,
        y: y + 4,
        width: 12,
        height: 12,
        rx: 2,
        fill: colour,
        stroke: INK,
        'stroke-opacity': 0.2,
      }),
      tag('text', { x: left + 17, y: y + 14 }, text),
    ];
  });
  return [drawn, keys.length > 0 ? y + LINE + 8 : top];
}

/** A standalone SVG: the title, the legend, a drawing of this height, and the notes. */
export function compose(figure: Figure, drawing: Content, drawingHeight: number): string {
  const { title, width, legend = [], notes = [] } = figure;
  const room = width - 2 * PADDING;
  const heading = wrapText(title, room, TITLE_SPAN);
  const [keys, top] = drawLegend(legend, 12 + 20 * heading.length, width);
  const footer = notes.flatMap((note) => (note ? wrapText(note, room) : []));
  const bottom = top + drawingHeight;
  const height = Math.ceil(bottom + LINE * footer.length + 10);
  const bold = { 'font-size': TITLE_SIZE, 'font-weight': 'bold' };
  return tag(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      width: Math.ceil(width),
      height,
      viewBox: `0 0 ${Math.ceil(width)} ${height}`,
      role: figure.isInteractive ? 'group' : 'img',
      'aria-label': title,
      'font-family': 'Helvetica, Arial, sans-serif',
      'font-size': FONT_SIZE,
      color: INK,
      fill: INK,
    },
    tag('rect', { width: '100%', height: '100%', fill: PAPER }),
    heading.map((line, i) => tag('text', { x: PADDING, y: 24 + 20 * i, ...bold }, line)),
    keys,
    tag('g', { transform: `translate(0,${top})` }, drawing),
    footer.map((line, i) =>
      tag('text', { x: PADDING, y: bottom + 14 + LINE * i, fill: MUTED }, line),
    ),
  ).source;
}

/** A picture of ours, for a page. */
export function embed(svg: string): Markup {
  return new Markup(svg);
}
