import { withPredictionArena, type PredictionArena } from '../../numerics/wasm/prediction.js';
import { addTrees } from '../shared/trees/predict.js';
import type { Tree } from '../shared/trees/tree.js';
import { addForOneRow } from './one-row.js';
import {
  BLOCK_ROWS,
  MAX_RANKS,
  sizeOf,
  type TestedColumn,
  type TestedColumns,
  testedColumns,
  writeTree,
} from './split-records.js';

/** With fewer rows or trees, laying the trees out and ranking the values cost more than they save. */
const MIN_ROWS = 256;
const MIN_TREES = 8;

type Columns = readonly Float64Array[];

/** Gives the function that turns the first `n` of `values` into the column's `cells`. */
function cellWriter(
  { offset, thresholds }: TestedColumn,
  values: number,
  cells: number,
  arena: PredictionArena,
): (n: number) => void {
  const { kernels } = arena;
  const first = cells + offset;
  if (thresholds.length === 0) {
    return (n) => kernels.locateLevels(n, values, first, first + BLOCK_ROWS);
  }
  const size = 2 ** (32 - Math.clz32(thresholds.length));
  const padded = arena.vector(size).fill(Infinity);
  padded.set(thresholds);
  return (n) => kernels.rankValues(n, values, size, padded.byteOffset, first, first + BLOCK_ROWS);
}

/** `trees` begins with one for the first of the `stride` outputs. */
function addInKernel(
  trees: readonly Tree[],
  tested: TestedColumns,
  columns: Columns,
  sums: Float64Array,
  stride: number,
): void {
  const forTrees = trees.reduce((size, tree) => size + sizeOf(tree), 0);
  const forCells = (tested.size * 2 * BLOCK_ROWS) / 8;
  const forRows = (stride + 1) * BLOCK_ROWS;
  withPredictionArena(forTrees + forCells + forRows + tested.size * MAX_RANKS, (arena) => {
    const cells = arena.vector(forCells).byteOffset;
    const values = arena.vector(BLOCK_ROWS);
    const totals = arena.vector(stride * BLOCK_ROWS);
    const writers = Array.from(tested, ([j, column]) => ({
      source: columns[j],
      write: cellWriter(column, values.byteOffset, cells, arena),
    }));
    const records = trees.map((tree) => writeTree(tree, tested, arena.vector(sizeOf(tree))));
    const nRows = sums.length / stride;
    for (let start = 0; start < nRows; start += BLOCK_ROWS) {
      const n = Math.min(BLOCK_ROWS, nRows - start);
      for (const { source, write } of writers) {
        values.set(source.subarray(start, start + n));
        write(n);
      }
      totals.set(sums.subarray(start * stride, (start + n) * stride));
      for (let t = 0; t < trees.length; t++) {
        const nSplits = trees[t].tests.length;
        const to = totals.byteOffset + 8 * (t % stride);
        arena.kernels.walkTree(n, cells, BLOCK_ROWS, records[t], nSplits, to, stride);
      }
      sums.set(totals.subarray(0, n * stride), start * stride);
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
  if (sums.length === stride && first === 0) {
    addForOneRow(trees, columns, sums);
    return;
  }
  const added = trees.slice(first);
  const pays = sums.length >= MIN_ROWS * stride && added.length >= MIN_TREES;
  const tested = pays && testedColumns(added);
  if (tested) {
    addInKernel(added, tested, columns, sums, stride);
  } else {
    addTrees(trees, first, columns, sums, stride);
  }
}
