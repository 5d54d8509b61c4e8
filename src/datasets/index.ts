export {
  type BlobsOptions,
  type CirclesOptions,
  makeBlobs,
  makeCircles,
  makeMoons,
  type MoonsOptions,
} from './clusters.js';
export type { Dataset } from './dataset.js';
export { type ImbalancedOptions, makeImbalanced } from './imbalanced.js';
export { loadOpenML, type OpenMLOptions } from './openml.js';
export { loadCars, loadIris, loadPenguins } from './real.js';
export { makeRegression, type RegressionOptions } from './regression.js';
