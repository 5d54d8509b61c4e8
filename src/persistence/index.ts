export { deserialize, loadMachine, type LoadOptions } from './load.js';
export type { AnyPrediction, LoadedModel } from './loaded-model.js';
export { Save } from './save-control.js';
export { saveMachine, type SaveOptions, serialize } from './save.js';
