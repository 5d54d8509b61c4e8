// The state and operations of clusterers that keep one point for each cluster.
import type { FitContext } from '../../core/context.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { columnMatrix, featureMatrix, fromRowMajor } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { copyRows, type Matrix, rowBlock, type RowSource } from '../../numerics/arrays/matrix.js';
import { squaredDistances } from '../../numerics/linear-algebra/products.js';
import { withWorkspaceSync } from '../../numerics/wasm/workspace.js';
import { Continuous } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { asClusters, CLUSTERER } from './clusterer.js';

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

/** Assigns each row of `points` to a centre. */
export function assign(points: RowSource, centers: Matrix): Assignment {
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
    asClusters(assign(columnMatrix(X), centers).labels, centers.rows),
  transform({ centers }: Centres, X: Table): Table {
    const squares = squaredDistances(featureMatrix(X), centers);
    return distanceTable({ ...squares, data: squares.data.map(Math.sqrt) });
  },
  fittedParams: ({ names, centers }: Centres): { centers: Table } => ({
    centers: fromRowMajor(centers.data, names),
  }),
};
