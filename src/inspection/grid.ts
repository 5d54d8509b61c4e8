import { Categorical } from '../data/columns/categorical.js';
import {
  type Column,
  kindOf,
  numbersIn,
  takeRows,
  type VectorSource,
} from '../data/columns/column.js';
import { conformColumn } from '../data/typing/conform.js';
import { profileColumn } from '../data/columns/profile.js';
import { allRows } from '../data/rows/rows.js';
import { CountVector } from '../data/columns/simple-vectors.js';
import { namedColumn, Table } from '../data/tables/table.js';
import { quantileOfSorted } from '../numerics/statistics/statistics.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';

const OWNER = 'partialDependence';

/** The values at which partial dependence is computed. A categorical feature takes all its levels. */
export interface GridOptions {
  /** The most values for a numeric feature. One with no more than this takes its own. Default 30. */
  readonly resolution?: number;
  /** The quantiles between which evenly spaced values run. Default `[0.05, 0.95]`. */
  readonly quantiles?: readonly [number, number];
  /** Your own values, by feature. */
  readonly grid?: Readonly<Record<string, VectorSource>>;
}

type Spacing = Required<Omit<GridOptions, 'grid'>>;

function readSpacing({ resolution = 30, quantiles = [0.05, 0.95] }: GridOptions): Spacing {
  if (!Number.isInteger(resolution) || resolution < 2) {
    throw invalidOption(OWNER, 'resolution', 'a whole number ≥ 2', resolution);
  }
  const [low, high] = Array.isArray(quantiles) && quantiles.length === 2 ? quantiles : [NaN, NaN];
  if (!(low >= 0 && low < high && high <= 1)) {
    throw invalidOption(OWNER, 'quantiles', 'two rising numbers from 0 to 1', quantiles);
  }
  return { resolution, quantiles };
}

function spacedValues(sorted: Float64Array, { resolution, quantiles }: Spacing): number[] {
  const distinct = new Set(sorted);
  if (distinct.size <= resolution) {
    return [...distinct];
  }
  const [low, high] = quantiles.map((p) => quantileOfSorted(sorted, p));
  // A column that is nearly all one value has no spread between its quantiles.
  const [from, to] = low < high ? [low, high] : [sorted[0], sorted[sorted.length - 1]];
  return Array.from({ length: resolution }, (_, i) => from + ((to - from) * i) / (resolution - 1));
}

function defaultAxis(name: string, column: Column, spacing: Spacing): Column {
  if (column instanceof Categorical) {
    return new Categorical(allRows(column.levels.length), column);
  }
  const sorted = numbersIn(column)?.filter(Number.isFinite).sort();
  if (!sorted?.length) {
    const message =
      `${OWNER}: column '${name}' holds neither numbers nor levels to make a grid of. ` +
      `Give its values with the option grid.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  const values = spacedValues(sorted, spacing);
  return kindOf(column) === 'count'
    ? new CountVector(Float64Array.from(new Set(values.map(Math.round))))
    : Float64Array.from(values);
}

function givenAxis(name: string, column: Column, values: VectorSource): Column {
  const axis = namedColumn(name, values);
  if (axis.length === 0) {
    throw invalidOption(OWNER, `the grid of '${name}'`, 'at least one value', values);
  }
  return conformColumn(axis, profileColumn(column).type, `The grid of '${name}'`);
}

/** Every combination of the features' values, one a row. The last feature changes fastest. */
export function makeGrid(X: Table, features: readonly string[], options: GridOptions): Table {
  const { grid = {} } = options;
  checkOptionNames(`The grid of ${OWNER}`, grid, features);
  const spacing = readSpacing(options);
  const axes = features.map((name) =>
    Object.hasOwn(grid, name)
      ? givenAxis(name, X.column(name), grid[name])
      : defaultAxis(name, X.column(name), spacing),
  );
  const sizeFrom = (j: number): number => axes.slice(j).reduce((n, axis) => n * axis.length, 1);
  const columns = axes.map((axis, j) => {
    const stride = sizeFrom(j + 1);
    return takeRows(
      axis,
      allRows(sizeFrom(0)).map((point) => Math.floor(point / stride) % axis.length),
    );
  });
  return new Table(features, columns);
}
