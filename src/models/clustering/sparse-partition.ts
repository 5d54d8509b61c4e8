import type { Matrix } from '../../numerics/arrays/matrix.js';
import { densePoints, type SparsePoints, takePoints } from '../../numerics/neighbours/points.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { withWorkspace, type Workspace } from '../../numerics/wasm/workspace.js';
import { assign, checkNoOverflow } from './centres.js';
import type { WeightedRows } from './cloud.js';
import { padded, type Partition, type PartitionSettings } from './partition.js';
import { TRIALS } from './seeding.js';
import { CentreTable, type Offsets, offsetsOf, SparseRows } from './sparse-centres.js';

/**
 * Sparse rows, each in a cluster. It measures every row in every step: rows of many columns lie
 * almost equally far from all centres, so bounds would spare few of them.
 */
export class SparsePartition implements Partition {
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
    this.variance = offsets.variance;
    this.labels = workspace.integers(offsets.rows);
    this.#points = rows.points;
    this.#rows = new SparseRows(workspace, offsets);
    this.#centres = new CentreTable(this.#rows, k);
    this.#trials = new CentreTable(this.#rows, TRIALS);
    this.#sums = workspace.matrix(offsets.columns, padded(k));
    checkNoOverflow(sum(this.#rows.squares));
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
    const points = this.#points;
    const centers =
      row === undefined ? this.centers() : densePoints(takePoints(points, Int32Array.of(row)));
    return assign(points, centers).squares;
  }

  sumAfresh(): void {
    this.#sums.data.fill(0);
    this.labels.forEach((c, row) => this.#rows.addTo(row, this.weights[row], this.#sums, c));
  }

  moveCentres(masses: Float64Array): number {
    return this.#centres.moveToMeans(this.#sums, masses);
  }

  /** Starts running means, in which each centre counts for its mass. */
  weighCentres(masses: Float64Array): void {
    const { rows: p, columns: width, data: cells } = this.#centres.cells;
    const sums = this.#sums.data;
    for (let j = 0; j < p; j++) {
      for (let c = 0; c < masses.length; c++) {
        sums[j * width + c] = masses[c] * cells[j * width + c];
      }
    }
  }

  /** Takes each of these rows into the running mean of its nearest centre, and into its mass. */
  absorb(batch: Int32Array, masses: Float64Array): void {
    for (const row of batch) {
      const c = this.#centres.nearestTo(row);
      masses[c] += this.weights[row];
      this.#rows.addTo(row, this.weights[row], this.#sums, c);
    }
    this.moveCentres(masses);
  }
}

/** Lends `use` a partition of these rows. */
export async function withSparsePartition<T>(
  rows: WeightedRows<SparsePoints>,
  { k, room, pause }: PartitionSettings,
  use: (partition: SparsePartition) => Promise<T>,
): Promise<T> {
  await pause();
  const offsets = offsetsOf(rows.points, rows.weights);
  const { rows: n, columns: p } = offsets;
  const tables = 2 * CentreTable.size(p, k) + CentreTable.size(p, TRIALS);
  const size = SparseRows.size(offsets) + tables + 2 * n + room;
  return withWorkspace(size, async (workspace) => {
    await workspace.warm(size, pause);
    return use(new SparsePartition(workspace, rows, offsets, k));
  });
}
