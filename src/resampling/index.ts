export { evaluate, type EvaluateOptions } from './evaluate.js';
export type { Evaluation } from './evaluation.js';
export { GroupCV, GroupHoldout, StratifiedGroupCV } from './group-cv.js';
export { CV, Holdout, InSample, TimeSeriesCV } from './simple-strategies.js';
export type { Resampling, ResamplingStrategy, SplitContext, TrainTestPair } from './strategy.js';
export { StratifiedCV } from './stratified-cv.js';
