import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { Random } from '../../support/random.js';
import {
  addImportances,
  CLASSIFIER,
  type FittedTrees,
  REGRESSOR,
  sharesOf,
} from '../shared/trees/fitted.js';
import { Grower } from '../shared/trees/grower.js';
import {
  CLASS_CRITERION,
  growthOptions,
  NUMBER_CRITERION,
  TREE_PARAMS,
  type TreeOptions,
} from '../shared/trees/options.js';
import { rankTable } from '../shared/trees/ranks.js';
import { targetClasses, readTraining, type TreeData } from '../shared/trees/training-set.js';
import { TreeView } from '../shared/trees/tree-view.js';

async function fitTree(
  model: TreeOptions,
  data: TreeData,
  context: FitContext,
): Promise<{ fitted: FittedTrees }> {
  const { features, set } = await readTraining(data, context);
  const grower = new Grower(set, growthOptions(model));
  const grown = await grower.grow(set.weights, new Random(model.rng, 'tree', 0), context);
  grower.release();
  const totals = new Float64Array(features.names.length);
  addImportances(totals, grown);
  const classes = targetClasses(data);
  return { fitted: { features, classes, trees: [grown.tree], importances: sharesOf(totals) } };
}

const DECISION_TREE = {
  tags: ['tree'],
  prepare: rankTable,
  fit: fitTree,
  fittedParams: ({ trees, features, classes }: FittedTrees): { tree: TreeView } => ({
    tree: new TreeView(trees[0], features, classes?.levels),
  }),
} as const;

/** A CART decision tree that predicts the class shares of the training rows in a leaf. */
export const DecisionTreeClassifier = defineModel({
  ...CLASSIFIER,
  ...DECISION_TREE,
  name: 'DecisionTreeClassifier',
  doc:
    'A CART decision tree that predicts the class shares of the training rows in a leaf. ' +
    'It takes categorical columns and missing values as they are.',
  params: { ...TREE_PARAMS, criterion: CLASS_CRITERION },
});
/** An instance of {@link DecisionTreeClassifier}. */
export type DecisionTreeClassifier = InstanceType<typeof DecisionTreeClassifier>;

/** A CART decision tree that predicts the mean of the training rows in a leaf. */
export const DecisionTreeRegressor = defineModel({
  ...REGRESSOR,
  ...DECISION_TREE,
  name: 'DecisionTreeRegressor',
  doc:
    'A CART decision tree that predicts the mean of the training rows in a leaf. ' +
    'It takes categorical columns and missing values as they are.',
  params: { ...TREE_PARAMS, criterion: NUMBER_CRITERION },
});
/** An instance of {@link DecisionTreeRegressor}. */
export type DecisionTreeRegressor = InstanceType<typeof DecisionTreeRegressor>;
