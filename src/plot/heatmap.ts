import { bandAxis } from './axes.js';
import { drawChart } from './chart.js';
import { inkOn, shade } from './colours.js';
import { type Figure, PADDING } from './figure.js';
import { fitText, textWidth, widest } from './text.js';

/** One side of a heat map. */
export interface Side {
  readonly title: string;
  readonly labels: readonly string[];
}

/** One cell, by position. `share` is its darkness, from 0 to 1. */
export interface Cell {
  readonly row: number;
  readonly column: number;
  readonly share: number;
  readonly text?: string;
}

const LABEL_WIDTH = 130;
const LINE = 16;

function spacedTicks(labels: readonly string[], cellSize: number): number[] {
  const stride = Math.ceil(LINE / cellSize);
  return [...labels.keys()].filter((i) => i % stride === 0);
}

/** A grid of shaded cells, with row 0 at the top. */
export function drawHeatmap(
  figure: Figure,
  rows: Side,
  columns: Side,
  cells: readonly Cell[],
): Promise<string> {
  const [left, below] = [rows, columns].map(({ labels }) =>
    labels.map((label) => fitText(label, LABEL_WIDTH)),
  );
  const marginLeft = Math.ceil(widest(left)) + PADDING + 8;
  const cellWidth = (figure.width - marginLeft - 24) / below.length;
  const cellHeight = Math.min(Math.max(320 / left.length, left.length > 30 ? 0 : LINE), 130);
  const isTurned = widest(below) > cellWidth - 6;
  const marginBottom = Math.ceil(isTurned ? widest(below) + 34 : 44);
  const fontSize = Math.min(cellWidth, cellHeight) > 60 ? 16 : cellWidth > 36 ? 12 : 9;
  const written = cells.filter(({ text }) => text && textWidth(text, fontSize) <= cellWidth);
  const isTight = written.length < cells.filter(({ text }) => text).length;
  const notes = [
    ...(figure.notes ?? []),
    isTight && 'Numbers too long for their cells are left out.',
  ];
  const place = { x: 'column', y: 'row' };
  return drawChart({ ...figure, notes }, (Plot) => ({
    height: Math.ceil(28 + cellHeight * left.length + marginBottom),
    marginLeft,
    marginBottom,
    padding: 0.03,
    round: false,
    color: { type: 'identity' },
    x: bandAxis(below, {
      label: fitText(columns.title, figure.width - marginLeft - 24),
      labelOffset: marginBottom - 8,
      ticks: spacedTicks(below, cellWidth),
      tickRotate: isTurned ? -90 : 0,
      tickPadding: 6,
    }),
    y: bandAxis(left, {
      label: fitText(rows.title, figure.width - 2 * PADDING),
      labelAnchor: 'top',
      labelOffset: marginLeft - PADDING,
      ticks: spacedTicks(left, cellHeight),
      tickPadding: 6,
    }),
    marks: [
      Plot.cell(cells, { ...place, fill: ({ share }: Cell) => shade(share) }),
      Plot.text(written, {
        ...place,
        text: 'text',
        fontSize,
        fill: ({ share }: Cell) => inkOn(share),
      }),
    ],
  }));
}
