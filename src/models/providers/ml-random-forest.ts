import { forestClass } from '#forest-library';
import { defineTask, type FitContext } from '../../core/context.js';
import type { FitData } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import { ML_RANDOM_FOREST } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { sameExcept } from '../../core/walk.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Table } from '../../data/tables/table.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { Random } from '../../support/random.js';
import { featuresOf } from '../shared/trees/features.js';
import { featuresPerSplit, type MaxFeatures, TREE_PARAMS } from '../shared/trees/options.js';
import type { TreeSum } from '../shared/trees/predict.js';
import type { Tree } from '../shared/trees/tree.js';
import { withAllSplits } from './cart-splits.js';
import {
  cartData,
  type CartData,
  type CartNode,
  cartOptions,
  CLASSIFICATION_PARAMS,
  CLASSIFIER,
  classTrees,
  flatTree,
  leafValues,
  REGRESSION_PARAMS,
  REGRESSOR,
  type TreeOptions,
} from './cart-trees.js';

const REPLACE_DOC = "Whether a tree's columns are drawn with replacement, so that some repeat.";

const FOREST_PARAMS = {
  nTrees: param.integer({ doc: 'The number of trees.', default: 50, min: 1 }),
  maxFeatures: {
    ...TREE_PARAMS.maxFeatures,
    doc: 'How many columns are drawn, once for each tree and not at each split.',
  },
  replaceFeatures: param.boolean({ doc: REPLACE_DOC, default: false }),
  bootstrap: param.boolean({
    doc: 'Whether each tree trains on rows drawn with replacement, rather than on all.',
    default: true,
  }),
  rng: param.seed(),
};

type ForestOptions = Values<typeof FOREST_PARAMS> & TreeOptions;

/** The library reads a `maxFeatures` up to 1 as a share, which it rounds down: 1 means all columns. */
function featureShare(maxFeatures: MaxFeatures, nColumns: number): number {
  return Math.min(1, (featuresPerSplit(maxFeatures, nColumns) + 0.5) / nColumns);
}

/** A tree of a classifier has one vote, for the commonest class of the leaf. */
function vote(node: CartNode, nLevels?: number): number[] {
  const shares = leafValues(node, nLevels);
  const winner = argMax(shares);
  return shares.map((_, code) => Number(code === winner));
}

function rootOf(forest: { estimators?: unknown }): CartNode {
  return (forest.estimators as { root: CartNode }[])[0].root;
}

/** A node of the copy of ml-cart that the library uses, which need not be ours. */
function sampleNode(): CartNode {
  const forest = new (forestClass(true))({ nEstimators: 1, useSampleBagging: false, noOOB: true });
  forest.train([[0]], [0]);
  return rootOf(forest);
}

/** Grows one tree as a forest of its own, so that it depends on no other and can run anywhere. */
export const growProvidedTree = defineTask(
  'growProvidedTree',
  ({ model, data }: { model: ForestOptions; data: CartData }, index: number): Tree => {
    const isClassifier = data.nLevels !== undefined;
    const forest = new (forestClass(isClassifier))({
      nEstimators: 1,
      seed: new Random(model.rng, 'tree', index).integer(2 ** 31),
      maxFeatures: featureShare(model.maxFeatures, data.rows[0].length),
      replacement: model.replaceFeatures,
      useSampleBagging: model.bootstrap,
      treeOptions: cartOptions(model),
      // Its out-of-bag pass throws as soon as one row is in the sample of every tree.
      noOOB: true,
    });
    withAllSplits(sampleNode(), () => forest.train(data.rows, data.target));
    const leaf = isClassifier ? vote : leafValues;
    return flatTree(rootOf(forest), data, { columns: forest.indexes?.[0], leaf });
  },
);

/** The forest of `model`, whose first trees may be `grown` already. */
async function grow(
  model: ForestOptions,
  { X, y }: FitData<Table, Categorical | Float64Array>,
  context: FitContext,
  grown: readonly Tree[] = [],
): Promise<TreeSum> {
  const kept = grown.slice(0, model.nTrees);
  const indices = Array.from({ length: model.nTrees - kept.length }, (_, t) => kept.length + t);
  const shared = { model, data: cartData(X, y) };
  const added = await context.map(growProvidedTree, shared, indices, {
    label: 'trees',
    mayBeBrief: true,
  });
  return { features: featuresOf(X), trees: [...kept, ...added] };
}

/** The trees of the last fit, if only their number has changed. */
function reusableTrees(
  model: ForestOptions,
  previous: { model: ForestOptions; fitted: TreeSum },
): readonly Tree[] {
  return sameExcept(model, previous.model, ['nTrees']) ? previous.fitted.trees : [];
}

const SHARED = {
  package: ML_RANDOM_FOREST,
  iterationParameter: 'nTrees',
  tags: ['tree', 'forest', 'ensemble'],
};

const COST = 'Training time grows with the square of the rows.';

/** The classifier of ml-random-forest. */
export const RandomForestClassifier = defineModel({
  ...SHARED,
  ...CLASSIFIER,
  name: 'RandomForestClassifier',
  doc: `A forest grown by ml-random-forest, which predicts the shares of its trees' votes. ${COST}`,
  params: {
    ...FOREST_PARAMS,
    ...CLASSIFICATION_PARAMS,
    replaceFeatures: param.boolean({ doc: REPLACE_DOC, default: true }),
  },
  fit: async (model, data, context) => ({
    fitted: classTrees(await grow(model, data, context), data.y),
  }),
  update: async (model, data, previous, context) => ({
    fitted: classTrees(await grow(model, data, context, reusableTrees(model, previous)), data.y),
  }),
});
/** An instance of {@link RandomForestClassifier}. */
export type RandomForestClassifier = InstanceType<typeof RandomForestClassifier>;

/** The regressor of ml-random-forest. */
export const RandomForestRegressor = defineModel({
  ...SHARED,
  ...REGRESSOR,
  name: 'RandomForestRegressor',
  doc: `A forest grown by ml-random-forest, which predicts the mean of its trees. ${COST}`,
  params: { ...FOREST_PARAMS, ...REGRESSION_PARAMS },
  fit: async (model, data, context) => ({ fitted: await grow(model, data, context) }),
  update: async (model, data, previous, context) => ({
    fitted: await grow(model, data, context, reusableTrees(model, previous)),
  }),
});
/** An instance of {@link RandomForestRegressor}. */
export type RandomForestRegressor = InstanceType<typeof RandomForestRegressor>;
