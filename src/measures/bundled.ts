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
} from './binary.js';
export * from './clustering.js';
export {
  accuracy,
  balancedAccuracy,
  confusionMatrix,
  kappa,
  mcc,
  misclassificationRate,
} from './labels.js';
export * from './multiclass.js';
export * from './multitarget.js';
export * from './probabilistic.js';
export {
  auc,
  averagePrecision,
  continuousBoyceIndex,
  gini,
  precisionAtFixedRecall,
} from './ranking.js';
export * from './regression.js';
export { coverageRate, intervalWidth, setSize } from './sets.js';
