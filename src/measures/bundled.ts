// Every measure that ships with mlts, and nothing else.
export {
  f1Score,
  fScore,
  falseDiscoveryRate,
  falseNegative,
  falseNegativeRate,
  falsePositive,
  falsePositiveRate,
  npv,
  precision,
  recall,
  specificity,
  trueNegative,
  truePositive,
} from './classification/binary.js';
export * from './clustering.js';
export {
  accuracy,
  balancedAccuracy,
  confusionMatrix,
  kappa,
  mcc,
  misclassificationRate,
} from './classification/labels.js';
export * from './classification/multiclass.js';
export * from './regression/multitarget.js';
export * from './classification/probabilistic.js';
export {
  auc,
  averagePrecision,
  continuousBoyceIndex,
  gini,
  precisionAtFixedRecall,
} from './ranking/ranking.js';
export * from './regression/regression.js';
export { coverageRate, intervalWidth, setSize } from './classification/sets.js';
