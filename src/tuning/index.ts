export type { Comparison, ComparisonRow } from './comparison/comparison.js';
export { type HistoryEntry, TuningAborted, type TuningHistory } from './search/history.js';
export { LatinHypercube } from './strategies/latin-hypercube.js';
export {
  type LearningCurve,
  learningCurve,
  type LearningCurveOptions,
} from './comparison/learning-curve.js';
export { type NominalRange, type NumericRange, type ParamRange, range } from './ranges/range.js';
export { Explicit, Grid, RandomSearch } from './strategies/simple-strategies.js';
export type { Candidate, SearchState, TuningStrategy } from './strategies/strategy.js';
export { SuccessiveHalving } from './strategies/successive-halving.js';
export { TPE } from './strategies/tpe.js';
export { TunedModel, type TuningReport } from './tuned-model.js';
