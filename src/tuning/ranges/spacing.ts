import { sameValue } from '../../core/walk.js';
import { isNominal, type NumericRange, optionValue, type ParamRange } from './range.js';
import { between } from './scales.js';

/** The ranges of one option. Several count as one after another. */
export interface Axis {
  readonly path: string;
  readonly ranges: readonly ParamRange[];
}

/** The ranges by option, in order of first appearance. */
export function axesOf(ranges: readonly ParamRange[]): Axis[] {
  const paths = [...new Set(ranges.map(({ path }) => path))];
  return paths.map((path) => ({ path, ranges: ranges.filter((range) => range.path === path) }));
}

/** Which of `count` equal parts of [0, 1] holds `u`. */
export function partAt(u: number, count: number): number {
  return Math.min(count - 1, Math.floor(u * count));
}

/** The options at a point of the unit cube, given what each range has at a number in [0, 1]. */
export function paramsAt(
  axes: readonly Axis[],
  point: readonly number[],
  valueAt: (range: ParamRange, u: number) => unknown,
): Record<string, unknown> {
  const entries = axes.map(({ path, ranges }, j): [string, unknown] => {
    const part = partAt(point[j], ranges.length);
    return [path, valueAt(ranges[part], point[j] * ranges.length - part)];
  });
  return Object.fromEntries(entries);
}

function finiteBounds({ lower, upper, origin, unit }: NumericRange): [number, number] {
  const reach = unit ?? 0;
  if (Number.isFinite(lower)) {
    return [lower, Number.isFinite(upper) ? upper : lower + 2 * reach];
  }
  const centre = origin ?? 0;
  return Number.isFinite(upper) ? [upper - 2 * reach, upper] : [centre - reach, centre + reach];
}

/** The value that lies the share `u` of the way along a range, on its scale. */
export function spacedValue(range: ParamRange, u: number): unknown {
  if (isNominal(range)) {
    return range.values[partAt(u, range.values.length)];
  }
  return optionValue(range, between(...finiteBounds(range), u, range.scale));
}

/** The place in [0, 1] of point `i` of `count` evenly spaced ones, ends included. */
export function evenPlace(i: number, count: number): number {
  return count === 1 ? 0.5 : i / (count - 1);
}

/** The values without repeats, in order. */
export function distinct(values: readonly unknown[]): unknown[] {
  const isFirst = (value: unknown, i: number): boolean =>
    Object(value) !== value || values.findIndex((other) => sameValue(other, value)) === i;
  return [...new Set(values.filter(isFirst))];
}

/** All values of a nominal range, or up to `resolution` evenly spaced ones of a numeric range. */
export function gridValues(range: ParamRange, resolution: number): unknown[] {
  if (isNominal(range)) {
    return distinct(range.values);
  }
  const value = (_: unknown, i: number): unknown => spacedValue(range, evenPlace(i, resolution));
  return distinct(Array.from({ length: resolution }, value));
}
