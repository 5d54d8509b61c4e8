import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { checkDenseSize } from '../../data/tables/sparse-table.js';
import { checkQuadraticRows } from '../../numerics/arrays/limits.js';
import { rowsOf } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import { lengthFrom } from '../../numerics/neighbours/metrics.js';
import { areSparse, type Points } from '../../numerics/neighbours/points.js';
import { SparseIndex } from '../../numerics/neighbours/sparse-index.js';
import { MltsError } from '../../support/errors.js';
import { METRIC_PARAM } from '../shared/neighbour-options.js';
import { warnOfEmpty } from './centres.js';
import {
  checkClusterCount,
  CLUSTER_COUNT,
  CLUSTERING_TAG,
  clusterSizes,
  renumbered,
} from './clusterer.js';
import { cutAfter, toDendrogram } from './dendrogram.js';
import { examplePoints, type Examples, WITH_EXAMPLES } from './examples.js';
import { agglomerate, LINKAGES } from './linkage.js';

const NAME = 'HierarchicalClustering';
const MAX_STORED_ROWS = 10_000;

/** A row of zeros is as far from itself as from any other, so `predict` could not find its cluster. */
function checkNoZeroRow(points: Points): void {
  const squares = areSparse(points)
    ? new SparseIndex(points).squaredLengths()
    : rowsOf(points).map((row) => dot(row, row));
  const row = squares.findIndex((square) => lengthFrom(square) === 0);
  if (row >= 0) {
    const message =
      `${NAME} with metric 'cosine' needs a direction for each row, but row ${row} holds only ` +
      `zeros. Drop such rows, or use another metric.`;
    throw new MltsError('INVALID_DATA', message);
  }
}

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
    metric: METRIC_PARAM,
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
    if (linkage === 'ward') {
      checkDenseSize(X);
    }
    const points = examplePoints(X, metric);
    if (metric === 'cosine') {
      checkNoZeroRow(points);
    }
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
