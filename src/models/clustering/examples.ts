// The state of clusterers that have no centres, and label a new row as they did its nearest example.
import type { Categorical } from '../../data/columns/categorical.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import {
  type Metric,
  nearestNeighbours,
  nearestNeighboursAsync,
  type Neighbours,
} from '../../numerics/neighbours/neighbours.js';
import type { Points } from '../../numerics/neighbours/points.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { showingPoints, sparsePointsOf, storedPointsOf, type WithShown } from '../shared/points.js';
import { asClusters, CLUSTERER, NOISE } from './clusterer.js';

/** Labelled training rows. */
export interface Examples {
  readonly points: Points;
  readonly labels: Int32Array;
  readonly nClusters: number;
  readonly metric: Metric;
  /** For each cluster, the distance beyond which a row is noise; null if there is no noise. */
  readonly reach: Float64Array | null;
}

/** The rows of a table, sparse if it is. Other distances may overflow, but a cosine would be NaN. */
export function examplePoints(X: Table, metric: Metric): Points {
  return metric === 'cosine' ? storedPointsOf(X) : (sparsePointsOf(X) ?? featureMatrix(X));
}

function labelsOf({ labels, reach }: Examples, nearest: Neighbours, count: number): Int32Array {
  return new Int32Array(count).map((_, i) => {
    const label = nearest.k > 0 ? labels[nearest.indices[i]] : NOISE;
    return label === NOISE || (reach && nearest.distances[i] > reach[label]) ? NOISE : label;
  });
}

/** The labels that `predict` would give these rows, found with pauses. */
export async function labelByExample(
  examples: Examples,
  rows: Points,
  pause: Pause,
): Promise<Int32Array> {
  const { points, metric } = examples;
  return labelsOf(
    examples,
    await nearestNeighboursAsync(points, rows, 1, { metric, pause }),
    rows.rows,
  );
}

/** What a clusterer that keeps examples declares. */
export const WITH_EXAMPLES = {
  ...CLUSTERER,
  predict(examples: Examples, X: Table): Categorical<number> {
    const { points, metric, nClusters, reach } = examples;
    const nearest = nearestNeighbours(points, examplePoints(X, metric), 1, { metric });
    return asClusters(labelsOf(examples, nearest, X.nRows), nClusters, reach ? NOISE : 0);
  },
  fittedParams: (examples: Examples): WithShown<Examples, 'points'> => showingPoints(examples),
};
