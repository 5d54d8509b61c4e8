export type { ConfusionMatrix } from './confusion-table.js';
export { defineMeasure } from './define-measure.js';
export {
  accuracy,
  balancedAccuracy,
  confusionMatrix,
  kappa,
  mcc,
  misclassificationRate,
} from './labels.js';
export type { AnyMeasure, Measure } from './measure.js';
export type { PerClass } from './per-class.js';
export * from './probabilistic.js';
export {
  auc,
  averagePrecision,
  continuousBoyceIndex,
  gini,
  precisionAtFixedRecall,
} from './ranking.js';
export * from './regression.js';
