import type { Matrix } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import { densePoints, type SparsePoints, takePoints } from '../../numerics/neighbours/points.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { ResidentCsr } from '../../numerics/wasm/resident-csr.js';
import { withWorkspace, type Workspace } from '../../numerics/wasm/workspace.js';
import { assign, checkNoOverflow } from './centres.js';
import type { WeightedRows } from './cloud.js';
import { padded, type Partition, type PartitionSettings } from './partition.js';
import { TRIALS } from './seeding.js';
import { CentreTable, leastOf, type Offsets, offsetsOf, SparseRows } from './sparse-centres.js';

/**
 * Sparse rows, each in a cluster. It measures every row in every step: rows of many columns lie
 * almost equally far from all centres, so bounds would spare few of them.
 */
class SparsePartition implements Partition {
  readonly workspace: Workspace;
  readonly weights: Float64Array;
  readonly variance: number;
  readonly labels: Int32Array;
  readonly #points: SparsePoints;
  readonly #rows: SparseRows;
  readonly #centres: CentreTable;
  readonly #trials: CentreTable;
  readonly #sums: Matrix;

  constructor(workspace: Workspace, rows: WeightedRows<SparsePoints>, offsets: Offsets, k: number) {
    this.workspace = workspace;
    this.weights = workspace.copy(rows.weights);
    this.labels = workspace.integers(offsets.rows);
    this.#points = rows.points;
    this.#rows = new SparseRows(workspace, offsets);
    this.#centres = new CentreTable(this.#rows, k);
    this.#trials = new CentreTable(this.#rows, TRIALS);
    this.#sums = workspace.matrix(offsets.columns, padded(k));
    this.variance = this.#meanVariance();
    checkNoOverflow(this.variance);
  }

  measureTrials(trials: Int32Array, squares: Matrix): void {
    const rows = this.#rows;
    const table = this.#trials;
    const out = this.workspace.address(squares.data);
    trials.forEach((row, trial) => {
      rows.addTo(row, 1, table.cells, trial);
      table.squares[trial] = rows.squares[row];
    });
    for (let row = 0; row < squares.rows; row++) {
      rows.measure(row, table, out + 8 * TRIALS * row);
    }
    trials.forEach((row, trial) => rows.addTo(row, -1, table.cells, trial));
  }

  start(from: Matrix | Int32Array): void {
    this.#centres.set('data' in from ? from : densePoints(takePoints(this.#points, from)));
  }

  centers(): Matrix {
    return this.#centres.get();
  }

  reassign(first: number, end: number): void {
    const { labels, weights } = this;
    for (let row = first; row < end; row++) {
      const nearest = this.#centres.nearestTo(row);
      if (nearest !== labels[row]) {
        this.#rows.addTo(row, -weights[row], this.#sums, labels[row]);
        this.#rows.addTo(row, weights[row], this.#sums, nearest);
        labels[row] = nearest;
      }
    }
  }

  relabel(row: number, c: number): void {
    this.labels[row] = c;
  }

  squaresTo(row?: number): Float64Array {
    if (row !== undefined) {
      const points = this.#points;
      return assign(points, densePoints(takePoints(points, Int32Array.of(row)))).squares;
    }
    return this.weights.map((_, i) => {
      const squares = this.#centres.distancesFrom(i);
      return squares[leastOf(squares, this.#centres.k)];
    });
  }

  inertia(): number {
    return dot(this.squaresTo(), this.weights);
  }

  sumAfresh(): void {
    this.#sums.data.fill(0);
    this.labels.forEach((c, row) => this.#rows.addTo(row, this.weights[row], this.#sums, c));
  }

  moveCentres(masses: Float64Array): number {
    return this.#centres.moveToMeans(this.#sums, masses);
  }

  /** The mean square of the offsets less the square of their mean, for each column. */
  #meanVariance(): number {
    const { weights } = this;
    const { cells } = this.#trials;
    const total = sum(weights);
    let ofMean = 0;
    weights.forEach((weight, row) => (ofMean += this.#rows.addTo(row, weight / total, cells, 0)));
    cells.data.fill(0);
    return Math.max(0, dot(this.#rows.squares, weights) / total - ofMean) / cells.rows;
  }
}

/** Lends `use` a partition of these rows. */
export async function withSparsePartition<T>(
  rows: WeightedRows<SparsePoints>,
  { k, room, pause }: PartitionSettings,
  use: (partition: Partition) => Promise<T>,
): Promise<T> {
  await pause();
  const offsets = offsetsOf(rows.points);
  const { rows: n, columns: p } = offsets;
  const tables = 2 * CentreTable.size(p, k) + CentreTable.size(p, TRIALS);
  const size = ResidentCsr.size(offsets) + tables + 2 * n + room;
  return withWorkspace(size, async (workspace) => {
    await workspace.warm(size, pause);
    return use(new SparsePartition(workspace, rows, offsets, k));
  });
}
