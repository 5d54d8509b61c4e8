import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Rule } from '../../core/param.js';
import { aNumber, either, listOf } from '../../core/rules.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import type { TrainingData } from '../../data/training-data.js';
import { matrix, type Matrix } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import { type Points, takePoints } from '../../numerics/neighbours/points.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { invalidOption } from '../../support/options.js';
import { Random, type Seed } from '../../support/random.js';
import {
  assign,
  type Centres,
  type ClusterRows,
  clusterRowsOf,
  sparseClusterRows,
  warnOfEmpty,
  WITH_CENTRES,
} from './centres.js';
import { weightedRows, type WeightedRows } from './cloud.js';
import {
  checkClusterCount,
  CLUSTER_COUNT,
  CLUSTERING_TAG,
  clusterSizes,
  labelsOfAllRows,
} from './clusterer.js';
import { kMeans, KMEANS_DEFAULTS, type KMeansSettings } from './lloyd.js';
import { type Pass, runningMeans } from './running-means.js';
import { rowSampler } from './seeding.js';

type Method = 'kmeans++' | 'random';

const aMethod: Rule<Method> = {
  type: "'kmeans++' or 'random'",
  accepts: (value): value is Method => value === 'kmeans++' || value === 'random',
};

const INIT = param.of(either(aMethod, listOf(listOf(aNumber, 1), 1)), {
  default: 'kmeans++',
  doc: 'How the first centres are chosen, or the centres themselves.',
});

function readInit(
  name: string,
  { init, k }: { init: typeof INIT.default; k: number },
  p: number,
): KMeansSettings['init'] {
  if (typeof init === 'string') {
    return init;
  }
  if (init.length !== k || init.some((centre) => centre.length !== p)) {
    throw invalidOption(name, 'init', `k = ${k} centres of ${p} numbers each`, init);
  }
  return matrix(k, p, Float64Array.from(init.flat()));
}

interface Summary {
  readonly labels: Int32Array;
  readonly sizes: Float64Array;
  /** The weighted sum of squared distances to the nearest centre. */
  readonly inertia: number;
}

function summarize(points: ClusterRows, centers: Matrix, weights?: Float64Array): Summary {
  const { labels, squares } = assign(points, centers);
  const inertia = weights ? dot(squares, weights) : sum(squares);
  return { labels, sizes: clusterSizes(labels, centers.rows, weights), inertia };
}

async function reportOn(
  facts: TrainingData,
  points: ClusterRows,
  centers: Matrix,
): Promise<Summary> {
  const summary = summarize(points, centers, facts.weights);
  const labels = await labelsOfAllRows(
    facts,
    summary.labels,
    (all) => assign(clusterRowsOf(all), centers).labels,
  );
  return { ...summary, labels };
}

/** K-means clustering. */
export const KMeans = defineModel({
  ...WITH_CENTRES,
  name: 'KMeans',
  doc:
    'Finds k centres that minimise the squared distances from rows to their nearest centre. ' +
    'predict gives the nearest centre, and transform the distance to each.',
  tags: [CLUSTERING_TAG, 'centroids'],
  supportsWeights: true,
  params: {
    k: CLUSTER_COUNT,
    init: INIT,
    nStarts: param.integer({
      default: KMEANS_DEFAULTS.nStarts,
      min: 1,
      doc: 'The number of random starts, of which the best is kept.',
    }),
    maxIterations: param.integer({
      default: KMEANS_DEFAULTS.maxIterations,
      min: 1,
      doc: 'The most steps of one start.',
    }),
    tolerance: param.number({
      default: KMEANS_DEFAULTS.tolerance,
      min: 0,
      doc: "Stops when the centres' squared moves add up to this share of the mean column variance.",
    }),
    rng: param.seed(),
  },
  async fit(model, data, context) {
    const { X, weights } = data;
    const points = clusterRowsOf(X);
    const rows = weightedRows(points, weights);
    checkClusterCount('KMeans', model.k, rows.points.rows);
    const init = readInit('KMeans', model, points.columns);
    const { centers, ...convergence } = await kMeans(rows, {
      ...model,
      init,
      pause: () => context.pause(),
    });
    await context.pause();
    const summary = await reportOn(data, points, centers);
    warnUnlessConverged('KMeans', convergence, context);
    warnOfEmpty('KMeans', summary.sizes, context);
    const fitted: Centres = { names: X.names, centers };
    return { fitted, report: { ...summary, ...convergence } };
  },
});
/** An instance of {@link KMeans}. */
export type KMeans = InstanceType<typeof KMeans>;

