export { type HistoryEntry, TuningAborted, type TuningHistory } from './history.js';
export { LatinHypercube } from './latin-hypercube.js';
export { type NominalRange, type NumericRange, type ParamRange, range } from './range.js';
export { Explicit, Grid, RandomSearch } from './simple-strategies.js';
export type { Candidate, SearchState, TuningStrategy } from './strategy.js';
export { SuccessiveHalving } from './successive-halving.js';
export { TPE } from './tpe.js';
export { TunedModel, type TuningReport } from './tuned-model.js';
