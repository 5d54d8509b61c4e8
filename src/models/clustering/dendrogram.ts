import { allRows, gatherNumbers } from '../../data/rows/rows.js';
import type { Metric } from '../../numerics/neighbours/neighbours.js';
import { ascendingOrder } from '../../numerics/arrays/order.js';
import type { Points } from '../../numerics/neighbours/points.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { DisjointSets } from './disjoint-sets.js';
import { withRowList } from './point-set.js';

/** The n − 1 joins that make one cluster of n rows, in any order. Each names a row on either side. */
export interface Links {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly heights: Float64Array;
}

/** Merges, lowest first. Nodes below n are rows, and merge i makes node n + i of `sizes[i]` rows. */
export interface Dendrogram {
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly heights: Float64Array;
  readonly sizes: Int32Array;
}

/** Room for the links of `n` rows. */
export function emptyLinks(n: number): Links {
  return {
    from: new Int32Array(n - 1),
    to: new Int32Array(n - 1),
    heights: new Float64Array(n - 1),
  };
}

/** The tree that these links make. */
export function toDendrogram({ from, to, heights }: Links): Dendrogram {
  const n = from.length + 1;
  const order = ascendingOrder(heights);
  const [left, right, sizes] = [0, 1, 2].map(() => new Int32Array(n - 1));
  const sets = new DisjointSets(n);
  const nodes = allRows(n);
  const sizeOf = (node: number): number => (node < n ? 1 : sizes[node - n]);
  order.forEach((link, i) => {
    const a = nodes[sets.find(from[link])];
    const b = nodes[sets.find(to[link])];
    left[i] = Math.min(a, b);
    right[i] = Math.max(a, b);
    sizes[i] = sizeOf(a) + sizeOf(b);
    nodes[sets.join(from[link], to[link])] = n + i;
  });
  return { left, right, heights: gatherNumbers(heights, order), sizes };
}

/** For each row, the node that holds it after the first `count` merges. */
export function cutAfter({ left, right }: Dendrogram, count: number): Int32Array {
  const n = left.length + 1;
  const tops = allRows(n + count);
  for (let i = count - 1; i >= 0; i--) {
    tops[left[i]] = tops[n + i];
    tops[right[i]] = tops[n + i];
  }
  return tops.slice(0, n);
}

/**
 * The minimum spanning tree, by Prim's method. No link is shorter than the `floors` of its two rows,
 * which with core distances gives mutual reachability.
 */
export function spanningTree(
  points: Points,
  metric: Metric,
  floors: Float64Array,
  pause: Pause,
): Promise<Links> {
  const n = points.rows;
  return withRowList(points, metric, async (list) => {
    const links = emptyLinks(n);
    // The rows that are still outside the tree stay packed at the front of the list.
    const outside = allRows(n);
    const nearest = new Float64Array(n).fill(Infinity);
    const sources = new Int32Array(n);
    const closestAfter = (added: number, count: number): number => {
      const distances = list.distancesFromRow(added, count);
      let best = 0;
      for (let i = 0; i < count; i++) {
        if (distances[i] < nearest[i]) {
          const height = Math.max(distances[i], floors[added], floors[outside[i]]);
          sources[i] = height < nearest[i] ? added : sources[i];
          nearest[i] = Math.min(height, nearest[i]);
        }
        best = nearest[i] < nearest[best] ? i : best;
      }
      return best;
    };
    let added = n - 1;
    for (let last = n - 2; last >= 0; last--) {
      const best = closestAfter(added, last + 1);
      added = outside[best];
      links.from[last] = sources[best];
      links.to[last] = added;
      links.heights[last] = nearest[best];
      outside[best] = outside[last];
      nearest[best] = nearest[last];
      sources[best] = sources[last];
      list.put(best, outside[best]);
      await pause();
    }
    return links;
  });
}
