import { SparseColumn, toSparseColumn } from '../../data/columns/sparse-column.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import { sparsePartsOf, tableOfStored } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import { MAX_DENSE_CELLS } from '../../numerics/arrays/limits.js';
import type { Matrix } from '../../numerics/arrays/matrix.js';
import {
  areSparse,
  densePoints,
  type Points,
  type SparsePoints,
} from '../../numerics/neighbours/points.js';
import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';

/** Beyond this, sums of squares could overflow. */
const MAX_MAGNITUDE = 1e150;

function checkMagnitudes(X: Table, values: Float64Array, columns?: Int32Array): void {
  for (let at = 0; at < values.length; at++) {
    if (Math.abs(values[at]) > MAX_MAGNITUDE) {
      const name = X.names[columns ? columns[at] : at % X.names.length];
      const message =
        `Column ${formatValue(name)} holds ${values[at]}, but distances ` +
        `need values within ±${MAX_MAGNITUDE}. Rescale the column.`;
      throw new MltsError('INVALID_DATA', message);
    }
  }
}

/** The rows of a numeric table as dense points, between which all distances are finite. */
export function pointsOf(X: Table): Matrix {
  const points = featureMatrix(X);
  checkMagnitudes(X, points.data);
  return points;
}

/**
 * The rows of a sparse numeric table. Their cells are exact, not shifted by the fills, so that rows
 * which are equally far apart in the dense table are so here too.
 */
export function sparsePointsOf(X: Table): SparsePoints | undefined {
  const parts = sparsePartsOf(X);
  if (!parts?.dense.size) {
    return parts && { ...parts.csr, ...(parts.fills && { fills: parts.fills }) };
  }
  const columns = X.names.map((_, j) => {
    const column = X.storedAt(j);
    return column instanceof SparseColumn ? column : toSparseColumn(X.numbersAt(j));
  });
  return sparsePointsOf(tableOfStored(X.names, columns, X.nRows));
}

/** As {@link pointsOf}, but sparse if the table is. */
export function storedPointsOf(X: Table): Points {
  const sparse = sparsePointsOf(X);
  if (sparse) {
    checkMagnitudes(X, sparse.values, sparse.indices);
    checkMagnitudes(X, sparse.fills ?? new Float64Array(0));
  }
  return sparse ?? pointsOf(X);
}

/** Training rows as points, each with a weight. */
export interface WeightedPoints {
  readonly points: Points;
  readonly weights: Float64Array;
}

/** The rows of `X` as points. Without weights, each weighs 1. */
export function weightedPoints(X: Table, weights: Float64Array | undefined): WeightedPoints {
  return {
    points: storedPointsOf(X),
    weights: weights?.slice() ?? new Float64Array(X.nRows).fill(1),
  };
}

/** Training rows in `fittedParams`. Those of a sparse table are written out when `data` is read. */
export interface ShownPoints extends Matrix {
  /** The rows as they are kept, if they are sparse. */
  readonly sparse?: SparsePoints;
}

function writtenOut(points: SparsePoints): Float64Array {
  const { rows, columns } = points;
  if (rows * columns > MAX_DENSE_CELLS) {
    const message =
      `The model keeps ${plural(rows, 'sparse row')} of ${plural(columns, 'column')}, but data ` +
      `can hold at most ${plural(MAX_DENSE_CELLS, 'number')}. Read sparse instead of data.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  return densePoints(points).data;
}

/** Kept rows as users see them. */
export function shownPoints(points: Points): ShownPoints {
  if (!areSparse(points)) {
    return points;
  }
  let data: Float64Array | undefined;
  return {
    rows: points.rows,
    columns: points.columns,
    sparse: points,
    get data() {
      data ??= writtenOut(points);
      return data;
    },
  };
}

/** What a model that keeps rows under `Key` gives as its `fittedParams`. */
export type WithShown<Fitted, Key extends string> = Omit<Fitted, Key> & Record<Key, ShownPoints>;

/** The `fittedParams` of a model that keeps its training rows. */
export function showingPoints<Fitted extends { readonly points: Points }>(
  fitted: Fitted,
): WithShown<Fitted, 'points'> {
  return { ...fitted, points: shownPoints(fitted.points) };
}
