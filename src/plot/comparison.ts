import { median } from '../numerics/statistics/statistics.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { Comparison, type ComparisonRow } from '../tuning/comparison/comparison.js';
import { namedRows, spanOf, xAxis } from './axes.js';
import { drawChart } from './chart.js';
import { BLUE, RED } from './colours.js';
import { type PlotOptions, readOptions } from './figure.js';
import { formatAmount, widest } from './text.js';

const OWNER = 'plotComparison';
const MAX_MODELS = 25;
/** A model this many times further behind than the median one would squeeze the others together. */
const FAR = 8;

/** A measurement with its uncertainty, if it has one, to the second digit of `precision`. */
export function formatEstimate(
  value: number,
  uncertainty: number,
  precision = uncertainty,
): string {
  if (!Number.isFinite(uncertainty + precision) || precision <= Math.abs(value) * 1e-9) {
    return formatAmount(value);
  }
  const decimals = Math.max(1 - Math.floor(Math.log10(precision)), 0);
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return decimals > 6 || Math.abs(value) >= 1e12
    ? `${formatAmount(value)} ± ${formatAmount(uncertainty, 2)}`
    : [value, uncertainty].map((number) => number.toLocaleString('en-US', digits)).join(' ± ');
}

/** Measure `m` of each row, all to the same decimal place. */
export function formatColumn(rows: readonly ComparisonRow[], m: number): string[] {
  const precision = rows.find(
    ({ measurement, uncertainty }) => uncertainty[m] > Math.abs(measurement[m]) * 1e-9,
  )?.uncertainty[m];
  return rows.map(({ measurement, uncertainty }) =>
    formatEstimate(measurement[m], uncertainty[m], precision),
  );
}

function reachOf({ uncertainty: [radius] }: ComparisonRow): number {
  return Number.isFinite(radius) ? radius : 0;
}

function onScale(rows: readonly ComparisonRow[]): ComparisonRow[] {
  const gaps = rows.map(({ measurement }) => Math.abs(measurement[0] - rows[0].measurement[0]));
  const limit = FAR * Math.max(median(gaps), reachOf(rows[0])) || Infinity;
  return rows.filter((_, i) => Number.isFinite(gaps[i]) && gaps[i] <= limit);
}

/** An SVG of the ranking by the first measure, with each model's uncertainty. */
export async function plotComparison(
  comparison: Comparison,
  options: PlotOptions = {},
): Promise<string> {
  const frame = readOptions(OWNER, options, 'Ranking');
  if (!(comparison instanceof Comparison)) {
    throw invalidOption(OWNER, 'the comparison', 'what compare gives', comparison);
  }
  const [measure] = comparison.best.evaluation!.measures;
  const scored = comparison.rows.filter(({ error }) => error === null);
  const shown = scored.slice(0, MAX_MODELS);
  const near = onScale(shown);
  const y = near.map((row) => shown.indexOf(row));
  const [x1, x, x2] = [-1, 0, 1].map((side) =>
    near.map((row) => row.measurement[0] + side * reachOf(row)),
  );
  const colours = y.map((rank) => (rank === 0 ? RED : BLUE));
  const texts = formatColumn(shown, 0);
  const nFailed = comparison.rows.length - scored.length;
  const notes = [
    near.some((row) => reachOf(row) > 0) &&
      'Lines span 1.96 standard errors each way, from the spread between folds.',
    near.length < shown.length && 'A model without a dot is too far behind for this scale.',
    shown.length < scored.length &&
      `Only the best ${shown.length} of ${scored.length} models are shown.`,
    nFailed > 0 && `${plural(nFailed, 'model')} failed.`,
  ];
  const label = `${measure} (${measure.orientation === 'score' ? 'higher' : 'lower'} is better)`;
  return drawChart({ ...frame, notes }, (Plot) => ({
    ...namedRows(
      shown.map(({ name }) => name),
      frame.width,
    ),
    marginRight: Math.ceil(widest(texts)) + 24,
    color: { type: 'identity' },
    x: xAxis(label, {
      domain: spanOf([...x1, ...x2]),
      inset: 10,
      ticks: Math.floor(frame.width / 140),
    }),
    marks: [
      Plot.gridY({ strokeOpacity: 0.06 }),
      Plot.ruleY(near, { x1, x2, y, stroke: colours, strokeWidth: 2 }),
      Plot.dot(near, { x, y, r: 4, fill: colours }),
      Plot.text(texts, { y: [...shown.keys()], frameAnchor: 'right', textAnchor: 'start', dx: 10 }),
    ],
  }));
}
