export {
  type Builder,
  type BuilderFunction,
  Convolutional,
  type ImageBuilder,
  Linear,
  MLP,
  Short,
} from './builders.js';
export * from './classifiers.js';
export { EntityEmbedder } from './entity-embedder.js';
export { Adam, type Optimiser, RMSProp, SGD } from './optimisers.js';
export type { FinaliserFunction, LossFunction } from './options.js';
export * from './regressors.js';
export { tensorflow } from './runtime.js';
