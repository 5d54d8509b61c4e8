/**
 * A binary tree as plain data: the one layout of trees, forests and boosters, also in saved files.
 *
 * Node 0 is the root. The children of split `s` are the nodes 2s + 1 (left) and 2s + 2 (right), and
 * they come after their parent, so a loop over the nodes goes top-down and its reverse bottom-up.
 */
export interface Tree {
  /** For each node: the number of its split, or `~leaf` (which is negative) for a leaf. */
  readonly nodes: Int32Array;
  /** For each node: the training weight that reached it. */
  readonly weights: Float64Array;
  /** For each split: its column times 4, plus {@link MISSING_LEFT} and {@link ON_LEVELS}. */
  readonly tests: Int32Array;
  /** For each split: the largest value that goes left, or the offset of its set in `levelSets`. */
  readonly thresholds: Float64Array;
  /**
   * Bit sets of level codes, each led by its number of words. A set holds the levels that go the
   * other way than missing values do, so all levels that it does not know go with those.
   */
  readonly levelSets: Int32Array;
  /** How many values a leaf has. */
  readonly width: number;
  /** Leaf after leaf, `width` values each. */
  readonly values: Float64Array;
}

/** The flag of a test that sends missing values left. */
export const MISSING_LEFT = 1;
/** The flag of a test that asks for a set of levels rather than a threshold. */
export const ON_LEVELS = 2;
/** How many low bits of a test are flags. */
export const FLAG_BITS = 2;

/** The column that a split tests. */
export function featureOf(tree: Tree, split: number): number {
  return tree.tests[split] >> FLAG_BITS;
}

/** The left child of a split. The right one is the next node. */
export function leftOf(split: number): number {
  return 2 * split + 1;
}

/** 1 if the bit set at `offset` holds `code`, else 0. No set holds NaN. */
export function holdsLevel(levelSets: Int32Array, offset: number, code: number): number {
  if (code < levelSets[offset] * 32) {
    return (levelSets[offset + 1 + (code >> 5)] >>> (code & 31)) & 1;
  }
  return 0;
}

/** The level codes in the set of a split on levels, ascending. */
export function levelsOf(tree: Tree, split: number): number[] {
  const offset = tree.thresholds[split];
  const codes = Array.from({ length: tree.levelSets[offset] * 32 }, (_, code) => code);
  return codes.filter((code) => holdsLevel(tree.levelSets, offset, code));
}

/** The child to which a split sends `value`: a number, a level code, or NaN for missing. */
export function childFor(
  tree: Pick<Tree, 'tests' | 'thresholds' | 'levelSets'>,
  split: number,
  value: number,
): number {
  const test = tree.tests[split];
  const threshold = tree.thresholds[split];
  const missingLeft = test & MISSING_LEFT;
  if (test & ON_LEVELS) {
    return 2 * split + 2 - (holdsLevel(tree.levelSets, threshold | 0, value) ^ missingLeft);
  }
  return 2 * split + 2 - (+(value <= threshold) | (+(value !== value) & missingLeft));
}

/** Node after node, `width` values each: the weighted mean of the leaves below it. */
export function nodeValues({ nodes, weights, values, width }: Tree): Float64Array {
  const means = new Float64Array(nodes.length * width);
  for (let node = nodes.length - 1; node >= 0; node--) {
    if (nodes[node] < 0) {
      means.set(values.subarray(~nodes[node] * width, -nodes[node] * width), node * width);
      continue;
    }
    const left = leftOf(nodes[node]);
    for (let k = 0; k < width; k++) {
      const ofLeft = weights[left] * means[left * width + k];
      const ofRight = weights[left + 1] * means[(left + 1) * width + k];
      means[node * width + k] = (ofLeft + ofRight) / (weights[left] + weights[left + 1]);
    }
  }
  return means;
}

/** The number of splits on the longest path from the root. */
export function depthOf({ nodes }: Tree): number {
  const heights = new Int32Array(nodes.length);
  for (let node = nodes.length - 1; node >= 0; node--) {
    if (nodes[node] >= 0) {
      const left = leftOf(nodes[node]);
      heights[node] = 1 + Math.max(heights[left], heights[left + 1]);
    }
  }
  return heights[0];
}
