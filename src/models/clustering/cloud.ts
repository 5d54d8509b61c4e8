import { copyRows, type Matrix, type RowSource } from '../../numerics/arrays/matrix.js';
import { argMax, sum } from '../../numerics/statistics/statistics.js';
import { type Workspace } from '../../numerics/wasm/workspace.js';
import { checkNoOverflow, type ClusterRows } from './centres.js';

/** Rows, each with a weight above 0. */
export interface WeightedRows<Points extends ClusterRows = Matrix> {
  readonly points: Points;
  readonly weights: Float64Array;
}

/** The points with these weights, or else with 1 each. */
export function weightedRows<Points extends ClusterRows>(
  points: Points,
  weights?: Float64Array,
): WeightedRows<Points> {
  return { points, weights: weights ?? new Float64Array(points.rows).fill(1) };
}

/** Weighted rows in a workspace, moved so that their mean is 0, which keeps their sums accurate. */
export class Cloud implements WeightedRows {
  readonly workspace: Workspace;
  readonly points: Matrix;
  readonly weights: Float64Array;
  /** What was subtracted from each row. */
  readonly origin: Float64Array;
  /** The mean of the variances of the columns. */
  readonly variance: number;
  /** The greatest length of a row. */
  readonly radius: number;

  /** The room that it needs in the workspace. */
  static size(n: number, p: number): number {
    return n * (p + 2) + p;
  }

  constructor(workspace: Workspace, { points, weights }: WeightedRows<RowSource>) {
    const { rows: n, columns: p } = points;
    const total = sum(weights);
    this.workspace = workspace;
    this.points = copyRows(points, 0, workspace.matrix(n, p));
    this.weights = workspace.copy(weights);
    const centre = workspace.matrix(1, p);
    workspace.multiplyTransposed(this.points, this.weights, centre.data);
    workspace.scale(1 / total, centre.data);
    this.origin = centre.data.slice();
    const squares = workspace.matrix(n, 1);
    workspace.squaredDistances(this.points, centre, squares);
    this.variance = workspace.dot(squares.data, this.weights) / (total * p);
    checkNoOverflow(this.variance);
    this.radius = Math.sqrt(squares.data[argMax(squares.data)]);
    const from = workspace.address(centre.data);
    const to = workspace.address(this.points.data);
    for (let i = 0; i < n; i++) {
      workspace.kernels.axpy(p, -1, from, to + 8 * i * p);
    }
  }
}
