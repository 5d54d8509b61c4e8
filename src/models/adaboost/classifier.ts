import type { FitContext } from '../../core/context.js';
import type { FitData, Memo } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import type { Table } from '../../data/tables/table.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { logSumExp } from '../../numerics/statistics/special.js';
import { argMax, sum } from '../../numerics/statistics/statistics.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { derivedFrom } from '../../support/derived.js';
import { posterior } from '../shared/posterior.js';
import { sumTrees } from '../shared/trees/predict.js';
import type { RankedTable } from '../shared/trees/ranks.js';
import type { TrainingSet } from '../shared/trees/training-set.js';
import { viewTrees } from '../shared/trees/tree-view.js';
import type { Tree } from '../shared/trees/tree.js';
import {
  ADABOOST,
  ADABOOST_PARAMS,
  type AdaBoostFit,
  type AdaBoostOptions,
  boost,
  type BoostingRule,
  type FittedAdaBoost,
  resume,
} from './training.js';

/** What the classifier adds to the fitted state. */
export interface VotedClasses {
  readonly classes: Classes;
  /** The votes that each class starts with: 0, or −Infinity if training did not have it. */
  readonly baseline: Float64Array;
}

type FittedVoters = FittedAdaBoost & VotedClasses;

function winners({ values, width }: Tree): Float64Array {
  const length = values.length / width;
  return Float64Array.from({ length }, (_, leaf) => argMax(values, leaf * width, width));
}

/** SAMME, of Zhu, Zou, Rosset and Hastie (2009). */
function samme({ targets, weights }: TrainingSet, baseline: Float64Array): BoostingRule {
  const width = baseline.length;
  const votes = new Float64Array(targets.length * width).map((_, at) => baseline[at % width]);
  return {
    criterion: 'gini',
    chance: 1 - 1 / baseline.filter(Number.isFinite).length,
    treeRows: (rowWeights) => rowWeights,
    decisions: (tree) => ({ ...tree, width: 1, values: winners(tree) }),
    rowLosses: (predicted) => predicted.map((code, row) => Number(code !== targets[row])),
    add(predicted, treeWeight) {
      let loss = 0;
      for (let row = 0; row < targets.length; row++) {
        const start = row * width;
        votes[start + predicted[row]] += treeWeight;
        loss += weights[row] * (logSumExp(votes, start, width) - votes[start + targets[row]]);
      }
      return loss / sum(weights);
    },
  };
}

/** The tree whose leaves give `weight` to their commonest class. */
function voterOf(tree: Tree, weight: number): Tree {
  const values = new Float64Array(tree.values.length);
  winners(tree).forEach((code, leaf) => (values[leaf * tree.width + code] = weight));
  return { ...tree, values };
}

async function fitVoters(
  model: AdaBoostOptions,
  data: FitData<Table, Categorical, RankedTable>,
  context: FitContext,
): Promise<AdaBoostFit<VotedClasses>> {
  const baseline = levelCounts(data.y, data.weights).map((count) => (count > 0 ? 0 : -Infinity));
  const { fitted, cache } = await boost(model, data, (set) => samme(set, baseline), context);
  return { fitted: { ...fitted, classes: classesOf(data.y), baseline }, cache };
}

function vote(
  { features, trees, treeWeights, classes, baseline }: FittedVoters,
  X: Table,
  { memo }: { memo?: Memo },
): UnivariateFiniteVector {
  // A memo knows trees by identity, so each has one voter for good.
  const voting = trees.map((tree, t) => derivedFrom(tree, voterOf, treeWeights[t]));
  const votes = sumTrees({ features, trees: voting }, X, baseline.length, memo);
  for (let at = 0; at < votes.length; at++) {
    votes[at] += baseline[at % baseline.length];
  }
  return posterior('AdaBoostClassifier', votes, classes);
}

/** AdaBoost (SAMME): a weighted vote of small trees, each grown on what the others got wrong. */
export const AdaBoostClassifier = defineModel({
  ...ADABOOST,
  name: 'AdaBoostClassifier',
  kind: 'probabilistic',
  doc:
    'AdaBoost (SAMME): a weighted vote of small trees, each grown on what the others got wrong. ' +
    'Probabilities are the softmax of the votes, and the training loss is their log loss. ' +
    'It takes categorical columns and missing values as they are.',
  params: ADABOOST_PARAMS,
  target: vectorOf(Finite),
  fit: fitVoters,
  update: (model, _data, previous, context) => resume(model, previous, context),
  predict: vote,
  fittedParams: ({ trees, features, classes, treeWeights, treeErrors }: FittedVoters) => ({
    trees: viewTrees(trees, features, classes.levels),
    treeWeights,
    treeErrors,
  }),
});
/** An instance of {@link AdaBoostClassifier}. */
export type AdaBoostClassifier = InstanceType<typeof AdaBoostClassifier>;
