import { param } from '../../core/param.js';
import { type Matrix, rowOf } from '../../numerics/arrays/matrix.js';
import { type Metric, METRICS } from '../../numerics/neighbours/neighbours.js';
import { maxAbs } from '../../numerics/arrays/vector.js';
import { withWorkspace, withWorkspaceSync, type Workspace } from '../../numerics/wasm/workspace.js';
import { checkNoOverflow } from './centres.js';

/** The option `metric`. */
export const METRIC = param.choice({
  values: METRICS,
  default: 'euclidean',
  doc: 'How distance is measured.',
});

function strideOf({ rows }: Matrix): number {
  return 8 * Math.ceil(rows / 8);
}

/** Points, laid out for measuring from one place to all of them in linear memory. */
export class PointSet {
  readonly #workspace: Workspace;
  readonly #columns: Matrix;
  readonly #from: Float64Array;
  readonly #distances: Float64Array;
  readonly #isManhattan: number;

  constructor(workspace: Workspace, points: Matrix, metric: Metric) {
    checkNoOverflow(points.columns * (2 * maxAbs(points.data)) ** 2);
    this.#workspace = workspace;
    this.#columns = workspace.matrix(points.columns, strideOf(points));
    this.#from = workspace.vector(points.columns);
    this.#distances = workspace.vector(strideOf(points));
    this.#isManhattan = Number(metric === 'manhattan');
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
      this.#isManhattan,
      workspace.address(this.#distances),
    );
    return this.#distances.subarray(0, count);
  }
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
