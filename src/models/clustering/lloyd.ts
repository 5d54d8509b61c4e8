import {
  type Matrix,
  rowBlock,
  rowOf,
  type RowSource,
  shiftedRows,
  takeMatrixRows,
} from '../../numerics/arrays/matrix.js';
import type { Convergence, SolverOptions } from '../../numerics/solvers/solver.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { dot } from '../../numerics/arrays/vector.js';
import { Random, type Seed } from '../../support/random.js';
import { assign, BLOCK_ROWS } from './centres.js';
import { type Cloud, type WeightedRows, withCloud } from './cloud.js';
import { Margins } from './margins.js';

/** The distance kernel is quickest on whole tiles, which are four centres wide. */
function padded(k: number): number {
  return 4 * Math.ceil(k / 4);
}

type Part =
  | ('points' | 'weights' | 'labels' | 'margins' | 'sums' | 'centres')
  | ('block' | 'squares' | 'doubtful' | 'nearest' | 'gaps');

/** Lloyd's iteration. It measures only rows with no margin, and sums only those that move. */
class Lloyd {
  readonly centers: Matrix;
  readonly #cloud: Cloud;
  readonly #sums: Matrix;
  readonly #labels: Int32Array;
  readonly #margins: Margins;
  readonly #masses: Float64Array;
  /** The addresses that the kernels take for each block of rows. */
  readonly #at: Readonly<Record<Part, number>>;

  static size(n: number, p: number, k: number): number {
    return Margins.size(n, p, k) + padded(k) * (2 * p + 1) + BLOCK_ROWS * (p + padded(k) + 2);
  }

  constructor(cloud: Cloud, k: number) {
    const { workspace } = cloud;
    const p = cloud.points.columns;
    this.#cloud = cloud;
    const paddedCentres = workspace.matrix(padded(k), p);
    this.centers = rowBlock(paddedCentres, 0, k);
    this.#sums = workspace.matrix(k, p);
    this.#margins = new Margins(cloud, this.centers);
    this.#labels = this.#margins.labels;
    this.#masses = workspace.vector(k);
    this.#at = {
      points: workspace.address(cloud.points.data),
      weights: workspace.address(cloud.weights),
      labels: workspace.address(this.#labels),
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

  async run(
    start: Matrix,
    { maxIterations, tolerance, pause }: Required<SolverOptions>,
  ): Promise<Convergence> {
    const { points, variance } = this.#cloud;
    this.centers.data.set(start.data);
    this.#margins.reset();
    for (let iterations = 1; ; iterations++) {
      for (let first = 0; first < points.rows; first += BLOCK_ROWS) {
        this.#reassign(first, Math.min(points.rows, first + BLOCK_ROWS));
        if (first % (64 * BLOCK_ROWS) === 0) {
          await pause();
        }
      }
      const hasEmpty = this.#weigh().includes(0);
      if (hasEmpty) {
        this.#fillEmpty();
      }
      if (hasEmpty || iterations === 1) {
        this.#sumAfresh();
      }
      const converged = this.#moveCentres() <= tolerance * variance;
      if (converged || iterations >= maxIterations) {
        return { converged, iterations };
      }
    }
  }

  #reassign(first: number, end: number): void {
    const { kernels } = this.#cloud.workspace;
    const { rows: k, columns: p } = this.centers;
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

  /** Finds the weight of each cluster. */
  #weigh(): Float64Array {
    const { workspace, points } = this.#cloud;
    const masses = workspace.address(this.#masses.fill(0));
    workspace.kernels.weighByLabel(points.rows, this.#at.weights, this.#at.labels, masses);
    return this.#masses;
  }

  /** Gives each empty cluster the row that is farthest from any centre. */
  #fillEmpty(): void {
    const { points, variance } = this.#cloud;
    const { squares } = assign(points, this.centers);
    this.#masses.forEach((mass, c) => {
      const row = mass === 0 ? argMax(squares) : -1;
      // A row that only rounding parts from its centre would move back and forth for ever.
      if (row >= 0 && squares[row] > 1e-24 * variance) {
        this.#labels[row] = c;
        this.#margins.values[row] = 0;
        const toNew = assign(points, rowBlock(points, row, 1)).squares;
        squares.set(squares.map((square, i) => Math.min(square, toNew[i])));
      }
    });
    this.#weigh();
  }

  #sumAfresh(): void {
    const { rows, columns } = this.#cloud.points;
    const { points, weights, labels, sums } = this.#at;
    this.#sums.data.fill(0);
    this.#cloud.workspace.kernels.sumByLabel(rows, columns, points, weights, labels, sums);
  }

  /** Moves each centre to the mean of its rows, and gives the sum of the squared moves. */
  #moveCentres(): number {
    const moves = this.#masses.map((mass, c) => {
      const centre = rowOf(this.centers, c);
      const next = mass > 0 ? rowOf(this.#sums, c).map((total) => total / mass) : centre;
      const step = next.map((value, j) => value - centre[j]);
      centre.set(next);
      return Math.sqrt(dot(step, step));
    });
    this.#margins.follow(moves);
    return dot(moves, moves);
  }
}

/** How to run k-means. With a matrix for `init` there is one start. */
export interface KMeansSettings extends Required<SolverOptions> {
  readonly k: number;
  readonly init: 'kmeans++' | 'random' | Matrix;
  readonly nStarts: number;
  readonly rng: Seed;
}

async function startOf(cloud: Cloud, settings: KMeansSettings, attempt: number): Promise<Matrix> {
  const { k, init, rng, pause } = settings;
  const random = new Random(rng, 'start', attempt);
  if (init === 'random') {
    return takeMatrixRows(cloud.points, random.sample(cloud.points.rows, k));
  }
  return init === 'kmeans++'
    ? cloud.spreadCentres(k, random, pause)
    : shiftedRows(init, cloud.origin, -1);
}

/** The centres of the start that ends with the least sum of squares. */
export function kMeans(
  rows: WeightedRows<RowSource>,
  settings: KMeansSettings,
): Promise<Convergence & { centers: Matrix }> {
  const { points, weights } = rows;
  const nStarts = typeof settings.init === 'string' ? settings.nStarts : 1;
  const room = Lloyd.size(points.rows, points.columns, settings.k);
  return withCloud(rows, room, settings.pause, async (cloud) => {
    await settings.pause();
    const lloyd = new Lloyd(cloud, settings.k);
    await settings.pause();
    const results = [];
    for (let attempt = 0; attempt < nStarts; attempt++) {
      const convergence = await lloyd.run(await startOf(cloud, settings, attempt), settings);
      results.push({ ...convergence, centers: shiftedRows(lloyd.centers, cloud.origin, 1) });
    }
    const scores =
      nStarts > 1
        ? results.map(({ centers }) => -dot(assign(points, centers).squares, weights))
        : [0];
    return results[argMax(scores)];
  });
}

/** The defaults of k-means, for models that use it as a step. */
export const KMEANS_DEFAULTS = {
  init: 'kmeans++',
  nStarts: 1,
  maxIterations: 300,
  tolerance: 1e-4,
} as const;
