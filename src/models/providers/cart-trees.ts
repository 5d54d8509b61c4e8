import { param, type Values } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import { numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import { sumTrees, type TreeSum } from '../shared/trees/predict.js';
import { TreeBuilder } from '../shared/trees/tree-builder.js';
import type { Tree } from '../shared/trees/tree.js';
import type { Memo } from '../../core/declaration.js';

/*
 * Both providers grow ml-cart's trees. Those are linked objects of its own classes, so each is
 * copied to our flat layout, which is plain data and predicts what the original does.
 */

/** What we read of a node of ml-cart. A leaf has no children, but may keep the split it refused. */
export interface CartNode {
  readonly left?: CartNode;
  readonly right?: CartNode;
  readonly splitColumn?: number;
  /** Smaller values go left. */
  readonly splitValue?: number;
  /** A leaf's mean, or its class shares up to the last class that it holds. */
  readonly distribution?: number | { getRow(row: number): number[] };
}

/** The options of a regression tree. */
export const REGRESSION_PARAMS = {
  maxDepth: param.integer({
    doc: 'The most splits between the root and a leaf.',
    default: Infinity,
    min: 1,
    tune: { lower: 2, upper: 12 },
  }),
  minSamplesSplit: param.integer({
    doc: 'The fewest rows that a node needs in order to be split.',
    default: 4,
    min: 2,
    tune: { lower: 2, upper: 40, scale: 'log' },
  }),
};

/** The options of a classification tree. */
export const CLASSIFICATION_PARAMS = {
  ...REGRESSION_PARAMS,
  minGain: param.number({
    doc: "A split must lower its node's Gini impurity by more than this.",
    default: 0.01,
    min: 0,
    max: 1,
  }),
};

/** The options of either kind of tree. */
export type TreeOptions = Values<typeof REGRESSION_PARAMS> & { readonly minGain?: number };

/** Our options under ml-cart's names. */
export function cartOptions({ maxDepth, minSamplesSplit, minGain }: TreeOptions): object {
  // In regression ml-cart holds the remaining error to this threshold, so 0 would refuse exact splits.
  return { maxDepth, minNumSamples: minSamplesSplit - 1, gainThreshold: minGain ?? -1 };
}

/** Training data as the libraries take it. */
export interface CartData {
  readonly rows: number[][];
  /** Numbers, or class codes. */
  readonly target: number[];
  /** The number of levels of the target; undefined in regression. */
  readonly nLevels?: number;
}

/** A table and its target as the libraries take them. */
export function cartData(X: Table, y: Categorical | Float64Array): CartData {
  const columns = numericColumns(X);
  const rows = Array.from({ length: X.nRows }, (_, row) => columns.map((column) => column[row]));
  return y instanceof Categorical
    ? { rows, target: Array.from(y.codes), nLevels: y.levels.length }
    : { rows, target: Array.from(y) };
}

/** The largest number below `value`, which turns ml-cart's `<` into our `≤`. */
function justBelow(value: number): number {
  if (value === 0) {
    return -Number.MIN_VALUE;
  }
  const number = Float64Array.of(value);
  new BigInt64Array(number.buffer)[0] += value > 0 ? -1n : 1n;
  return number[0];
}

/** The values of a leaf: its mean, or a share for every level. */
export function leafValues({ distribution }: CartNode, nLevels = 1): number[] {
  if (typeof distribution !== 'object') {
    return [distribution as number];
  }
  const shares = distribution.getRow(0);
  const total = sum(shares);
  return Array.from({ length: nLevels }, (_, code) => (shares[code] ?? 0) / total);
}

/** How a tree's columns and leaves are to be read. */
export interface CartReading {
  /** For each column that the tree saw, its position in the data. By default the same. */
  readonly columns?: readonly number[];
  leaf?(node: CartNode, nLevels?: number): number[];
}

function sidesOf(node: CartNode, column: number, data: CartData, rows: number[]): number[][] {
  const goesLeft = (row: number): boolean => data.rows[row][column] < (node.splitValue as number);
  return [rows.filter(goesLeft), rows.filter((row) => !goesLeft(row))];
}

/** A tree of ml-cart in our layout. A node's weight is the number of rows of `data` that reach it. */
export function flatTree(root: CartNode, data: CartData, reading: CartReading = {}): Tree {
  const { columns, leaf = leafValues } = reading;
  const columnOf = ({ splitColumn = 0 }: CartNode): number => columns?.[splitColumn] ?? splitColumn;
  const builder = new TreeBuilder(data.nLevels ?? 1);
  const pending = [{ source: root, node: 0, rows: [...data.rows.keys()] }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { source, node, rows } = next;
    builder.setWeight(node, rows.length);
    if (!source.left || !source.right) {
      builder.setLeaf(node, leaf(source, data.nLevels));
      continue;
    }
    const column = columnOf(source);
    const child = builder.splitAt(node, column, justBelow(source.splitValue as number), false);
    const [leftRows, rightRows] = sidesOf(source, column, data, rows);
    pending.push({ source: source.right, node: child + 1, rows: rightRows });
    pending.push({ source: source.left, node: child, rows: leftRows });
  }
  return builder.build();
}

/** The fitted state of a classifier of either provider. */
export interface ClassTrees extends TreeSum, Classes {}

/** The fitted state of a classifier with these trees. */
export function classTrees(trees: TreeSum, y: Categorical): ClassTrees {
  return { ...trees, ...classesOf(y) };
}

function meanOfTrees(fitted: TreeSum, X: Table, width: number, memo?: Memo): Float64Array {
  return sumTrees(fitted, X, width, memo).map((total) => total / fitted.trees.length);
}

/** What the classifiers of both providers declare. */
export const CLASSIFIER = {
  kind: 'probabilistic',
  input: tableOf(Infinite),
  target: vectorOf(Finite),
  predict: (fitted: ClassTrees, X: Table, { memo }: { memo?: Memo }): UnivariateFiniteVector =>
    new UnivariateFiniteVector(meanOfTrees(fitted, X, fitted.levels.length, memo), fitted),
} as const;

/** What the regressors of both providers declare. */
export const REGRESSOR = {
  kind: 'deterministic',
  input: tableOf(Infinite),
  target: vectorOf(Infinite),
  predict: (fitted: TreeSum, X: Table, { memo }: { memo?: Memo }): Float64Array =>
    meanOfTrees(fitted, X, 1, memo),
} as const;
