import type { Memo } from '../../../core/declaration.js';
import type { Table } from '../../../data/tables/table.js';
import { featureCells, type Features } from './features.js';
import { walkInKernel } from './leaf-kernel.js';
import { RowReader, type SparseRows } from './sparse-rows.js';
import { childFor, FLAG_BITS, leftOf, ON_LEVELS, type Tree } from './tree.js';
import { type Cells, type Columns, rowCount, type Walk } from './walk.js';

/** With fewer rows, or more splits for each row, laying the trees out costs more than it saves. */
const MIN_ROWS = 16;
const MAX_SPLITS_PER_ROW = 100;
const SPLITS_IN_CACHE = 16_000;

/** Where {@link addTree} adds: value `k` of a row's leaf goes to `sums[row * stride + offset + k]`. */
export interface Totals {
  readonly sums: Float64Array;
  readonly stride: number;
  readonly offset: number;
}

/** The leaf that one row reaches. */
function leafFor(tree: Tree, columns: Columns, row: number): number {
  const { nodes, tests } = tree;
  let split = nodes[0];
  while (split >= 0) {
    split = nodes[childFor(tree, split, columns[tests[split] >> FLAG_BITS][row])];
  }
  return ~split;
}

function walkRowByRow(walk: Walk): void {
  const { trees, columns, rows, sums, stride } = walk;
  const nRows = rowCount(walk);
  for (let t = 0; t < trees.length; t++) {
    const { values, width } = trees[t];
    const offset = walk.offsetOf(t);
    for (let i = 0; i < nRows; i++) {
      const row = typeof rows === 'number' ? i : rows[i];
      const leaf = leafFor(trees[t], columns, row);
      for (let k = 0; k < width; k++) {
        sums[row * stride + offset + k] += values[leaf * width + k];
      }
    }
  }
}

/**
 * As {@link leafFor}, for the cells of one row. A sparse row takes the same side at most splits, so
 * a branch that the processor can guess is quicker here than the arithmetic of `childFor`.
 */
function leafForCells(tree: Tree, cells: Float64Array): number {
  const { nodes, tests, thresholds } = tree;
  let split = nodes[0];
  while (split >= 0) {
    const value = cells[tests[split] >> FLAG_BITS];
    if (value <= thresholds[split] && !(tests[split] & ON_LEVELS)) {
      split = nodes[leftOf(split)];
    } else {
      split = nodes[childFor(tree, split, value)];
    }
  }
  return ~split;
}

/** Adds the trees from `first` up to `end`. */
function addToSparseRows(
  walk: Walk<SparseRows>,
  reader: RowReader,
  first: number,
  end: number,
): void {
  const { rows, sums, stride } = walk;
  const trees = walk.trees.slice(first, end);
  const offsets = trees.map((_, t) => walk.offsetOf(first + t));
  const nRows = rowCount(walk);
  for (let i = 0; i < nRows; i++) {
    const row = typeof rows === 'number' ? i : rows[i];
    const cells = reader.read(row);
    for (let t = 0; t < trees.length; t++) {
      const { values, width } = trees[t];
      const leaf = leafForCells(trees[t], cells);
      for (let k = 0; k < width; k++) {
        sums[row * stride + offsets[t] + k] += values[leaf * width + k];
      }
    }
  }
}

/** Each row is laid out once for as many trees as stay in the cache together. */
function walkSparseRows(walk: Walk<SparseRows>): void {
  const reader = new RowReader(walk.columns);
  let first = 0;
  let nSplits = 0;
  walk.trees.forEach(({ tests }, t) => {
    nSplits += tests.length;
    if (nSplits >= SPLITS_IN_CACHE || t === walk.trees.length - 1) {
      addToSparseRows(walk, reader, first, t + 1);
      first = t + 1;
      nSplits = 0;
    }
  });
}

function isDense(walk: Walk<Cells>): walk is Walk {
  return !('csr' in walk.columns);
}

function suitsKernel(walk: Walk): boolean {
  const { trees } = walk;
  const nRows = rowCount(walk);
  const nSplits = (): number => trees.reduce((count, { tests }) => count + tests.length, 0);
  return nRows >= MIN_ROWS && nSplits() < MAX_SPLITS_PER_ROW * nRows * trees.length;
}

/** All ways add in the order of the trees, so they give the same bits. */
function addLeaves(walk: Walk<Cells>): void {
  if (!isDense(walk)) {
    walkSparseRows(walk as Walk<SparseRows>);
  } else if (suitsKernel(walk)) {
    walkInKernel(walk);
  } else {
    walkRowByRow(walk);
  }
}

/** Adds to `totals` the leaf values of `rows`: a list of different rows, or the number of all rows. */
export function addTree(
  tree: Tree,
  columns: Cells,
  totals: Totals,
  rows: Int32Array | number,
): void {
  const { sums, stride, offset } = totals;
  addLeaves({ trees: [tree], columns, rows, sums, stride, offsetOf: () => offset });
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
  columns: Cells,
  sums: Float64Array,
  stride: number,
): void {
  const offsetOf = (t: number): number => ((first + t) * trees[first + t].width) % stride;
  addLeaves({
    trees: trees.slice(first),
    columns,
    rows: sums.length / stride,
    sums,
    stride,
    offsetOf,
  });
}

/** A way to do what {@link addTrees} does, for dense columns. */
export type TreeAdder = (
  trees: readonly Tree[],
  first: number,
  columns: Columns,
  sums: Float64Array,
  stride: number,
) => void;

interface PartialSums {
  readonly trees: readonly Tree[];
  readonly sums: Float64Array;
  readonly columns: Cells;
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
  return { trees: [], sums: new Float64Array(size), columns: featureCells(X, model.features) };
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
  if ('csr' in columns) {
    addTrees(trees, done.length, columns, sums, stride);
  } else {
    add(trees, done.length, columns, sums, stride);
  }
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
