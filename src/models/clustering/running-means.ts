// The steps of mini-batch k-means. Each centre stays the mean of all rows that it was ever given.
import { type Matrix, takeMatrixRows } from '../../numerics/arrays/matrix.js';
import { areSparse, type Points } from '../../numerics/neighbours/points.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { ResidentCsr } from '../../numerics/wasm/resident-csr.js';
import { withWorkspace } from '../../numerics/wasm/workspace.js';
import { assign } from './centres.js';
import type { WeightedRows } from './cloud.js';
import { CentreTable, offsetsOf, SparseRows } from './sparse-centres.js';

/** One pass over the rows. */
export interface Pass {
  readonly order: Int32Array;
  /** The weight that each centre has absorbed. The pass adds to it. */
  readonly masses: Float64Array;
}

function absorbDense(
  centers: Matrix,
  masses: Float64Array,
  all: WeightedRows,
  rows: Int32Array,
): void {
  const { columns: p, data } = centers;
  const batch = takeMatrixRows(all.points, rows);
  assign(batch, centers).labels.forEach((c, i) => {
    masses[c] += all.weights[rows[i]];
    const share = all.weights[rows[i]] / masses[c];
    for (let j = 0; j < p; j++) {
      data[c * p + j] += share * (batch.data[i * p + j] - data[c * p + j]);
    }
  });
}

/** Running means of sparse rows. The table holds sums, so a row changes only the cells that it stores. */
class SparseMeans {
  readonly #rows: SparseRows;
  readonly #table: CentreTable;
  readonly #weights: Float64Array;
  /** Sums are kept in units of the total weight, so that their squares cannot overflow. */
  readonly #unit: number;

  constructor(rows: SparseRows, table: CentreTable, weights: Float64Array) {
    this.#rows = rows;
    this.#table = table;
    this.#weights = weights;
    this.#unit = sum(weights);
  }

  /** Makes each centre count for its mass. One with none stays until it is given a row. */
  weigh(masses: Float64Array): void {
    const table = this.#table;
    masses.forEach((mass, c) => {
      if (mass > 0) {
        table.scale(c, (table.factors[c] * mass) / this.#unit);
        table.factors[c] = this.#unit / mass;
      }
    });
  }

  absorb(batch: Int32Array, masses: Float64Array): void {
    const table = this.#table;
    const labels = batch.map((row) => table.nearestTo(row));
    batch.forEach((row, i) => {
      const c = labels[i];
      if (masses[c] === 0) {
        table.scale(c, 0);
      }
      masses[c] += this.#weights[row];
      table.squares[c] += this.#rows.addTo(row, this.#weights[row] / this.#unit, table.cells, c);
      table.factors[c] = this.#unit / masses[c];
    });
  }
}

/** The centres after these passes. `start` is left as it is. */
export async function runningMeans(
  start: Matrix,
  { points, weights }: WeightedRows<Points>,
  passes: Iterable<Pass>,
  { batchSize, pause }: { readonly batchSize: number; readonly pause: Pause },
): Promise<Matrix> {
  const inBatches = async (
    order: Int32Array,
    absorb: (rows: Int32Array) => void,
  ): Promise<void> => {
    for (let first = 0; first < order.length; first += batchSize) {
      absorb(order.subarray(first, first + batchSize));
      await pause();
    }
  };
  if (!areSparse(points)) {
    const centers = { ...start, data: start.data.slice() };
    for (const { order, masses } of passes) {
      await inBatches(order, (rows) => absorbDense(centers, masses, { points, weights }, rows));
    }
    return centers;
  }
  const offsets = offsetsOf(points);
  const size = ResidentCsr.size(offsets) + CentreTable.size(start.columns, start.rows);
  return withWorkspace(size, async (workspace) => {
    await workspace.warm(size, pause);
    const rows = new SparseRows(workspace, offsets);
    const table = new CentreTable(rows, start.rows);
    const means = new SparseMeans(rows, table, weights);
    table.set(start);
    for (const { order, masses } of passes) {
      means.weigh(masses);
      await inBatches(order, (batch) => means.absorb(batch, masses));
    }
    return table.get();
  });
}