/** Centres that are running means, with the weight that each has absorbed. */
interface RunningCentres extends Centres {
  readonly masses: Float64Array;
}

/** Shuffled passes, each of which starts the centres with these masses. */
function* epochsOf(count: number, rows: number, masses: Float64Array, rng: Seed): Generator<Pass> {
  for (let epoch = 0; epoch < count; epoch++) {
    yield { order: new Random(rng, 'epoch', epoch).permutation(rows), masses: masses.slice() };
  }
}

/** The rows themselves if they are few, or else `count` drawn by weight. */
function sampleOf(rows: WeightedRows<Points>, count: number, random: Random): WeightedRows<Points> {
  if (rows.points.rows <= count) {
    return rows;
  }
  const draw = rowSampler(random, rows.weights);
  return weightedRows(takePoints(rows.points, new Int32Array(count).map(draw)));
}

/** K-means by small batches, for data that is large or arrives in parts. */
export const MiniBatchKMeans = defineModel({
  ...WITH_CENTRES,
  name: 'MiniBatchKMeans',
  doc:
    'K-means that learns from small batches, for data that is large or arrives in parts. It starts ' +
    'from k-means on a sample of three batches, and then keeps each centre a running mean. ingest ' +
    'makes one pass over further rows, and the report is then of those rows.',
  tags: [CLUSTERING_TAG, 'centroids', 'incremental'],
  supportsWeights: true,
  params: {
    k: CLUSTER_COUNT,
    init: INIT,
    nStarts: param.integer({ default: 3, min: 1, doc: 'The number of starts on the sample.' }),
    batchSize: param.integer({
      default: 1024,
      min: 1,
      doc: 'The rows that are assigned at a time.',
    }),
    epochs: param.integer({
      default: 5,
      min: 1,
      doc: 'The number of shuffled passes that fit makes.',
    }),
    rng: param.seed(),
  },
  async fit(model, data, context) {
    const { X, weights } = data;
    const { k, batchSize, epochs, rng } = model;
    const points = sparseClusterRows(X) ?? featureMatrix(X);
    const rows = weightedRows(points, weights);
    checkClusterCount('MiniBatchKMeans', k, rows.points.rows);
    const sample = sampleOf(rows, Math.max(3 * batchSize, 30 * k), new Random(rng, 'sample'));
    const init = readInit('MiniBatchKMeans', model, points.columns);
    const pause = (): Promise<void> | undefined => context.pause();
    const start = await kMeans(sample, { ...KMEANS_DEFAULTS, ...model, init, pause });
    // An epoch starts with the centres worth one sample, so that early assignments are soon forgotten.
    const worth =
      (sum(rows.weights) / sum(sample.weights)) * (sample.points.rows / rows.points.rows);
    const head = summarize(sample.points, start.centers, sample.weights).sizes.map(
      (size) => size * worth,
    );
    const passes = epochsOf(epochs, points.rows, head, rng);
    const centers = await runningMeans(start.centers, rows, passes, { batchSize, pause });
    const report = await reportOn(data, points, centers);
    warnOfEmpty('MiniBatchKMeans', report.sizes, context);
    const fitted: RunningCentres = { names: X.names, centers, masses: report.sizes.slice() };
    return { fitted, report };
  },
  ingestOptions: ['batchSize', 'epochs', 'rng'],
  async ingest({ batchSize, rng }, data, previous, context) {
    const { X, weights } = data;
    const before = previous.fitted as RunningCentres;
    const points = sparseClusterRows(X) ?? featureMatrix(X);
    const masses = before.masses.slice();
    const order = new Random(rng, 'ingest').permutation(points.rows);
    const centers = await runningMeans(
      before.centers,
      weightedRows(points, weights),
      [{ order, masses }],
      {
        batchSize,
        pause: () => context.pause(),
      },
    );
    const fitted: RunningCentres = { names: before.names, centers, masses };
    return { fitted, report: await reportOn(data, points, centers) };
  },
});
/** An instance of {@link MiniBatchKMeans}. */
export type MiniBatchKMeans = InstanceType<typeof MiniBatchKMeans>;
