import {
  type Matrix,
  rowBlock,
  rowOf,
  type RowSource,
  shiftedRows,
  takeMatrixRows,
} from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import { withWorkspace, type Workspace } from '../../numerics/wasm/workspace.js';
import { assign, BLOCK_ROWS } from './centres.js';
import { Cloud, type WeightedRows } from './cloud.js';
import { Margins } from './margins.js';
import { padded, type Partition, type PartitionSettings } from './partition.js';
import { TRIALS } from './seeding.js';

type Part =
  | ('points' | 'weights' | 'labels' | 'margins' | 'sums' | 'centres')
  | ('block' | 'squares' | 'doubtful' | 'nearest' | 'gaps');

/** Dense rows, each in a cluster. It measures only rows with no margin, and sums only those that move. */
class DensePartition implements Partition {
  readonly workspace: Workspace;
  readonly weights: Float64Array;
  readonly variance: number;
  readonly labels: Int32Array;
  readonly #centers: Matrix;
  readonly #trials: Matrix;
  readonly #cloud: Cloud;
  /** The rows before they were centred. */
  readonly #given: RowSource;
  readonly #sums: Matrix;
  readonly #margins: Margins;
  /** The addresses that the kernels take for each block of rows. */
  readonly #at: Readonly<Record<Part, number>>;

  static size(n: number, p: number, k: number): number {
    const centres = (2 * padded(k) + TRIALS) * p;
    return Margins.size(n, p, k) + centres + BLOCK_ROWS * (p + padded(k) + 2);
  }

  constructor(cloud: Cloud, given: RowSource, k: number) {
    const { workspace } = cloud;
    const p = cloud.points.columns;
    this.#cloud = cloud;
    this.#given = given;
    this.workspace = workspace;
    this.weights = cloud.weights;
    this.variance = cloud.variance;
    const paddedCentres = workspace.matrix(padded(k), p);
    this.#centers = rowBlock(paddedCentres, 0, k);
    this.#sums = workspace.matrix(k, p);
    this.#margins = new Margins(cloud, this.#centers);
    this.labels = this.#margins.labels;
    this.#trials = workspace.matrix(TRIALS, p);
    this.#at = {
      points: workspace.address(cloud.points.data),
      weights: workspace.address(cloud.weights),
      labels: workspace.address(this.labels),
      margins: workspace.address(this.#margins.values),
      sums: workspace.address(this.#sums.data),
      centres: workspace.address(paddedCentres.data),
      block: workspace.address(workspace.vector(BLOCK_ROWS * p)),
      squares: workspace.address(workspace.vector(BLOCK_ROWS * padded(k))),
      doubtful: workspace.address(workspace.integers(BLOCK_ROWS)),
      nearest: workspace.address(workspace.integers(BLOCK_ROWS)),
      gaps: workspace.address(workspace.vector(BLOCK_ROWS)),
    };
  }

  measureTrials(trials: Int32Array, squares: Matrix): void {
    const { points } = this.#cloud;
    this.#trials.data.set(takeMatrixRows(points, trials).data);
    this.workspace.squaredDistances(points, this.#trials, squares);
  }

  start(from: Matrix | Int32Array): void {
    const { points, origin } = this.#cloud;
    const start = 'data' in from ? shiftedRows(from, origin, -1) : takeMatrixRows(points, from);
    this.#centers.data.set(start.data);
    this.#margins.reset();
  }

  centers(): Matrix {
    return shiftedRows(this.#centers, this.#cloud.origin, 1);
  }

  reassign(first: number, end: number): void {
    const { kernels } = this.workspace;
    const { rows: k, columns: p } = this.#centers;
    const { points, weights, labels, margins, sums, centres } = this.#at;
    const { block, squares, doubtful, nearest, gaps } = this.#at;
    this.#margins.renew(first, end);
    const count = kernels.gatherDoubtful(first, end, p, points, margins, doubtful, block);
    if (count > 0) {
      kernels.squaredDistances(count, padded(k), p, block, centres, squares);
      kernels.nearestTwo(count, k, padded(k), squares, nearest, gaps);
      kernels.relabel(count, p, doubtful, block, nearest, gaps, weights, labels, margins, sums);
    }
  }

  relabel(row: number, c: number): void {
    this.labels[row] = c;
    this.#margins.values[row] = 0;
  }

  squaresTo(row?: number): Float64Array {
    const { points } = this.#cloud;
    return assign(points, row === undefined ? this.#centers : rowBlock(points, row, 1)).squares;
  }

  inertia(): number {
    return dot(assign(this.#given, this.centers()).squares, this.weights);
  }

  sumAfresh(): void {
    const { rows, columns } = this.#cloud.points;
    const { points, weights, labels, sums } = this.#at;
    this.#sums.data.fill(0);
    this.workspace.kernels.sumByLabel(rows, columns, points, weights, labels, sums);
  }

  moveCentres(masses: Float64Array): number {
    const moves = masses.map((mass, c) => {
      const centre = rowOf(this.#centers, c);
      const next = mass > 0 ? rowOf(this.#sums, c).map((total) => total / mass) : centre;
      const step = next.map((value, j) => value - centre[j]);
      centre.set(next);
      return Math.sqrt(dot(step, step));
    });
    this.#margins.follow(moves);
    return dot(moves, moves);
  }
}

/** Lends `use` a partition of these rows. */
export function withDensePartition<T>(
  rows: WeightedRows<RowSource>,
  { k, room, pause }: PartitionSettings,
  use: (partition: Partition) => Promise<T>,
): Promise<T> {
  const { rows: n, columns: p } = rows.points;
  const size = Cloud.size(n, p) + DensePartition.size(n, p, k) + room;
  return withWorkspace(size, async (workspace) => {
    await workspace.warm(size, pause);
    const cloud = new Cloud(workspace, rows);
    await pause();
    return use(new DensePartition(cloud, rows.points, k));
  });
}
