export { deserialize, loadMachine, type LoadOptions } from './load.js';
export type { AnyPrediction, LoadedModel } from './loaded-model.js';
export { saveMachine, type SaveOptions, serialize } from './save.js';
