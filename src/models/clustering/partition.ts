import type { Matrix } from '../../numerics/arrays/matrix.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import type { Candidates } from './seeding.js';

/** Rows in a workspace, each in a cluster: the steps of k-means that depend on how rows are stored. */
export interface Partition extends Candidates {
  /** The mean of the variances of the columns. */
  readonly variance: number;
  /** In the workspace. */
  readonly labels: Int32Array;
  /** Puts the centres at these places, or at these rows. */
  start(from: Matrix | Int32Array): void;
  /** A copy of the centres. */
  centers(): Matrix;
  /** Gives some rows to their nearest centres, and keeps the sum of each cluster's rows true. */
  reassign(first: number, end: number): void;
  /** Moves a row to cluster `c`. The sums are then wrong until {@link sumAfresh}. */
  relabel(row: number, c: number): void;
  /** Each row's squared distance from `row`, or else from its nearest centre. */
  squaresTo(row?: number): Float64Array;
  /** The weighted sum of the squared distances to the nearest centres. */
  inertia(): number;
  sumAfresh(): void;
  /** Moves each centre to the mean of its rows, and gives the sum of the squared moves. */
  moveCentres(masses: Float64Array): number;
}

/** What a partition is lent with: `k` clusters, and `room` for more numbers in its workspace. */
export interface PartitionSettings {
  readonly k: number;
  readonly room: number;
  readonly pause: Pause;
}

/** The kernels are quickest on whole tiles, which are four wide. */
export function padded(count: number): number {
  return 4 * Math.ceil(count / 4);
}
