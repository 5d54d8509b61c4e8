// What all clusterers share.
import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import type { Classes } from '../../data/columns/levels.js';
import type { Table } from '../../data/tables/table.js';
import { givenFeatures, type TrainingData } from '../../data/training-data.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';

/** The label of a row that is in no cluster. */
export const NOISE = -1;

/** The tag that finds every clusterer. */
export const CLUSTERING_TAG = 'clustering';

/** What every clusterer declares. */
export const CLUSTERER = {
  package: MLTS,
  kind: 'unsupervised',
  input: tableOf(Infinite),
  isScaleSensitive: true,
} as const;

/** The option `k`. */
export const CLUSTER_COUNT = param.integer({
  default: 3,
  min: 1,
  tune: { lower: 2, upper: 10 },
  doc: 'The number of clusters.',
});

/** The labels from `first` to `count` − 1. */
export function clusterClasses(count: number, first = 0): Classes<number> {
  return { levels: Array.from({ length: count - first }, (_, c) => first + c), ordered: false };
}

/** Labels as users get them. For a model that knows noise, `first` is {@link NOISE}. */
export function asClusters(labels: Int32Array, count: number, first = 0): Categorical<number> {
  return new Categorical(
    labels.map((label) => label - first),
    clusterClasses(count, first),
  );
}

/** Refuses more clusters than rows. */
export function checkClusterCount(name: string, k: number, rows: number): void {
  if (k > rows) {
    const message =
      `${name} cannot make ${plural(k, 'cluster')} of ${plural(rows, 'row')}. ` +
      `Set k to ${rows} or less, or give it more rows.`;
    throw new MltsError('INVALID_DATA', message);
  }
}

/** Group numbers changed to 0, 1, … in order of first appearance. Noise stays. */
export function renumbered(groups: Int32Array): { labels: Int32Array; nClusters: number } {
  const numbers = new Map([[NOISE, NOISE]]);
  const labels = groups.map((group) => {
    const label = numbers.get(group) ?? numbers.size - 1;
    numbers.set(group, label);
    return label;
  });
  return { labels, nClusters: numbers.size - 1 };
}

/** The number of rows, or their weight, in each cluster. */
export function clusterSizes(
  labels: Int32Array,
  count: number,
  weights?: Float64Array,
): Float64Array {
  const sizes = new Float64Array(count);
  for (let row = 0; row < labels.length; row++) {
    if (labels[row] !== NOISE) {
      sizes[labels[row]] += weights ? weights[row] : 1;
    }
  }
  return sizes;
}

/**
 * A report labels every training row. Rows of weight 0, which no fit sees, are labelled as new ones,
 * or as {@link NOISE} where their features never reached this model.
 */
export async function labelsOfAllRows(
  data: TrainingData,
  labels: Int32Array,
  label: (X: Table) => Int32Array | Promise<Int32Array>,
): Promise<Int32Array> {
  const given = data.origin?.given;
  const features = givenFeatures(data);
  if (!given || features) {
    return features ? label(features as Table) : labels;
  }
  const all = new Int32Array(given.nRows).fill(NOISE);
  given.kept.forEach((row, i) => (all[row] = labels[i]));
  return all;
}
