import type { Memo } from '../../../core/declaration.js';
import { MLTS } from '../../../core/packages.js';
import type { Classes } from '../../../data/columns/levels.js';
import type { Table } from '../../../data/tables/table.js';
import { UnivariateFiniteVector } from '../../../distributions/univariate-finite.js';
import { sum } from '../../../numerics/statistics/statistics.js';
import { Finite, Infinite } from '../../../scitypes/hierarchy.js';
import { vectorOf } from '../../../scitypes/scitype.js';
import type { TreeEnsemble } from './ensemble.js';
import { TREE_INPUT } from './features.js';
import { sumTrees, type TreeSum } from './predict.js';
import type { GrownTree } from './prune.js';
import { featureOf } from './tree.js';

/** The fitted state of a forest, and of a single tree, which is a forest of one. */
export interface FittedTrees extends TreeSum {
  /** Null for regression. */
  readonly classes: Classes | null;
  /** One for each column. They add up to 1, or are all 0 if no split gained anything. */
  readonly importances: Float64Array;
}

/** Adds to `totals` each feature's share of all that the tree's splits gained. */
export function addImportances(totals: Float64Array, { tree, gains }: GrownTree): void {
  const whole = sum(gains) || 1;
  for (let split = 0; split < gains.length; split++) {
    totals[featureOf(tree, split)] += gains[split] / whole;
  }
}

/** `totals` as shares of their sum. */
export function sharesOf(totals: Float64Array): Float64Array {
  const whole = sum(totals) || 1;
  return totals.map((total) => total / whole);
}

function meanOfTrees(fitted: FittedTrees, X: Table, { memo }: { memo?: Memo }): Float64Array {
  const { trees } = fitted;
  const means = sumTrees(fitted, X, trees[0].width, memo);
  for (let i = 0; i < means.length; i++) {
    means[i] /= trees.length;
  }
  return means;
}

function ensembleOf({ features, trees, classes }: FittedTrees): TreeEnsemble {
  return {
    features,
    trees,
    space: classes ? 'probability' : 'target',
    classes: classes?.levels ?? null,
    baseline: new Float64Array(trees[0].width),
    scale: 1 / trees.length,
  };
}

const COMMON = {
  treeEnsemble: ensembleOf,
  package: MLTS,
  input: TREE_INPUT,
  supportsWeights: true,
  featureImportances: (fitted: FittedTrees): Float64Array => fitted.importances,
} as const;

/** What the declarations of all trees and forests that classify have in common. */
export const CLASSIFIER = {
  ...COMMON,
  kind: 'probabilistic',
  target: vectorOf(Finite),
  predict: (fitted: FittedTrees, X: Table, context: { memo?: Memo }): UnivariateFiniteVector =>
    new UnivariateFiniteVector(meanOfTrees(fitted, X, context), fitted.classes as Classes),
} as const;

/** What the declarations of all trees and forests for regression have in common. */
export const REGRESSOR = {
  ...COMMON,
  kind: 'deterministic',
  target: vectorOf(Infinite),
  predict: meanOfTrees,
} as const;
