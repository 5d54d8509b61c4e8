import type { Memo } from '../../core/declaration.js';
import type { Table } from '../../data/table.js';
import { featureColumns, type Features } from './features.js';
import { childFor, FLAG_BITS, leftOf, MISSING_LEFT, ON_LEVELS, type Tree } from './tree.js';

/*
 * Walking row by row, the processor guesses every other turn wrong and waits for each read. So rows
 * go down a tree together, with no branch that depends on the data. While many share a node, its
 * split partitions them in one pass over one column. The rest then all take one step at a time.
 */

/** Few enough rows for their columns to stay in the cache. */
const BLOCK_ROWS = 2048;
/** A node with no more rows than this is not worth a pass of its own. */
const FEW_ROWS = 16;

// Prediction is synchronous, so all calls can share this scratch space.
const block = new Int32Array(BLOCK_ROWS);
const rightRows = new Int32Array(BLOCK_ROWS);
/** By position in the block: the split that its row has reached, or `~leaf`. */
const reached = new Int32Array(BLOCK_ROWS);
/** The positions that have not reached a leaf. */
const walking = new Int32Array(BLOCK_ROWS);
const pending: number[] = [];

type Columns = readonly Float64Array[];

/** Where {@link addTree} adds: value `k` of a row's leaf goes to `sums[row * stride + offset + k]`. */
export interface Totals {
  readonly sums: Float64Array;
  readonly stride: number;
  readonly offset: number;
}

/** The leaf that one row reaches. */
export function leafFor(tree: Tree, columns: Columns, row: number): number {
  const { nodes, tests } = tree;
  let split = nodes[0];
  while (split >= 0) {
    split = nodes[childFor(tree, split, columns[tests[split] >> FLAG_BITS][row])];
  }
  return ~split;
}

function partitionAt(
  column: Float64Array,
  threshold: number,
  missingLeft: number,
  start: number,
  end: number,
): number {
  let middle = start;
  for (let i = start; i < end; i++) {
    const row = block[i];
    block[middle] = row;
    rightRows[i - middle] = row;
    middle += missingLeft ? 1 - +(column[row] > threshold) : +(column[row] <= threshold);
  }
  return middle;
}

function partitionOnLevels(
  tree: Tree,
  split: number,
  column: Float64Array,
  start: number,
  end: number,
): number {
  const right = leftOf(split) + 1;
  let middle = start;
  for (let i = start; i < end; i++) {
    const row = block[i];
    block[middle] = row;
    rightRows[i - middle] = row;
    middle += right - childFor(tree, split, column[row]);
  }
  return middle;
}

/** Moves the rows that go left to the front, keeping their order, and gives where they end. */
function partition(
  tree: Tree,
  split: number,
  columns: Columns,
  start: number,
  end: number,
): number {
  const test = tree.tests[split];
  const column = columns[test >> FLAG_BITS];
  const middle =
    test & ON_LEVELS
      ? partitionOnLevels(tree, split, column, start, end)
      : partitionAt(column, tree.thresholds[split], test & MISSING_LEFT, start, end);
  for (let i = middle; i < end; i++) {
    block[i] = rightRows[i - middle];
  }
  return middle;
}

/** Partitions the block while that pays, and gives how many rows are left walking. */
function descend(tree: Tree, columns: Columns, count: number): number {
  let start = 0;
  let nWalking = 0;
  pending.push(0, count);
  while (pending.length > 0) {
    const end = pending.pop() as number;
    const split = tree.nodes[pending.pop() as number];
    if (split >= 0 && end - start > FEW_ROWS) {
      const middle = partition(tree, split, columns, start, end);
      pending.push(leftOf(split) + 1, end, leftOf(split), middle);
      continue;
    }
    for (; start < end; start++) {
      reached[start] = split;
      walking[nWalking] = start;
      nWalking += 1 + (split >> 31);
    }
  }
  return nWalking;
}

