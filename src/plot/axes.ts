import { isDate } from '../support/values.js';
import type { Chart, Scale } from './chart.js';
import { PADDING } from './figure.js';
import { fitText, formatAmount, formatLabel, widest } from './text.js';

const ROW_HEIGHT = 22;
const LABEL_WIDTH = 290;

/** The least and the greatest finite number. */
export function extentOf(values: Iterable<number>): [number, number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (const value of values) {
    if (Number.isFinite(value)) {
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return least <= greatest ? [least, greatest] : [0, 1];
}

/** An extent with some length, even if all values are equal. */
export function spanOf(values: Iterable<number>): [number, number] {
  const [least, greatest] = extentOf(values);
  const slack = least === greatest ? Math.abs(least) / 10 || 1 : 0;
  return [least - slack, greatest + slack];
}

/** At most `limit` of the items, evenly spaced. */
export function thinned<T>(items: readonly T[], limit: number): T[] {
  const count = Math.min(items.length, limit);
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** If one tick has a comma, all have. */
function formatTick(value: number, _: number, ticks: Iterable<number> = []): string {
  const hasCommas = [...ticks].some((tick) => Math.abs(tick) >= 1e4);
  const text = formatAmount(value, 8);
  return hasCommas && /^-?\d{4}$/.test(text) ? value.toLocaleString('en-US') : text;
}

/** A horizontal axis of numbers. */
export function xAxis(label: string, more: Scale = {}): Scale {
  const look = { labelAnchor: 'center', labelArrow: 'none', labelOffset: 36, grid: true } as const;
  return { ...look, label: fitText(label, LABEL_WIDTH), ticks: 5, tickFormat: formatTick, ...more };
}

/** A vertical axis that covers `values`, and the margin that its labels need. */
export function yAxis(label: string, values: Iterable<number>): Pick<Chart, 'y' | 'marginLeft'> {
  const [least, greatest] = spanOf(values);
  const step = 10 ** Math.floor(Math.log10((greatest - least) / 6));
  const ticks = [least, greatest].flatMap((end) =>
    [-1, 1].map((k) => (Math.round(end / step) + k) * step),
  );
  const marginLeft = Math.ceil(widest(ticks.map(formatTick))) + PADDING + 12;
  const look = {
    labelArrow: 'none',
    labelOffset: marginLeft - PADDING,
    grid: true,
    nice: true,
  } as const;
  const domain = [least, greatest];
  return {
    marginLeft,
    y: { ...look, label: fitText(label, LABEL_WIDTH), domain, ticks: 6, tickFormat: formatTick },
  };
}

/** A chart with one named row for each item, which marks address by position. */
export function namedRows(names: readonly string[], width: number): Chart & { marginLeft: number } {
  const labels = names.map((name) => fitText(name, width * 0.38));
  return {
    height: ROW_HEIGHT * names.length + 52,
    marginTop: 8,
    marginLeft: Math.ceil(widest(labels)) + PADDING + 8,
    y: bandAxis(labels, { tickPadding: 8, padding: 0.25 }),
  };
}

/** An axis of labelled bands, which marks address by position. */
export function bandAxis(labels: readonly string[], more: Scale = {}): Scale {
  const domain = labels.map((_, i) => i);
  return {
    type: 'band',
    domain,
    label: null,
    tickSize: 0,
    tickFormat: (i: number) => labels[i],
    ...more,
  };
}

/** Values that crowd at the low end of a wide range were spaced by ratio. */
function looksLogarithmic(values: readonly number[]): boolean {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  const [least, greatest] = extentOf(distinct);
  return least > 0 && greatest >= 50 * least && distinct[(distinct.length - 1) >> 1] < greatest / 5;
}

function numberAxis(label: string, values: readonly number[]): Scale {
  const [least, greatest] = spanOf(values);
  if (looksLogarithmic(values)) {
    const first = Math.ceil(Math.log10(least));
    const count = Math.floor(Math.log10(greatest)) - first + 1;
    const powers = Array.from({ length: count }, (_, i) => Number(`1e${first + i}`));
    const ticks =
      count > 2
        ? thinned(powers, 7)
        : powers.flatMap((power) => [power / 5, power / 2, power, power * 2, power * 5]);
    const inside = [...new Set(ticks)].filter((tick) => tick >= least && tick <= greatest);
    return xAxis(`${label} (log scale)`, { type: 'log', ticks: inside, inset: 8 });
  }
  const isFewWhole = values.every(Number.isInteger) && greatest - least < 5;
  const ticks = isFewWhole ? [...new Set(values)] : 5;
  return xAxis(label, { domain: [least, greatest], ticks, inset: 8 });
}

/** A horizontal axis for the values of an option or a column, and where each lies on it. */
export function valueAxis(
  label: string,
  values: readonly unknown[],
  width: number,
): { x: Scale; positions: readonly unknown[]; isOrdered: boolean } {
  if (values.every((value) => Number.isFinite(value))) {
    return { x: numberAxis(label, values as number[]), positions: values, isOrdered: true };
  }
  if (values.every(isDate)) {
    const x = xAxis(label, { type: 'utc', tickFormat: undefined, labelOffset: 41 });
    return { x, positions: values, isOrdered: true };
  }
  const names = values.map(formatLabel);
  const distinct = [...new Set(names)];
  const domain = distinct.map((_, i) => i);
  const ticks = thinned(domain, Math.floor(width / 50));
  const tickFormat = (i: number): string => fitText(distinct[i], (width - 90) / ticks.length - 4);
  const x = xAxis(label, { type: 'point', domain, ticks, tickFormat });
  return { x, positions: names.map((name) => distinct.indexOf(name)), isOrdered: false };
}
