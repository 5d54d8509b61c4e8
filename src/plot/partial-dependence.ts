import type { Label } from '../data/columns/levels.js';
import { PartialDependence } from '../inspection/partial-dependence.js';
import { hasCode } from '../support/errors.js';
import { formatList, plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { isDate } from '../support/values.js';
import { extentOf, namedRows, spanOf, thinned, valueAxis, xAxis, yAxis } from './axes.js';
import { drawChart } from './chart.js';
import { GUIDE, PALETTE, shade } from './colours.js';
import { type Figure, type Key, type PlotOptions, readOptions } from './figure.js';
import { drawHeatmap } from './heatmap.js';
import { formatAmount, formatLabel } from './text.js';

const OWNER = 'plotPartialDependence';
const MAX_ROWS = 100;
const MAX_LEVELS = 40;
const MAX_SIDE = 50;

/** Options of {@link plotPartialDependence}. */
export interface DependencePlotOptions extends PlotOptions {
  /** The class to draw. By default the second of two, or all of more. */
  readonly level?: Label;
}

interface Series extends Key {
  readonly level: Label | undefined;
  readonly means: Float64Array;
}

function seriesOf(dependence: PartialDependence, level: Label | undefined): Series[] {
  const { classes } = dependence;
  if (level !== undefined && !classes?.includes(level)) {
    throw invalidOption(
      OWNER,
      'level',
      classes ? `one of ${formatList(classes)}` : 'left out for a regressor',
      level,
    );
  }
  const levels =
    level !== undefined || !classes ? [level] : classes.slice(classes.length === 2 ? 1 : 0);
  return levels.slice(0, PALETTE.length).map((own, k) => ({
    level: own,
    label: own === undefined ? 'Mean prediction' : `Probability of ${own}`,
    colour: PALETTE[k],
    means: dependence.average(own),
  }));
}

function rowCurves(dependence: PartialDependence, series: readonly Series[]): Float64Array[] {
  try {
    return series.length === 1 ? dependence.individual(series[0].level) : [];
  } catch (error) {
    if (hasCode(error, 'UNSUPPORTED_OPERATION')) {
      return [];
    }
    throw error;
  }
}

function measured(series: readonly Series[]): string {
  return series.length === 1 ? series[0].label : 'Probability';
}

function drawLines(
  figure: Figure,
  dependence: PartialDependence,
  series: readonly Series[],
): Promise<string> {
  const { grid } = dependence;
  const { x, positions } = valueAxis(grid.names[0], [...grid.columnAt(0)], figure.width);
  const all = rowCurves(dependence, series);
  const rows = thinned(all, MAX_ROWS);
  const notes = [
    ...(figure.notes ?? []),
    all.length > 0 && `Grey lines are single rows: ${rows.length} of ${plural(all.length, 'row')}.`,
  ];
  const curves = [...rows, ...series.map(({ means }) => means)];
  const at = { x: positions, sort: { value: Number } };
  return drawChart({ ...figure, notes }, (Plot) => ({
    height: Math.round(figure.width * 0.62),
    x,
    ...yAxis(
      measured(series),
      curves.flatMap((curve) => extentOf(curve)),
    ),
    marks: [
      rows.map((y) =>
        Plot.line(positions, { ...at, y, stroke: GUIDE, strokeOpacity: 0.35, strokeWidth: 1 }),
      ),
      series.map(({ means, colour }) =>
        Plot.line(positions, { ...at, y: means, stroke: colour, strokeWidth: 2.5 }),
      ),
      grid.nRows <= 12
        ? series.map(({ means, colour }) => Plot.dot(positions, { ...at, y: means, fill: colour }))
        : null,
    ],
  }));
}

function drawLevels(
  figure: Figure,
  { grid }: PartialDependence,
  series: readonly Series[],
): Promise<string> {
  const names = [...grid.columnAt(0)].slice(0, MAX_LEVELS).map(formatLabel);
  const notes = [
    ...(figure.notes ?? []),
    names.length < grid.nRows &&
      `Only the first ${names.length} of ${grid.nRows} levels are shown.`,
  ];
  const domain = spanOf(series.flatMap(({ means }) => extentOf(means)));
  return drawChart({ ...figure, notes }, (Plot) => ({
    ...namedRows(names, figure.width),
    x: xAxis(measured(series), { domain, inset: 12, ticks: 4 }),
    marks: [
      Plot.gridY(),
      series.map(({ means, colour }) =>
        Plot.dot(names, { x: means, y: [...names.keys()], fill: colour, r: 5 }),
      ),
    ],
  }));
}

function drawPair(
  frame: Figure,
  { grid }: PartialDependence,
  [{ label, means }]: readonly Series[],
): Promise<string> {
  const [across, up] = grid.names.map((title, j) => {
    const values = [...grid.columnAt(j)];
    const keys = values.map((value) => (isDate(value) ? value.getTime() : value));
    const distinct = [...new Set(keys)];
    // The first value of the second feature goes at the bottom.
    const kept = thinned(j === 0 ? distinct : distinct.reverse(), MAX_SIDE);
    const labels = kept
      .map((key) => values[keys.indexOf(key)])
      .map((value) => (typeof value === 'number' ? formatAmount(value) : formatLabel(value)));
    return { title, labels, places: keys.map((key) => kept.indexOf(key)) };
  });
  const [least, greatest] = spanOf(means);
  const cells = Array.from(means, (mean, i) => ({
    column: across.places[i],
    row: up.places[i],
    share: (mean - least) / (greatest - least),
  })).filter(({ column, row }) => column >= 0 && row >= 0);
  const legend = [0, 0.25, 0.5, 0.75, 1].map((share) => ({
    label: formatAmount(least + share * (greatest - least), 3),
    colour: shade(share),
  }));
  const notes = [
    `Shade: ${label}.`,
    cells.length < grid.nRows && `Thinned to ${MAX_SIDE} values a side.`,
  ];
  return drawHeatmap({ ...frame, legend, notes }, up, across, cells);
}

/** An SVG of a partial dependence: lines along a number, dots for levels, a heat map for two features. */
export async function plotPartialDependence(
  dependence: PartialDependence,
  options: DependencePlotOptions = {},
): Promise<string> {
  if (!(dependence instanceof PartialDependence)) {
    throw invalidOption(OWNER, 'the first argument', 'what partialDependence gives', dependence);
  }
  const { grid, classes } = dependence;
  const frame = readOptions(OWNER, options, `Partial dependence on ${grid.names.join(' and ')}`, [
    'width',
    'level',
  ]);
  const series = seriesOf(dependence, options.level);
  if (grid.names.length === 2) {
    if (series.length > 1) {
      throw invalidOption(
        OWNER,
        'level',
        `one of ${formatList(classes!)} for two features`,
        options.level,
      );
    }
    return drawPair(frame, dependence, series);
  }
  const isCut = series.length > 1 && series.length < classes!.length;
  const notes = [
    isCut && `Only the first ${series.length} of ${classes!.length} classes are shown.`,
  ];
  const figure = { ...frame, legend: series.length > 1 ? series : [], notes };
  const { type } = grid.profileAt(0);
  const isOrdered =
    type.kind === 'finite' ? type.ordered : ['continuous', 'count', 'date'].includes(type.kind);
  return (isOrdered ? drawLines : drawLevels)(figure, dependence, series);
}
