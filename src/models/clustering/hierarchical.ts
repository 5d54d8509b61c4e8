import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import { checkQuadraticRows } from '../../numerics/arrays/limits.js';
import { warnOfEmpty } from './centres.js';
import {
  checkClusterCount,
  CLUSTER_COUNT,
  CLUSTERING_TAG,
  clusterSizes,
  renumbered,
} from './clusterer.js';
import { cutAfter, toDendrogram } from './dendrogram.js';
import { type Examples, WITH_EXAMPLES } from './examples.js';
import { agglomerate, LINKAGES } from './linkage.js';
import { METRIC } from './point-set.js';

const NAME = 'HierarchicalClustering';
const MAX_STORED_ROWS = 10_000;

/** Agglomerative clustering. */
export const HierarchicalClustering = defineModel({
  ...WITH_EXAMPLES,
  name: NAME,
  doc:
    'Merges the two nearest clusters again and again, and cuts the resulting tree. predict gives ' +
    'the cluster of the nearest training row. Time is quadratic in the rows. Complete and average ' +
    'linkage keep a distance for each pair, and take at most 10,000 rows.',
  tags: [CLUSTERING_TAG, 'agglomerative', 'dendrogram'],
  params: {
    k: CLUSTER_COUNT,
    height: param.number({
      default: null,
      min: 0,
      doc: 'If given, all merges up to this height are made, and k is not used.',
    }),
    linkage: param.choice({
      values: LINKAGES,
      default: 'ward',
      tune: { values: LINKAGES },
      doc: 'The distance between clusters: by the rise in variance, or their least, greatest or mean distance.',
    }),
    metric: METRIC,
  },
  validate: ({ linkage, metric }) =>
    linkage === 'ward' && metric !== 'euclidean'
      ? "linkage 'ward' needs metric 'euclidean'. Change one of them"
      : undefined,
  async fit({ k, height, linkage, metric }, { X }, context) {
    if (linkage === 'complete' || linkage === 'average') {
      checkQuadraticRows(
        `${NAME} with ${linkage} linkage`,
        X.nRows,
        MAX_STORED_ROWS,
        "linkage 'ward' or 'single'",
      );
    }
    checkClusterCount(NAME, height === null ? k : 1, X.nRows);
    const points = featureMatrix(X);
    const dendrogram = toDendrogram(
      await agglomerate(points, linkage, metric, () => context.pause()),
    );
    // Equal rows always merge, since predict could not tell them apart.
    const low = dendrogram.heights.filter((value) => value <= (height ?? 0)).length;
    const count = height === null ? Math.max(low, X.nRows - k) : low;
    const { labels, nClusters } = renumbered(cutAfter(dendrogram, count));
    warnOfEmpty(NAME, clusterSizes(labels, height === null ? k : nClusters), context);
    const fitted: Examples = { points, labels, nClusters, metric, reach: null };
    const sizes = clusterSizes(labels, nClusters);
    return { fitted, report: { labels: labels.slice(), sizes, dendrogram } };
  },
});
/** An instance of {@link HierarchicalClustering}. */
export type HierarchicalClustering = InstanceType<typeof HierarchicalClustering>;
