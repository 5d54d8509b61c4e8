// Lloyd's iteration for k-means, on dense or sparse rows.
import type { Matrix } from '../../numerics/arrays/matrix.js';
import { areSparse } from '../../numerics/neighbours/points.js';
import type { Convergence, SolverOptions } from '../../numerics/solvers/solver.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { Random, type Seed } from '../../support/random.js';
import { BLOCK_ROWS, type ClusterRows } from './centres.js';
import type { WeightedRows } from './cloud.js';
import { withDensePartition } from './dense-partition.js';
import type { Partition } from './partition.js';
import { Seeding } from './seeding.js';
import { withSparsePartition } from './sparse-partition.js';

/** How to run k-means. With a matrix for `init` there is one start. */
export interface KMeansSettings extends Required<SolverOptions> {
  readonly k: number;
  readonly init: 'kmeans++' | 'random' | Matrix;
  readonly nStarts: number;
  readonly rng: Seed;
}

/** Writes the weight of each cluster to `masses`, in the workspace. */
function weigh({ workspace, weights, labels }: Partition, masses: Float64Array): Float64Array {
  const [from, by, to] = [weights, labels, masses.fill(0)].map((array) => workspace.address(array));
  workspace.kernels.weighByLabel(labels.length, from, by, to);
  return masses;
}

/** Gives each empty cluster the row that is farthest from any centre. */
function fillEmpty(partition: Partition, masses: Float64Array): void {
  const squares = partition.squaresTo();
  masses.forEach((mass, c) => {
    const row = mass === 0 ? argMax(squares) : -1;
    // A row that only rounding parts from its centre would move back and forth for ever.
    if (row >= 0 && squares[row] > 1e-24 * partition.variance) {
      partition.relabel(row, c);
      const toNew = partition.squaresTo(row);
      squares.set(squares.map((square, i) => Math.min(square, toNew[i])));
    }
  });
  weigh(partition, masses);
}

async function iterate(
  partition: Partition,
  masses: Float64Array,
  { maxIterations, tolerance, pause }: KMeansSettings,
): Promise<Convergence> {
  const n = partition.labels.length;
  for (let iterations = 1; ; iterations++) {
    for (let first = 0; first < n; first += BLOCK_ROWS) {
      partition.reassign(first, Math.min(n, first + BLOCK_ROWS));
      if (first % (16 * BLOCK_ROWS) === 0) {
        await pause();
      }
    }
    const hasEmpty = weigh(partition, masses).includes(0);
    if (hasEmpty) {
      fillEmpty(partition, masses);
    }
    if (hasEmpty || iterations === 1) {
      partition.sumAfresh();
    }
    const converged = partition.moveCentres(masses) <= tolerance * partition.variance;
    if (converged || iterations >= maxIterations) {
      return { converged, iterations };
    }
  }
}

/** The centres of the start that ends with the least sum of squares. */
export function kMeans(
  { points, weights }: WeightedRows<ClusterRows>,
  settings: KMeansSettings,
): Promise<Convergence & { centers: Matrix }> {
  const { k, init, rng, pause } = settings;
  const nStarts = typeof init === 'string' ? settings.nStarts : 1;
  const bestStart = async (partition: Partition): Promise<Convergence & { centers: Matrix }> => {
    const seeding = new Seeding(partition);
    const masses = partition.workspace.vector(k);
    const results = [];
    const scores = [];
    for (let attempt = 0; attempt < nStarts; attempt++) {
      await pause();
      const random = new Random(rng, 'start', attempt);
      const start = init === 'kmeans++' ? await seeding.choose(k, random, pause) : init;
      partition.start(start === 'random' ? random.sample(points.rows, k) : start);
      const convergence = await iterate(partition, masses, settings);
      results.push({ ...convergence, centers: partition.centers() });
      scores.push(nStarts > 1 ? -partition.inertia() : 0);
    }
    return results[argMax(scores)];
  };
  const layout = { k, room: Seeding.size(points.rows) + k, pause };
  return areSparse(points)
    ? withSparsePartition({ points, weights }, layout, bestStart)
    : withDensePartition({ points, weights }, layout, bestStart);
}

/** The defaults of k-means, for models that use it as a step. */
export const KMEANS_DEFAULTS = {
  init: 'kmeans++',
  nStarts: 1,
  maxIterations: 300,
  tolerance: 1e-4,
} as const;
