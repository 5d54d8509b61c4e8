import { type Matrix, rowOf } from '../../numerics/arrays/matrix.js';
import type { Metric } from '../../numerics/neighbours/neighbours.js';
import { densePoints, type Points } from '../../numerics/neighbours/points.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { emptyLinks, type Links, spanningTree } from './dendrogram.js';
import { type PointSet, type RowList, withPointSet, withRowList } from './point-set.js';

/** The ways to measure between clusters. */
export const LINKAGES = ['ward', 'single', 'complete', 'average'] as const;
type Linkage = (typeof LINKAGES)[number];

/** Distances between clusters. A cluster is known by one of its rows, and has size 0 once merged. */
interface Separations {
  /** From cluster `a` to every cluster. The next call may overwrite them. */
  from(a: number, sizes: Int32Array): Float64Array;
  /** Makes `b` a part of `a`. The sizes are those from before. */
  merge(a: number, b: number, sizes: Int32Array): void;
}

/** Ward's distance follows from centroids and sizes, so no table of pairs is needed. */
function wardSeparations(points: Matrix, set: PointSet): Separations {
  const centroids = { ...points, data: points.data.slice() };
  return {
    from(a, sizes) {
      const distances = set.distancesFrom(rowOf(centroids, a), points.rows);
      for (let b = 0; b < distances.length; b++) {
        distances[b] *= Math.sqrt((2 * sizes[a] * sizes[b]) / (sizes[a] + sizes[b]));
      }
      return distances;
    },
    merge(a, b, sizes) {
      const share = sizes[b] / (sizes[a] + sizes[b]);
      const centroid = rowOf(centroids, a);
      rowOf(centroids, b).forEach((value, j) => {
        centroid[j] += share * (value - centroid[j]);
      });
      set.set(a, centroid);
    },
  };
}

async function storedSeparations(
  n: number,
  list: RowList,
  isComplete: boolean,
  pause: Pause,
): Promise<Separations> {
  const at = (a: number, b: number): number =>
    a > b ? (a * (a - 1)) / 2 + b : (b * (b - 1)) / 2 + a;
  const pairs = new Float64Array(at(n, 0));
  for (let a = 1; a < n; a++) {
    pairs.set(list.distancesFromRow(a, a), at(a, 0));
    await pause();
  }
  const distances = new Float64Array(n);
  return {
    from(a, sizes) {
      for (let b = 0; b < n; b++) {
        distances[b] = sizes[b] > 0 && b !== a ? pairs[at(a, b)] : 0;
      }
      return distances;
    },
    merge(a, b, sizes) {
      const share = sizes[b] / (sizes[a] + sizes[b]);
      for (let c = 0; c < n; c++) {
        if (sizes[c] > 0 && c !== a && c !== b) {
          const toA = pairs[at(a, c)];
          const toB = pairs[at(b, c)];
          pairs[at(a, c)] = isComplete ? Math.max(toA, toB) : toA + share * (toB - toA);
        }
      }
    },
  };
}

/** The nearest other cluster. `previous` wins ties, or the chain could run in a circle. */
function nearestTo(
  a: number,
  previous: number,
  distances: Float64Array,
  sizes: Int32Array,
): number {
  let best = previous;
  let least = previous < 0 ? Infinity : distances[previous];
  for (let b = 0; b < sizes.length; b++) {
    if (distances[b] < least && sizes[b] > 0 && b !== a) {
      best = b;
      least = distances[b];
    }
  }
  return best;
}

/** Follows nearest neighbours until two clusters are each other's, and merges those. */
async function nearestNeighbourChain(
  n: number,
  separations: Separations,
  pause: Pause,
): Promise<Links> {
  const links = emptyLinks(n);
  const sizes = new Int32Array(n).fill(1);
  const chain: number[] = [];
  for (let merged = 0; merged < n - 1;) {
    if (chain.length === 0) {
      chain.push(0);
    }
    const tip = chain[chain.length - 1];
    const distances = separations.from(tip, sizes);
    const nearest = nearestTo(tip, chain.at(-2) ?? -1, distances, sizes);
    // Only rounding can lead back to an earlier cluster than the one before the tip.
    const place = chain.lastIndexOf(nearest);
    if (place < 0) {
      chain.push(nearest);
      continue;
    }
    const kept = Math.min(tip, nearest);
    const gone = Math.max(tip, nearest);
    links.from[merged] = kept;
    links.to[merged] = gone;
    links.heights[merged++] = distances[nearest];
    separations.merge(kept, gone, sizes);
    sizes[kept] += sizes[gone];
    sizes[gone] = 0;
    chain.length = place;
    await pause();
  }
  return links;
}

/** The links of agglomerative clustering. Ward's centroids are dense, so it makes the points so. */
export function agglomerate(
  points: Points,
  linkage: Linkage,
  metric: Metric,
  pause: Pause,
): Promise<Links> {
  if (linkage === 'single') {
    return spanningTree(points, metric, new Float64Array(points.rows), pause);
  }
  const n = points.rows;
  if (linkage === 'ward') {
    const dense = densePoints(points);
    return withPointSet(dense, metric, (set) =>
      nearestNeighbourChain(n, wardSeparations(dense, set), pause),
    );
  }
  return withRowList(points, metric, async (list) => {
    const separations = await storedSeparations(n, list, linkage === 'complete', pause);
    return nearestNeighbourChain(n, separations, pause);
  });
}
