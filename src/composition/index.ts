export { type AutoPipeline, autoPipeline } from './auto-pipeline.js';
export { BalancedBaggingClassifier } from './balanced-bagging.js';
export { BalancedModel, type BalanceReport } from './balanced-model.js';
export { BinaryThresholdPredictor } from './binary-threshold.js';
export { defineComposite } from './define-composite.js';
export { type Pipeline, pipeline, type PipelineStep } from './pipeline.js';
export { CalibratedModel } from './calibrated-model.js';
export { ConformalModel } from './conformal-model.js';
