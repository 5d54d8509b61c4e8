// @ts-expect-error ml-cart ships no types; `Learner` says what we use of it.
import { DecisionTreeClassifier as Classifier, DecisionTreeRegression } from 'ml-cart';
import { defineModel } from '../../core/define-model.js';
import { ML_CART } from '../../core/packages.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Table } from '../../data/tables/table.js';
import { featuresOf } from '../shared/trees/features.js';
import type { TreeSum } from '../shared/trees/predict.js';
import { withAllSplits } from './cart-splits.js';
import {
  cartData,
  type CartNode,
  cartOptions,
  CLASSIFICATION_PARAMS,
  CLASSIFIER,
  classTrees,
  flatTree,
  REGRESSION_PARAMS,
  REGRESSOR,
  type TreeOptions,
} from './cart-trees.js';

type Learner = new (options: object) => {
  train(rows: number[][], target: number[]): void;
  readonly root: CartNode;
};

const SHARED = {
  package: ML_CART,
  tags: ['tree'],
};

const COST = 'Training time grows with the square of the rows, and a fit cannot be interrupted.';

function grow(type: Learner, model: TreeOptions, X: Table, y: Categorical | Float64Array): TreeSum {
  const data = cartData(X, y);
  const learner = new type(cartOptions(model));
  // A tree of one row shows the class of the nodes.
  learner.train([[0]], [0]);
  withAllSplits(learner.root, () => learner.train(data.rows, data.target));
  return { features: featuresOf(X), trees: [flatTree(learner.root, data)] };
}

/** The classification tree of ml-cart. */
export const DecisionTreeClassifier = defineModel({
  ...SHARED,
  ...CLASSIFIER,
  name: 'DecisionTreeClassifier',
  doc: `A classification tree grown by ml-cart, which predicts the class shares of a leaf. ${COST}`,
  params: CLASSIFICATION_PARAMS,
  fit: (model, { X, y }) => ({ fitted: classTrees(grow(Classifier, model, X, y), y) }),
});
/** An instance of {@link DecisionTreeClassifier}. */
export type DecisionTreeClassifier = InstanceType<typeof DecisionTreeClassifier>;

/** The regression tree of ml-cart. */
export const DecisionTreeRegressor = defineModel({
  ...SHARED,
  ...REGRESSOR,
  name: 'DecisionTreeRegressor',
  doc: `A regression tree grown by ml-cart, which predicts the mean of a leaf. ${COST}`,
  params: REGRESSION_PARAMS,
  fit: (model, { X, y }) => ({ fitted: grow(DecisionTreeRegression, model, X, y) }),
});
/** An instance of {@link DecisionTreeRegressor}. */
export type DecisionTreeRegressor = InstanceType<typeof DecisionTreeRegressor>;
