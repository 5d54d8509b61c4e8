import {
  BalancedBaggingClassifier,
  BalancedModel,
  BinaryThresholdPredictor,
  type Categorical,
  DecisionTreeClassifier,
  machine,
  makeImbalanced,
  range,
  SMOTE,
  type Table,
} from 'mlts';

const { X, y } = makeImbalanced();
export const pair: [Table, Categorical] = machine(new SMOTE()).transform(X.toRows(), y);

const balanced = new BalancedModel({ model: new DecisionTreeClassifier(), smote: new SMOTE() });
export const chances: Float64Array = machine(balanced, X, y).predict(X).pdf(1);
range(balanced, 'smote.k', { lower: 1, upper: 9 });
range(balanced, 'smote.ratios', { lower: 0.2, upper: 1 });
// @ts-expect-error SMOTE has no such option.
range(balanced, 'smote.m', { lower: 1, upper: 9 });

const labeller = new BinaryThresholdPredictor({ model: balanced });
export const labels: Categorical = machine(labeller, X, y).predict(X);
export const counts: Record<string, number> = machine(labeller, X, y).report().classCounts;
range(labeller, 'threshold', { lower: 0.1, upper: 0.9 });
range(labeller, 'model.model.maxDepth', { lower: 1, upper: 9 });

const bag = new BalancedBaggingClassifier({ model: new DecisionTreeClassifier(), n: 5 });
export const depth: number | null = bag.model.maxDepth;
