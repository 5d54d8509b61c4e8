import { MLTS } from '../../core/packages.js';
import type { TreeEnsemble } from '../shared/trees/ensemble.js';
import { TREE_INPUT } from '../shared/trees/features.js';
import { type TreeView, viewTrees } from '../shared/trees/tree-view.js';
import { wholeTable } from './training-rows.js';
import type { FittedBooster } from './training.js';

/** What users see of a fitted booster. */
export interface BoosterParams {
  /** For each output: the margin before the first tree. */
  readonly baseline: number[];
  /** Round after round, a tree for each output. Leaves hold what they add to the margin. */
  readonly trees: readonly TreeView[];
}

/** How the `doc` of every booster ends. */
export const TAKES_ANY_COLUMNS = 'It takes categorical columns and missing values as they are.';

/** A booster's trees as the sum that gives its margins. */
export function marginEnsemble({ features, trees, baseline }: FittedBooster): TreeEnsemble {
  return { features, trees, baseline, space: 'margin', classes: null, scale: 1 };
}

/** What the declarations of all boosters have in common. */
export const BOOSTER = {
  package: MLTS,
  input: TREE_INPUT,
  supportsWeights: true,
  iterationParameter: 'nRounds',
  tags: ['tree', 'boosting', 'ensemble'],
  prepare: wholeTable,
  treeEnsemble: marginEnsemble,
  featureImportances: (fitted: FittedBooster): Float64Array => fitted.importances,
  trainingLosses: (fitted: FittedBooster): Float64Array => fitted.losses,
  fittedParams: ({ baseline, trees, features }: FittedBooster): BoosterParams => ({
    baseline: Array.from(baseline),
    trees: viewTrees(trees, features),
  }),
} as const;
