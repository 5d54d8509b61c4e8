// The state and operations of clusterers that keep one point for each cluster.
import type { FitContext } from '../../core/context.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { columnMatrix, featureMatrix, fromRowMajor } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import {
  copyRows,
  matrix,
  type Matrix,
  rowBlock,
  type RowSource,
} from '../../numerics/arrays/matrix.js';
import { squaredDistances } from '../../numerics/linear-algebra/products.js';
import { areSparse, type SparsePoints, storedWidth } from '../../numerics/neighbours/points.js';
import { withWorkspaceSync } from '../../numerics/wasm/workspace.js';
import { Continuous } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { sparsePointsOf } from '../shared/points.js';
import { asClusters, CLUSTERER } from './clusterer.js';
import { forEachSparseRow, leastOf } from './sparse-centres.js';

/** One centre a row. */
export interface Centres {
  readonly names: readonly string[];
  readonly centers: Matrix;
}

/** Each row's nearest centre, the first of equals, and the squared distance to it. */
export interface Assignment {
  readonly labels: Int32Array;
  readonly squares: Float64Array;
}

/** How many rows meet the centres at a time: few enough to stay in the cache. */
export const BLOCK_ROWS = 256;

/** Refuses a sum of squares that has overflowed. */
export function checkNoOverflow(value: number): void {
  if (!Number.isFinite(value)) {
    const message = 'The squared distances between rows overflow. Standardise the data.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
}

/** Rows that can be assigned to centres. */
export type ClusterRows = RowSource | SparsePoints;

/** A table of at most so many cells is clustered densely in no time, with the dense table's ties. */
const SMALL_CELLS = 2 ** 20;
/** With at most so many cells for each stored one, dense rows are quicker and hardly larger. */
const MAX_DENSE_GROWTH = 3;

/** The rows of a sparse table, unless they are better clustered in dense form. */
export function sparseClusterRows(X: Table): SparsePoints | undefined {
  const points = X.nRows * X.names.length > SMALL_CELLS ? sparsePointsOf(X) : undefined;
  return points && points.columns > MAX_DENSE_GROWTH * storedWidth(points) ? points : undefined;
}

/** The rows of a table, uncopied where that can be. */
export function clusterRowsOf(X: Table): ClusterRows {
  return sparseClusterRows(X) ?? columnMatrix(X);
}

function assignSparse(points: SparsePoints, centers: Matrix): Assignment {
  const labels = new Int32Array(points.rows);
  const squares = new Float64Array(points.rows);
  forEachSparseRow(points, centers, (row, toCentres) => {
    labels[row] = leastOf(toCentres, centers.rows);
    squares[row] = toCentres[labels[row]];
  });
  return { labels, squares };
}

function squaresToCentres(X: Table, centers: Matrix): Matrix {
  const points = sparseClusterRows(X);
  if (!points) {
    return squaredDistances(featureMatrix(X), centers);
  }
  const k = centers.rows;
  const squares = matrix(points.rows, k);
  forEachSparseRow(points, centers, (row, toCentres) =>
    squares.data.set(toCentres.subarray(0, k), row * k),
  );
  return squares;
}

/** Assigns each row of `points` to a centre. */
export function assign(points: ClusterRows, centers: Matrix): Assignment {
  return areSparse(points) ? assignSparse(points, centers) : assignDense(points, centers);
}

function assignDense(points: RowSource, centers: Matrix): Assignment {
  const { rows: k, columns: p } = centers;
  const height = Math.min(points.rows, BLOCK_ROWS);
  const labels = new Int32Array(points.rows);
  const squares = new Float64Array(points.rows);
  withWorkspaceSync(k * p + height * (p + k + 2), (workspace) => {
    const resident = workspace.copyMatrix(centers);
    const input = workspace.matrix(height, p);
    const all = workspace.matrix(height, k);
    const nearest = workspace.integers(height);
    const gaps = workspace.address(workspace.vector(height));
    for (let start = 0; start < points.rows; start += height) {
      const rows = Math.min(height, points.rows - start);
      const block = copyRows(points, start, rowBlock(input, 0, rows));
      workspace.squaredDistances(block, resident, rowBlock(all, 0, rows));
      workspace.kernels.nearestTwo(
        rows,
        k,
        k,
        workspace.address(all.data),
        workspace.address(nearest),
        gaps,
      );
      for (let i = 0; i < rows; i++) {
        labels[start + i] = nearest[i];
        squares[start + i] = all.data[i * k + nearest[i]];
      }
    }
  });
  return { labels, squares };
}

/** Distances to centres as a table, with the columns `cluster0`, `cluster1`, …. */
export function distanceTable({ columns, data }: Matrix): Table {
  return fromRowMajor(
    data,
    Array.from({ length: columns }, (_, c) => `cluster${c}`),
  );
}

/** Warns if fewer clusters have rows than were asked for. */
export function warnOfEmpty(name: string, sizes: Float64Array, context: FitContext): void {
  const found = sizes.filter((size) => size > 0).length;
  if (found < sizes.length) {
    context.warn(
      `${name} filled only ${found} of ${sizes.length} clusters. The data may have too few ` +
        `distinct rows: lower k.`,
    );
  }
}

/** What a clusterer with Euclidean centres declares. */
export const WITH_CENTRES = {
  ...CLUSTERER,
  perRowReport: ['labels'],
  output: tableOf(Continuous),
  predict: ({ centers }: Centres, X: Table): Categorical<number> =>
    asClusters(assign(clusterRowsOf(X), centers).labels, centers.rows),
  transform({ centers }: Centres, X: Table): Table {
    const squares = squaresToCentres(X, centers);
    return distanceTable({ ...squares, data: squares.data.map(Math.sqrt) });
  },
  fittedParams: ({ names, centers }: Centres): { centers: Table } => ({
    centers: fromRowMajor(centers.data, names),
  }),
};
