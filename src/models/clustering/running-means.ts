// The steps of mini-batch k-means. Each centre stays the mean of all rows that it was ever given.
import { type Matrix, takeMatrixRows } from '../../numerics/arrays/matrix.js';
import { areSparse, type Points } from '../../numerics/neighbours/points.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { assign } from './centres.js';
import type { WeightedRows } from './cloud.js';
import { withSparsePartition } from './sparse-partition.js';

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
  const settings = { k: start.rows, room: 0, pause };
  return withSparsePartition({ points, weights }, settings, async (partition) => {
    partition.start(start);
    for (const { order, masses } of passes) {
      partition.weighCentres(masses);
      await inBatches(order, (rows) => partition.absorb(rows, masses));
    }
    return partition.centers();
  });
}
