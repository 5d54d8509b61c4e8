import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { givenNumbers } from '../../data/rows/row-facts.js';
import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import { type NeighbourOptions, neighboursWithin } from '../../numerics/neighbours/neighbours.js';
import { type Points, takePoints } from '../../numerics/neighbours/points.js';
import { METRIC_PARAM } from '../shared/neighbour-options.js';
import { CLUSTERING_TAG, clusterSizes, labelsOfAllRows, renumbered } from './clusterer.js';
import { DisjointSets } from './disjoint-sets.js';
import { examplePoints, type Examples, labelByExample, WITH_EXAMPLES } from './examples.js';

/**
 * Which rows are core rows, and for each the least row of its cluster. A core row is joined to the core rows
 * that were visited before it, so one search suffices and no neighbourhood is kept.
 */
async function linkCores(
  points: Points,
  weights: Float64Array | undefined,
  { radius, minSamples }: { readonly radius: number; readonly minSamples: number },
  options: NeighbourOptions,
): Promise<{ isCore: Uint8Array; groups: Int32Array }> {
  const isCore = new Uint8Array(points.rows);
  const sets = new DisjointSets(points.rows);
  const visit = (row: number, near: Int32Array): void => {
    // Sorted, weights add up to the same bits in whatever order a search finds them.
    const mass = weights ? near.sort().reduce((total, i) => total + weights[i], 0) : near.length;
    if (mass >= minSamples) {
      isCore[row] = 1;
      for (let at = 0; at < near.length; at++) {
        if (isCore[near[at]]) {
          sets.join(row, near[at]);
        }
      }
    }
  };
  await neighboursWithin(points, points, radius, visit, options);
  return { isCore, groups: sets.groups() };
}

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
    metric: METRIC_PARAM,
  },
  async fit({ radius, minSamples, metric }, data, context) {
    const { X, weights } = data;
    const all = examplePoints(X, metric);
    const options = { metric, pause: () => context.pause() };
    const { isCore, groups } = await linkCores(all, weights, { radius, minSamples }, options);
    const coreRows = allRows(all.rows).filter((row) => isCore[row]);
    const otherRows = allRows(all.rows).filter((row) => !isCore[row]);
    const clusters = renumbered(gatherIntegers(groups, coreRows));
    const reach = new Float64Array(clusters.nClusters).fill(radius);
    const fitted: Examples = { ...clusters, points: takePoints(all, coreRows), metric, reach };
    const ofOthers = await labelByExample(fitted, takePoints(all, otherRows), options.pause);
    const labels = new Int32Array(all.rows);
    coreRows.forEach((row, i) => (labels[row] = clusters.labels[i]));
    otherRows.forEach((row, i) => (labels[row] = ofOthers[i]));
    if (coreRows.length === 0) {
      context.warn(
        'DBSCAN found only noise. Raise radius, lower minSamples, or standardise the data.',
      );
    }
    const report = {
      labels: await labelsOfAllRows(data, labels, (given) =>
        labelByExample(fitted, examplePoints(given, metric), options.pause),
      ),
      sizes: clusterSizes(labels, reach.length, weights),
      coreRows: givenNumbers(data, coreRows).slice(),
    };
    return { fitted, report };
  },
});
/** An instance of {@link DBSCAN}. */
export type DBSCAN = InstanceType<typeof DBSCAN>;
