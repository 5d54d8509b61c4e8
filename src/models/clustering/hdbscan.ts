import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { nearestNeighboursAsync } from '../../numerics/neighbours/neighbours.js';
import { METRIC_PARAM } from '../shared/neighbour-options.js';
import { CLUSTERING_TAG, clusterSizes, NOISE, renumbered } from './clusterer.js';
import { chooseClusters, condense } from './condensed-tree.js';
import { spanningTree, toDendrogram } from './dendrogram.js';
import { examplePoints, type Examples, WITH_EXAMPLES } from './examples.js';

/** Density-based clustering over all radii. */
export const HDBSCAN = defineModel({
  ...WITH_EXAMPLES,
  name: 'HDBSCAN',
  doc:
    'Finds clusters of any shape and of differing densities, and labels the rest −1, for noise. It ' +
    'keeps the clusters that last longest as the radius of DBSCAN shrinks; the whole data never ' +
    'counts as one. predict gives the label of the nearest training row, or −1 beyond the radius ' +
    "at which that row's cluster merges with another. Time is quadratic in the rows.",
  tags: [CLUSTERING_TAG, 'density', 'noise', 'dendrogram'],
  params: {
    minClusterSize: param.integer({
      default: 5,
      min: 2,
      tune: { lower: 3, upper: 50, scale: 'log' },
      doc: 'The fewest rows that make a cluster.',
    }),
    minSamples: param.integer({
      default: null,
      min: 1,
      doc: 'The rows round a row, itself included, that measure its density. With null, minClusterSize.',
    }),
    selection: param.choice({
      values: ['stability', 'leaf'],
      default: 'stability',
      doc: 'Whether to keep the most stable clusters (excess of mass), or the smallest.',
    }),
    metric: METRIC_PARAM,
  },
  async fit({ minClusterSize, minSamples, selection, metric }, { X }, context) {
    const points = examplePoints(X, metric);
    const options = { metric, pause: () => context.pause() };
    const { k, distances } = await nearestNeighboursAsync(
      points,
      points,
      minSamples ?? minClusterSize,
      options,
    );
    const cores = new Float64Array(points.rows).map((_, row) => distances[row * k + k - 1]);
    const dendrogram = toDendrogram(await spanningTree(points, metric, cores, options.pause));
    const tree = condense(dendrogram, minClusterSize);
    const chosen = chooseClusters(tree, selection);
    const owners = tree.homes.map((home) => chosen[home]);
    const { labels, nClusters } = renumbered(owners);
    const reach = new Float64Array(nClusters);
    const strengths = new Float64Array(points.rows);
    owners.forEach((owner, row) => {
      if (owner !== NOISE) {
        const { birth, death } = tree.candidates[owner];
        reach[labels[row]] = birth;
        strengths[row] = tree.exits[row] <= death ? 1 : death / tree.exits[row];
      }
    });
    if (nClusters === 0) {
      context.warn('HDBSCAN found only noise. Lower minClusterSize or minSamples.');
    }
    const fitted: Examples = { points, labels, nClusters, metric, reach };
    const sizes = clusterSizes(labels, nClusters);
    return { fitted, report: { labels: labels.slice(), sizes, strengths, dendrogram } };
  },
});
/** An instance of {@link HDBSCAN}. */
export type HDBSCAN = InstanceType<typeof HDBSCAN>;