/** Takes each walking row one node down, and gives how many walk on. */
function step(tree: Tree, columns: Columns, nWalking: number): number {
  const { nodes, tests } = tree;
  let nLeft = 0;
  for (let i = 0; i < nWalking; i++) {
    const position = walking[i];
    const split = reached[position];
    const value = columns[tests[split] >> FLAG_BITS][block[position]];
    const next = nodes[childFor(tree, split, value)];
    reached[position] = next;
    walking[nLeft] = position;
    nLeft += 1 + (next >> 31);
  }
  return nLeft;
}

function addLeaves({ values, width }: Tree, { sums, stride, offset }: Totals, count: number): void {
  for (let k = 0; k < width; k++) {
    for (let i = 0; i < count; i++) {
      sums[block[i] * stride + offset + k] += values[~reached[i] * width + k];
    }
  }
}

function addBlock(tree: Tree, columns: Columns, totals: Totals, count: number): void {
  let nWalking = descend(tree, columns, count);
  while (nWalking > 0) {
    nWalking = step(tree, columns, nWalking);
  }
  addLeaves(tree, totals, count);
}

/** Adds to `totals` the leaf values of `rows`: a list of rows, or the number of all rows. */
export function addTree(
  tree: Tree,
  columns: Columns,
  totals: Totals,
  rows: Int32Array | number,
): void {
  const nRows = typeof rows === 'number' ? rows : rows.length;
  if (rows === 1) {
    block[0] = 0;
    reached[0] = ~leafFor(tree, columns, 0);
    addLeaves(tree, totals, 1);
    return;
  }
  for (let first = 0; first < nRows; first += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, nRows - first);
    for (let i = 0; i < count; i++) {
      block[i] = typeof rows === 'number' ? first + i : rows[first + i];
    }
    addBlock(tree, columns, totals, count);
  }
}

/** Trees whose leaf values add up. */
export interface TreeSum {
  readonly features: Features;
  readonly trees: readonly Tree[];
}

/** Adds the trees from `first` on, in order, to the `stride` sums of every row. */
export function addTrees(
  trees: readonly Tree[],
  first: number,
  columns: Columns,
  sums: Float64Array,
  stride: number,
): void {
  const nRows = sums.length / stride;
  for (let t = first; t < trees.length; t++) {
    addTree(trees[t], columns, { sums, stride, offset: (t * trees[t].width) % stride }, nRows);
  }
}

/** A way to do what {@link addTrees} does. */
export type TreeAdder = typeof addTrees;

interface PartialSums {
  readonly trees: readonly Tree[];
  readonly sums: Float64Array;
  readonly columns: Columns;
}

function beginsWith(trees: readonly Tree[], first: readonly Tree[]): boolean {
  let t = 0;
  while (t < first.length && first[t] === trees[t]) {
    t++;
  }
  return t > 0 && t === first.length;
}

function resumable(memo: Memo | undefined, model: TreeSum, X: Table, size: number): PartialSums {
  const known = memo?.value as Partial<PartialSums> | undefined;
  if (known?.sums?.length === size && known.trees && beginsWith(model.trees, known.trees)) {
    return known as PartialSums;
  }
  return { trees: [], sums: new Float64Array(size), columns: featureColumns(X, model.features) };
}

/**
 * Row after row, `stride` sums over all trees. Trees narrower than `stride` take turns at the
 * places, as a booster's do for its classes. With a `memo`, only new trees are walked, and the
 * array is the memo's own: it is only to be read.
 */
export function runningSums(
  model: TreeSum,
  X: Table,
  stride: number,
  memo?: Memo,
  add: TreeAdder = addTrees,
): Float64Array {
  const { trees } = model;
  const { sums, columns, trees: done } = resumable(memo, model, X, X.nRows * stride);
  add(trees, done.length, columns, sums, stride);
  if (memo) {
    memo.value = { trees, sums, columns } satisfies PartialSums;
  }
  return sums;
}

/** As {@link runningSums}, in a new array. */
export function sumTrees(model: TreeSum, X: Table, stride: number, memo?: Memo): Float64Array {
  const sums = runningSums(model, X, stride, memo);
  return memo ? sums.slice() : sums;
}
