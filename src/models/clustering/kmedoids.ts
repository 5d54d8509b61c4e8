import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { givenNumbers } from '../../data/rows/row-facts.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import { matrix, type Matrix, rowOf, takeMatrixRows } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import { nearestNeighbours } from '../../numerics/neighbours/neighbours.js';
import type { Convergence, Pause } from '../../numerics/solvers/solver.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { Random } from '../../support/random.js';
import { METRIC_PARAM } from '../shared/neighbour-options.js';
import { type Centres, distanceTable, warnOfEmpty, WITH_CENTRES } from './centres.js';
import { weightedRows, type WeightedRows } from './cloud.js';
import {
  asClusters,
  checkClusterCount,
  CLUSTER_COUNT,
  CLUSTERING_TAG,
  clusterSizes,
  labelsOfAllRows,
} from './clusterer.js';
import { pairwiseDistances, type PointSet, withPointSet } from './point-set.js';
import { rowSampler } from './seeding.js';

/** A gain below this share of the cost may be rounding, on which swaps could go on for ever. */
const MIN_GAIN = 1e-12;

/** Medoids, with each row's two nearest, from which one pass prices a candidate in every place. */
class Medoids {
  readonly rows: Int32Array;
  cost = 0;
  readonly #data: WeightedRows;
  readonly #set: PointSet;
  readonly #distances: Matrix;
  readonly #labels: Int32Array;
  readonly #first: Float64Array;
  readonly #second: Float64Array;

  /** Draws each medoid with chances in proportion to the distance from the earlier ones. */
  constructor(data: WeightedRows, set: PointSet, k: number, random: Random) {
    const n = data.points.rows;
    this.rows = new Int32Array(k);
    this.#data = data;
    this.#set = set;
    this.#distances = matrix(k, n);
    this.#labels = new Int32Array(n);
    this.#first = new Float64Array(n).fill(Infinity);
    this.#second = new Float64Array(n).fill(Infinity);
    for (let c = 0; c < k; c++) {
      this.#place(c, rowSampler(random, data.weights, c > 0 ? this.#first : undefined)());
      this.#rank(c);
    }
    this.cost = dot(this.#first, data.weights);
  }

  /** Swaps eagerly, until every row has been tried in vain. */
  async improve(maxIterations: number, pause: Pause): Promise<Convergence> {
    const n = this.#labels.length;
    let tried = 0;
    let inVain = 0;
    for (; inVain < n && tried < maxIterations * n; tried++) {
      inVain = this.#trySwap(tried % n) ? 1 : inVain + 1;
      await pause();
    }
    return { converged: inVain >= n, iterations: Math.ceil(tried / n) };
  }

  #trySwap(candidate: number): boolean {
    const { points, weights } = this.#data;
    const distances = this.#set.distancesFrom(rowOf(points, candidate), points.rows);
    const [first, second, labels] = [this.#first, this.#second, this.#labels];
    const ofRemoving = new Float64Array(this.rows.length);
    let ofAdding = 0;
    for (let i = 0; i < distances.length; i++) {
      if (distances[i] < first[i]) {
        ofAdding += weights[i] * (first[i] - distances[i]);
      } else {
        ofRemoving[labels[i]] += weights[i] * (first[i] - Math.min(distances[i], second[i]));
      }
    }
    const best = argMax(ofRemoving);
    if (!(ofAdding + ofRemoving[best] > MIN_GAIN * this.cost)) {
      return false;
    }
    this.#place(best, candidate);
    first.fill(Infinity);
    second.fill(Infinity);
    this.rows.forEach((_, c) => this.#rank(c));
    this.cost = dot(first, weights);
    return true;
  }

  #place(c: number, row: number): void {
    const { points } = this.#data;
    this.rows[c] = row;
    rowOf(this.#distances, c).set(this.#set.distancesFrom(rowOf(points, row), points.rows));
  }

  #rank(c: number): void {
    const distances = rowOf(this.#distances, c);
    for (let i = 0; i < distances.length; i++) {
      this.#second[i] = Math.min(this.#second[i], Math.max(this.#first[i], distances[i]));
      if (distances[i] < this.#first[i]) {
        this.#first[i] = distances[i];
        this.#labels[i] = c;
      }
    }
  }
}

/** K-medoids clustering. */
export const KMedoids = defineModel({
  ...WITH_CENTRES,
  name: 'KMedoids',
  doc:
    'Picks k training rows as centres, to minimise the distances from rows to their nearest centre. ' +
    'Outliers sway it less than KMeans. It swaps until no single swap helps (FasterPAM), in time ' +
    'quadratic in the rows. predict gives the nearest centre, and transform the distance to each.',
  tags: [CLUSTERING_TAG, 'medoids', 'pam'],
  supportsWeights: true,
  params: {
    k: CLUSTER_COUNT,
    metric: METRIC_PARAM,
    nStarts: param.integer({
      default: 1,
      min: 1,
      doc: 'The number of random starts, of which the best is kept.',
    }),
    maxIterations: param.integer({
      default: 100,
      min: 1,
      doc: 'The most passes over the rows in one start.',
    }),
    rng: param.seed(),
  },
  async fit({ k, metric, nStarts, maxIterations, rng }, facts, context) {
    const { X, weights } = facts;
    const points = featureMatrix(X);
    const data = weightedRows(points, weights);
    checkClusterCount('KMedoids', k, data.points.rows);
    const { rows, ...best } = await withPointSet(data.points, metric, async (set) => {
      const results = [];
      for (let attempt = 0; attempt < nStarts; attempt++) {
        const medoids = new Medoids(data, set, k, new Random(rng, 'start', attempt));
        const convergence = await medoids.improve(maxIterations, () => context.pause());
        results.push({ rows: medoids.rows, cost: medoids.cost, ...convergence });
      }
      return results[argMax(results.map(({ cost }) => -cost))];
    });
    const fitted: Centres = { names: X.names, centers: takeMatrixRows(points, rows.sort()) };
    const label = (some: Matrix): Int32Array =>
      nearestNeighbours(fitted.centers, some, 1, { metric }).indices;
    const own = label(points);
    const sizes = clusterSizes(own, k, weights);
    const labels = await labelsOfAllRows(facts, own, (all) => label(featureMatrix(all)));
    const centerRows = givenNumbers(facts, rows).slice();
    warnUnlessConverged('KMedoids', best, context, 'Raise maxIterations.');
    warnOfEmpty('KMedoids', sizes, context);
    return { fitted, report: { labels, sizes, centerRows, ...best } };
  },
  predict: ({ centers }: Centres, X, { model: { metric } }) =>
    asClusters(nearestNeighbours(centers, featureMatrix(X), 1, { metric }).indices, centers.rows),
  transform: ({ centers }: Centres, X, { model }) =>
    distanceTable(pairwiseDistances(featureMatrix(X), centers, model.metric)),
});
/** An instance of {@link KMedoids}. */
export type KMedoids = InstanceType<typeof KMedoids>;
