export type { Acceleration, FitContext, RunOptions } from './context.js';
export type { FitData, FitResult, Operation, Traits } from './declaration.js';
export { defineModel, type ModelClass } from './define-model.js';
export type {
  FeatureImportance,
  FittedParamsOf,
  Model,
  ModelKind,
  ModelType,
  OutputOf,
  Prediction,
  PredictionOf,
  ReportOf,
} from './model.js';
export { param } from './model-param.js';
export type { Param } from './param.js';
export { traits } from './traits.js';
export { children, fcollect, fmap } from './walk.js';
