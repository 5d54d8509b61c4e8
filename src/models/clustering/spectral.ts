import type { FitContext } from '../../core/context.js';
import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { kernelMatrix } from '../../numerics/neighbours/kernel-functions.js';
import { checkQuadraticRows } from '../../numerics/arrays/limits.js';
import { type Matrix, matrix, rowOf, rowsOf, transpose } from '../../numerics/arrays/matrix.js';
import { nearestNeighboursAsync } from '../../numerics/neighbours/neighbours.js';
import type { Points } from '../../numerics/neighbours/points.js';
import { multiply } from '../../numerics/linear-algebra/products.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { type SymmetricOperator, topEigenpairs } from '../../numerics/linear-algebra/top-eigen.js';
import { weighted } from '../../numerics/arrays/vector.js';
import type { Seed } from '../../support/random.js';
import { GAMMA, gammaFor } from '../shared/gamma.js';
import { assign, warnOfEmpty } from './centres.js';
import { weightedRows } from './cloud.js';
import {
  checkClusterCount,
  CLUSTER_COUNT,
  CLUSTERING_TAG,
  clusterSizes,
  renumbered,
} from './clusterer.js';
import { DisjointSets } from './disjoint-sets.js';
import { examplePoints, type Examples, labelByExample, WITH_EXAMPLES } from './examples.js';
import { kMeans, KMEANS_DEFAULTS } from './lloyd.js';

const NAME = 'SpectralClustering';
const MAX_DENSE_ROWS = 5000;

/** Affinities of 1 between mutual neighbours, and of ½ where only one row counts the other. */
async function neighbourGraph(
  points: Points,
  model: { k: number; nNeighbors: number },
  context: FitContext,
): Promise<SymmetricOperator> {
  const options = { excludeSelf: true, pause: () => context.pause() };
  const { k, indices } = await nearestNeighboursAsync(points, points, model.nNeighbors, options);
  const sets = new DisjointSets(points.rows);
  indices.forEach((other, at) => sets.join(Math.floor(at / k), other));
  const pieces = new Set(sets.groups()).size;
  if (pieces > model.k) {
    context.warn(
      `${NAME}: the graph falls into ${pieces} pieces, so which of them share a cluster is ` +
        `arbitrary. Raise nNeighbors or k.`,
    );
  }
  return (vectors, out) => {
    out.data.fill(0);
    rowsOf(vectors).forEach((x, c) => {
      const y = rowOf(out, c);
      for (let i = 0; i < x.length; i++) {
        for (let at = i * k; at < (i + 1) * k; at++) {
          y[i] += x[indices[at]] / 2;
          y[indices[at]] += x[i] / 2;
        }
      }
    });
  };
}

function denseGraph(points: Points, gamma: number): SymmetricOperator {
  const affinities = kernelMatrix({ kind: 'rbf', gamma, degree: 1, coef0: 0 }, points, points);
  rowsOf(affinities).forEach((row, i) => {
    row[i] = 0;
    // A row that is out of all reach is a piece of its own, and needs a degree to divide by.
    row[i] = Number(row.every((value) => value < 1e-100));
  });
  return (vectors, out) =>
    out.data.set(transpose(multiply(affinities, vectors, { transposeB: true })).data);
}

/** The leading eigenvectors of the random walk on a graph, with one row for each node. */
async function embed(
  graph: SymmetricOperator,
  n: number,
  { k, rng }: { k: number; rng: Seed },
  context: FitContext,
): Promise<Convergence & { embedding: Matrix; eigenvalues: Float64Array }> {
  const degrees = matrix(1, n);
  graph(matrix(1, n, new Float64Array(n).fill(1)), degrees);
  const factors = degrees.data.map((degree) => (degree || 1) ** -0.5);
  const rescale = (vectors: Matrix): Matrix => {
    rowsOf(vectors).forEach((row) => row.set(weighted(row, factors)));
    return vectors;
  };
  const normalized: SymmetricOperator = (vectors, out) => {
    graph(rescale({ ...vectors, data: vectors.data.slice() }), out);
    rescale(out);
  };
  const options = { rng, tolerance: 1e-7, maxIterations: 1000, pause: () => context.pause() };
  const { values, vectors, ...convergence } = await topEigenpairs(normalized, n, k, options);
  const eigenvalues = values.map((value) => 1 - value);
  return { ...convergence, embedding: transpose(rescale(vectors)), eigenvalues };
}

/** Spectral clustering. */
export const SpectralClustering = defineModel({
  ...WITH_EXAMPLES,
  name: NAME,
  doc:
    'Cuts a graph of similar rows into k well-connected parts, of any shape. It runs k-means on ' +
    'eigenvectors of the normalised Laplacian. predict gives the cluster of the nearest training ' +
    "row. Affinity 'rbf' keeps a number for each pair of rows, and takes at most 5,000 rows.",
  tags: [CLUSTERING_TAG, 'graph', 'normalised cut'],
  params: {
    k: CLUSTER_COUNT,
    affinity: param.choice({
      values: ['neighbors', 'rbf'],
      default: 'neighbors',
      doc: 'Whether rows are linked to their nearest neighbours, or all by exp(−gamma · distance²).',
    }),
    nNeighbors: param.integer({
      default: 10,
      min: 1,
      tune: { lower: 5, upper: 30 },
      doc: "The other rows that each row is linked to, with affinity 'neighbors'.",
    }),
    gamma: GAMMA,
    nStarts: param.integer({ default: 10, min: 1, doc: 'The number of starts of k-means.' }),
    rng: param.seed(),
  },
  async fit(model, { X }, context) {
    const isDense = model.affinity === 'rbf';
    if (isDense) {
      checkQuadraticRows(
        `${NAME} with affinity 'rbf'`,
        X.nRows,
        MAX_DENSE_ROWS,
        "affinity 'neighbors'",
      );
    }
    checkClusterCount(NAME, model.k, X.nRows);
    const pause = (): Promise<void> | undefined => context.pause();
    const points = examplePoints(X, 'euclidean');
    const graph = isDense
      ? denseGraph(points, gammaFor(model.gamma, X))
      : await neighbourGraph(points, model, context);
    const { embedding, ...spectrum } = await embed(graph, X.nRows, model, context);
    warnUnlessConverged(NAME, spectrum, context, 'Raise nNeighbors, or lower gamma.');
    const { centers } = await kMeans(weightedRows(embedding), {
      ...KMEANS_DEFAULTS,
      ...model,
      pause,
    });
    const found: Examples = {
      points,
      labels: assign(embedding, centers).labels,
      nClusters: model.k,
      metric: 'euclidean',
      reach: null,
    };
    // Equal rows can have different neighbours, but predict could not tell them apart.
    const { labels } = renumbered(await labelByExample(found, points, pause));
    const sizes = clusterSizes(labels, model.k);
    warnOfEmpty(NAME, sizes, context);
    const fitted: Examples = { ...found, labels };
    return { fitted, report: { labels: labels.slice(), sizes, ...spectrum } };
  },
});
/** An instance of {@link SpectralClustering}. */
export type SpectralClustering = InstanceType<typeof SpectralClustering>;
