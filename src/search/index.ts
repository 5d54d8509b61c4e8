export { registerModel } from './catalogue.js';
export { compare, type CompareOptions } from './compare.js';
export type { HyperparameterInfo, ModelEntry } from '../registry/entry.js';
export { load } from './load.js';
export { explainMismatch, matching } from './matching.js';
export { doc, info, localModels, type ModelFilter, models } from './models.js';
