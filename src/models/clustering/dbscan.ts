import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { givenNumbers } from '../../data/rows/row-facts.js';
import { allRows } from '../../data/rows/rows.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import { takeMatrixRows } from '../../numerics/arrays/matrix.js';
import { neighboursWithin } from '../../numerics/neighbours/neighbours.js';
import { CLUSTERING_TAG, clusterSizes, labelsOfAllRows, renumbered } from './clusterer.js';
import { DisjointSets } from './disjoint-sets.js';
import { type Examples, labelByExample, WITH_EXAMPLES } from './examples.js';
import { METRIC } from './point-set.js';

/** Density-based clustering with one radius. */
export const DBSCAN = defineModel({
  ...WITH_EXAMPLES,
  name: 'DBSCAN',
  doc:
    'Finds clusters of any shape as regions where rows lie densely, and labels the rest −1, for ' +
    'noise. Core rows within radius of each other share a cluster. Any other row, new or not, ' +
    'joins the nearest core row within radius.',
  tags: [CLUSTERING_TAG, 'density', 'noise'],
  supportsWeights: true,
  params: {
    radius: param.number({
      default: 0.5,
      above: 0,
      tune: { lower: 0.05, upper: 5, scale: 'log' },
      doc: "How far a neighbourhood reaches. It is scikit-learn's eps.",
    }),
    minSamples: param.integer({
      default: 5,
      min: 1,
      tune: { lower: 2, upper: 20 },
      doc: 'The rows, or weight, within radius that make a core row, itself included.',
    }),
    metric: METRIC,
  },
  async fit({ radius, minSamples, metric }, data, context) {
    const { X, weights } = data;
    const all = featureMatrix(X);
    const options = { metric, pause: () => context.pause() };
    const masses = new Float64Array(all.rows);
    const weigh = (row: number, near: Int32Array): void => {
      masses[row] = weights ? near.reduce((total, i) => total + weights[i], 0) : near.length;
    };
    await neighboursWithin(all, all, radius, weigh, options);
    const coreRows = allRows(all.rows).filter((row) => masses[row] >= minSamples);
    // A second search costs less than keeping every neighbourhood, which can be quadratic.
    const points = takeMatrixRows(all, coreRows);
    const sets = new DisjointSets(points.rows);
    const link = (core: number, near: Int32Array): void => near.forEach((i) => sets.join(core, i));
    await neighboursWithin(points, points, radius, link, options);
    const clusters = renumbered(sets.groups());
    const reach = new Float64Array(clusters.nClusters).fill(radius);
    const fitted: Examples = { ...clusters, points, metric, reach };
    const labels = await labelByExample(fitted, all, options.pause);
    if (coreRows.length === 0) {
      context.warn(
        'DBSCAN found only noise. Raise radius, lower minSamples, or standardise the data.',
      );
    }
    const report = {
      labels: await labelsOfAllRows(data, labels, (given) =>
        labelByExample(fitted, given, options.pause),
      ),
      sizes: clusterSizes(labels, reach.length, weights),
      coreRows: givenNumbers(data, coreRows).slice(),
    };
    return { fitted, report };
  },
});
/** An instance of {@link DBSCAN}. */
export type DBSCAN = InstanceType<typeof DBSCAN>;
