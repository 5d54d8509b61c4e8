import { type Matrix, rowOf } from '../../numerics/arrays/matrix.js';
import { dot, maxAbs } from '../../numerics/arrays/vector.js';
import { cosineDistance, lengthFrom, type Metric } from '../../numerics/neighbours/metrics.js';
import { areSparse, type Points, type SparsePoints } from '../../numerics/neighbours/points.js';
import { SparseIndex } from '../../numerics/neighbours/sparse-index.js';
import { withWorkspace, withWorkspaceSync, type Workspace } from '../../numerics/wasm/workspace.js';
import { checkNoOverflow } from './centres.js';

/** How the kernel knows each metric. */
const MODES = { euclidean: 0, manhattan: 1, cosine: 2 };

/** A list of rows, which starts as all of them in order. Its distances are those of a neighbour search. */
export interface RowList {
  /** Puts a row in place `i`. */
  put(i: number, row: number): void;
  /** The distances from a row to the first `count` of the list. The next call overwrites them. */
  distancesFromRow(row: number, count: number): Float64Array;
}

function strideOf({ rows }: Matrix): number {
  return 8 * Math.ceil(rows / 8);
}

/** Points, laid out for measuring from one place to all of them in linear memory. */
export class PointSet implements RowList {
  readonly #workspace: Workspace;
  readonly #columns: Matrix;
  readonly #from: Float64Array;
  readonly #distances: Float64Array;
  readonly #points: Matrix;
  readonly #metric: Metric;
  readonly #lengths: Float64Array;

  constructor(workspace: Workspace, points: Matrix, metric: Metric) {
    checkNoOverflow(points.columns * (2 * maxAbs(points.data)) ** 2);
    this.#workspace = workspace;
    this.#columns = workspace.matrix(points.columns, strideOf(points));
    this.#from = workspace.vector(points.columns);
    this.#distances = workspace.vector(strideOf(points));
    this.#points = points;
    this.#metric = metric;
    this.#lengths = new Float64Array(points.rows);
    for (let i = 0; i < points.rows; i++) {
      this.set(i, rowOf(points, i));
    }
  }

  /** Puts a point in place `i`. */
  set(i: number, point: Float64Array): void {
    const { columns: stride, data } = this.#columns;
    for (let j = 0; j < point.length; j++) {
      data[j * stride + i] = point[j];
    }
    this.#lengths[i] = lengthFrom(dot(point, point));
  }

  put(i: number, row: number): void {
    this.set(i, rowOf(this.#points, row));
  }

  distancesFromRow(row: number, count: number): Float64Array {
    return this.distancesFrom(rowOf(this.#points, row), count);
  }

  /** The distances from `point` to the first `count` points. The next call overwrites them. */
  distancesFrom(point: Float64Array, count: number): Float64Array {
    const workspace = this.#workspace;
    const { rows: p, columns: stride, data } = this.#columns;
    this.#from.set(point);
    workspace.kernels.distancesFromPoint(
      count,
      p,
      stride,
      workspace.address(data),
      workspace.address(this.#from),
      MODES[this.#metric],
      workspace.address(this.#distances),
    );
    const distances = this.#distances.subarray(0, count);
    if (this.#metric === 'cosine') {
      const length = lengthFrom(dot(point, point));
      for (let i = 0; i < count; i++) {
        distances[i] = cosineDistance(distances[i], length * this.#lengths[i]);
      }
    }
    return distances;
  }
}

function sparseRowList(points: SparsePoints, metric: Metric): RowList {
  const index = new SparseIndex(points, metric === 'manhattan');
  checkNoOverflow(4 * maxAbs(index.sizes));
  const reader = index.readerOf(points);
  const listed = new Int32Array(points.rows).map((_, i) => i);
  const [distances, products] = [0, 1].map(() => new Float64Array(points.rows));
  const lengths = metric === 'cosine' ? index.squaredLengths().map(lengthFrom) : undefined;
  return {
    put: (i, row) => void (listed[i] = row),
    distancesFromRow(row, count) {
      reader.read(row);
      if (lengths) {
        index.products(reader, products);
      }
      for (let i = 0; i < count; i++) {
        const other = listed[i];
        const separation = lengths
          ? cosineDistance(products[other], lengths[row] * lengths[other])
          : index.separation(reader, other);
        distances[i] = metric === 'euclidean' ? Math.sqrt(separation) : separation;
      }
      return distances.subarray(0, count);
    },
  };
}

function sizeOf(points: Matrix): number {
  return (points.columns + 1) * strideOf(points) + points.columns;
}

/** Lends `use` a set of these points. */
export function withPointSet<T>(
  points: Matrix,
  metric: Metric,
  use: (set: PointSet) => Promise<T>,
): Promise<T> {
  return withWorkspace(sizeOf(points), (workspace) => use(new PointSet(workspace, points, metric)));
}

/** Lends `use` a list of these rows, in either storage. */
export function withRowList<T>(
  points: Points,
  metric: Metric,
  use: (list: RowList) => Promise<T>,
): Promise<T> {
  return areSparse(points) ? use(sparseRowList(points, metric)) : withPointSet(points, metric, use);
}

/** The distance from each row of A to each row of B. */
export function pairwiseDistances(a: Matrix, b: Matrix, metric: Metric): Matrix {
  return withWorkspaceSync(sizeOf(b), (workspace) => {
    const set = new PointSet(workspace, b, metric);
    const data = new Float64Array(a.rows * b.rows);
    for (let i = 0; i < a.rows; i++) {
      data.set(set.distancesFrom(rowOf(a, i), b.rows), i * b.rows);
    }
    return { rows: a.rows, columns: b.rows, data };
  });
}
