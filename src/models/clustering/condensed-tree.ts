// The hierarchy of HDBSCAN. Density is one over the height in the dendrogram.
import { NOISE } from './clusterer.js';
import type { Dendrogram } from './dendrogram.js';

/** A cluster that is large enough to count. The root has the parent −1. */
interface Candidate {
  readonly parent: number;
  /** The height below which it stands apart. */
  readonly birth: number;
  /** The height at which it splits or dissolves. */
  death: number;
  /** The sum over its rows of the range of density for which they belong to it. */
  stability: number;
}

/** Candidates, parents first, and for each row the last that held it and the height at which it left. */
export interface CondensedTree {
  readonly candidates: readonly Candidate[];
  readonly homes: Int32Array;
  readonly exits: Float64Array;
}

/** The largest nodes under `top` that lie below `height`. Rows lie below any. */
function partsBelow({ left, right, heights }: Dendrogram, top: number, height: number): number[] {
  const n = left.length + 1;
  const parts = [];
  const pending = [top];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node >= n && heights[node - n] >= height) {
      pending.push(left[node - n], right[node - n]);
    } else {
      parts.push(node);
    }
  }
  return parts;
}

/**
 * Keeps the splits that leave two or more parts of `minSize` rows. Links of equal height, which are
 * common here, break together, so that the order of the rows has no effect.
 */
export function condense(tree: Dendrogram, minSize: number): CondensedTree {
  const n = tree.left.length + 1;
  const sizeOf = (node: number): number => (node < n ? 1 : tree.sizes[node - n]);
  const candidates: Candidate[] = [{ parent: -1, birth: Infinity, death: 0, stability: 0 }];
  const homes = new Int32Array(n);
  const exits = new Float64Array(n);
  const pending = n > 1 ? [{ node: 2 * n - 2, id: 0 }] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, id } = next;
    const candidate = candidates[id];
    const height = tree.heights[node - n];
    const parts = partsBelow(tree, node, height);
    const large = parts.filter((part) => sizeOf(part) >= minSize);
    const leaving = sizeOf(node) - (large.length === 1 ? sizeOf(large[0]) : 0);
    candidate.stability += leaving * (1 / height - 1 / candidate.birth);
    candidate.death = height;
    const small = parts.filter((part) => sizeOf(part) < minSize);
    for (const row of small.flatMap((part) => partsBelow(tree, part, 0))) {
      homes[row] = id;
      exits[row] = height;
    }
    for (const part of large) {
      if (large.length > 1) {
        candidates.push({ parent: id, birth: height, death: 0, stability: 0 });
      }
      pending.push({ node: part, id: large.length > 1 ? candidates.length - 1 : id });
    }
  }
  return { candidates, homes, exits };
}

/** For each candidate, the chosen one that holds it, or {@link NOISE}. The root is never chosen. */
export function chooseClusters(
  { candidates }: CondensedTree,
  selection: 'stability' | 'leaf',
): Int32Array {
  const ofChildren = new Float64Array(candidates.length);
  const isWorthy = new Uint8Array(candidates.length);
  for (let id = candidates.length - 1; id > 0; id--) {
    const { parent, stability } = candidates[id];
    isWorthy[id] = Number(
      selection === 'leaf' ? ofChildren[id] === 0 : stability >= ofChildren[id],
    );
    ofChildren[parent] += Math.max(stability, ofChildren[id]);
  }
  const chosen = new Int32Array(candidates.length).fill(NOISE);
  for (let id = 1; id < candidates.length; id++) {
    const inherited = chosen[candidates[id].parent];
    chosen[id] = inherited === NOISE && isWorthy[id] ? id : inherited;
  }
  return chosen;
}
