export { deserialize, loadMachine, type LoadOptions } from './load.js';
export type { AnyPrediction, LoadedModel } from './loaded-model.js';
