import { withWorkspaceSync, type Workspace } from '../../numerics/workspace.js';
import { addTrees, leafFor } from '../trees/predict.js';
import { depthOf, FLAG_BITS, leftOf, MISSING_LEFT, ON_LEVELS, type Tree } from '../trees/tree.js';

/*
 * Many rows go through many shallow trees fastest in the kernel `walkTree`, which takes every row
 * down the full depth. Its node is 32 bytes:
 *
 *   0 the largest value that goes left   8 the offset of the column   12 the address of the right child
 *  16 a leaf's value                    24 the address of the set of levels that go left
 *  28 the code that stands for all greater ones
 *
 * The threshold of a leaf, or of a split on levels, is NaN. A leaf is its own right child.
 */

const NODE_BYTES = 32;
const BLOCK_ROWS = 256;
/** With fewer rows or trees, laying the trees and rows out costs more than it saves. */
const MIN_ROWS = 48;
const MIN_TREES = 4;
/** In deeper trees, most rows would idle in their leaves. */
const MAX_DEPTH = 14;
const MISSING_CODE = 0x7fffffff;

type Columns = readonly Float64Array[];

/** Numbers the ways in which trees read columns: each gets a block of cells of its own. */
function slotsOf(trees: readonly Tree[]): Map<number, number> {
  const slots = new Map<number, number>();
  for (const { tests } of trees) {
    for (let split = 0; split < tests.length; split++) {
      if (!slots.has(tests[split])) {
        slots.set(tests[split], slots.size);
      }
    }
  }
  return slots;
}

/** Room for a tree, counted in numbers. */
function sizeOf({ nodes, levelSets }: Tree): number {
  return (NODE_BYTES / 8) * nodes.length + Math.ceil(levelSets.length / 2);
}

/** Writes the levels that go left, and then a word for all other codes, where the tree has its set. */
function writeSet(tree: Tree, split: number, words: Int32Array, to: number): number {
  const offset = tree.thresholds[split];
  const nWords = tree.levelSets[offset];
  const others = tree.tests[split] & MISSING_LEFT ? -1 : 0;
  for (let word = 0; word < nWords; word++) {
    words[to + word] = tree.levelSets[offset + 1 + word] ^ others;
  }
  words[to + nWords] = others;
  return 32 * nWords;
}

/** Lays a tree out for the kernel, and gives the address of its root. */
function writeTree(tree: Tree, slots: Map<number, number>, workspace: Workspace): number {
  const { nodes, tests, thresholds } = tree;
  const numbers = workspace.vector(sizeOf(tree));
  const root = numbers.byteOffset;
  const words = new Int32Array(numbers.buffer, root, 2 * numbers.length);
  for (let node = 0; node < nodes.length; node++) {
    const split = nodes[node];
    const isOnLevels = split >= 0 && (tests[split] & ON_LEVELS) !== 0;
    // Without levels, the set is the node's own last word, which is 0.
    const set = isOnLevels ? 8 * nodes.length + thresholds[split] : 8 * node + 7;
    numbers[4 * node] = split < 0 || isOnLevels ? NaN : thresholds[split];
    words[8 * node + 2] = split < 0 ? 0 : 8 * BLOCK_ROWS * (slots.get(tests[split]) as number);
    words[8 * node + 3] = root + NODE_BYTES * (split < 0 ? node : leftOf(split) + 1);
    numbers[4 * node + 2] = split < 0 ? tree.values[~split] : 0;
    words[8 * node + 6] = root + 4 * set;
    words[8 * node + 7] = isOnLevels ? writeSet(tree, split, words, set) : 0;
  }
  return root;
}

/** Copies values as a test wants them: levels as integers, and NaN as −∞ if it goes left. */
function writeCells(values: Float64Array, test: number, cells: Float64Array): void {
  if (test & ON_LEVELS) {
    const codes = new Int32Array(cells.buffer, cells.byteOffset, 2 * values.length);
    for (let i = 0; i < values.length; i++) {
      codes[2 * i] = values[i] >= 0 ? values[i] : MISSING_CODE;
    }
  } else if (test & MISSING_LEFT) {
    for (let i = 0; i < values.length; i++) {
      cells[i] = values[i] === values[i] ? values[i] : -Infinity;
    }
  } else {
    cells.set(values);
  }
}

function copyEvery(
  n: number,
  from: Float64Array,
  fromStep: number,
  to: Float64Array,
  toStep: number,
): void {
  for (let i = 0; i < n; i++) {
    to[i * toStep] = from[i * fromStep];
  }
}

/** `trees` begins with one for the first of the `stride` outputs. */
function addInKernel(
  trees: readonly Tree[],
  depths: readonly number[],
  columns: Columns,
  sums: Float64Array,
  stride: number,
): void {
  const slots = slotsOf(trees);
  const forTrees = trees.reduce((size, tree) => size + sizeOf(tree), 0);
  withWorkspaceSync(forTrees + (slots.size + stride + 1) * BLOCK_ROWS, (workspace) => {
    const blocks = (count: number): Float64Array[] =>
      Array.from({ length: count }, () => workspace.vector(BLOCK_ROWS));
    const cells = blocks(slots.size + 1);
    const totals = blocks(stride);
    const first = cells[0].byteOffset;
    const spare = cells[slots.size].byteOffset;
    const roots = trees.map((tree) => writeTree(tree, slots, workspace));
    const nRows = sums.length / stride;
    for (let start = 0; start < nRows; start += BLOCK_ROWS) {
      const n = Math.min(BLOCK_ROWS, nRows - start);
      for (const [test, slot] of slots) {
        writeCells(columns[test >> FLAG_BITS].subarray(start, start + n), test, cells[slot]);
      }
      const own = totals.map((_, k) => sums.subarray(start * stride + k));
      totals.forEach((total, k) => copyEvery(n, own[k], stride, total, 1));
      for (let t = 0; t < trees.length; t++) {
        const hasLevels = trees[t].levelSets.length;
        const to = totals[t % stride].byteOffset;
        workspace.kernels.walkTree((n + 3) & ~3, first, roots[t], depths[t], hasLevels, spare, to);
      }
      totals.forEach((total, k) => copyEvery(n, total, 1, own[k], stride));
    }
  });
}

/** As `addTrees`, to the same bits, for whole rounds of trees with one value in a leaf. */
export function addShallowTrees(
  trees: readonly Tree[],
  first: number,
  columns: Columns,
  sums: Float64Array,
  stride: number,
): void {
  if (sums.length === stride) {
    for (let t = first; t < trees.length; t++) {
      sums[t % stride] += trees[t].values[leafFor(trees[t], columns, 0)];
    }
    return;
  }
  const added = trees.slice(first);
  const depths =
    sums.length >= MIN_ROWS * stride && added.length >= MIN_TREES && added.map(depthOf);
  if (depths && depths.every((depth) => depth <= MAX_DEPTH)) {
    addInKernel(added, depths, columns, sums, stride);
  } else {
    addTrees(trees, first, columns, sums, stride);
  }
}
