import { Categorical } from '../../data/columns/categorical.js';
import { numbersIn } from '../../data/columns/column.js';
import type { Table } from '../../data/tables/table.js';
import { type Matrix, matrix } from '../../numerics/arrays/matrix.js';
import { median } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { populationSpread } from './oversample.js';

/** 1 GiB of coordinates. An identifier column has a level a row, so the count can be quadratic. */
const MAX_COORDINATES = 2 ** 27;

/** Each row's rank among the levels that occur, and the number of those. */
function presentLevels({ codes }: Categorical): { ranks: Int32Array; count: number } {
  const rankOf = new Map([...new Set(codes)].map((code, rank) => [code, rank]));
  return { ranks: codes.map((code) => rankOf.get(code)!), count: rankOf.size };
}

/**
 * The rows of one class as points. Each categorical column in which two rows differ adds to their
 * squared distance the square of the median spread of the numeric columns, or 1 if that is 0.
 */
export function mixedPoints(owner: string, X: Table): Matrix {
  const numeric = X.columns()
    .map(numbersIn)
    .filter((values) => values !== undefined);
  const encoded = X.columns()
    .filter((column) => column instanceof Categorical)
    .map(presentLevels);
  const width = encoded.reduce((total, { count }) => total + count, numeric.length);
  if (encoded.length > 0 && X.nRows * width > MAX_COORDINATES) {
    const message =
      `${owner}: a class of ${plural(X.nRows, 'row')} has ${plural(width, 'level')} and numeric ` +
      `columns, but their product may be at most 2^27. Drop or merge the levels of the ` +
      `categorical columns that have most.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  const points = matrix(X.nRows, width);
  numeric.forEach((values, j) =>
    values.forEach((value, row) => (points.data[row * width + j] = value)),
  );
  // Two rows with different levels differ in two indicators.
  const indicator = (median(numeric.map(populationSpread)) || 1) / Math.SQRT2;
  let first = numeric.length;
  for (const { ranks, count } of encoded) {
    ranks.forEach((rank, row) => (points.data[row * width + first + rank] = indicator));
    first += count;
  }
  return points;
}
