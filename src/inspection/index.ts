export {
  type PartialDependence,
  partialDependence,
  type PartialDependenceOptions,
} from './partial-dependence.js';
export {
  type PermutationImportance,
  permutationImportance,
  type PermutationOptions,
} from './permutation-importance.js';
export { type ShapValues, shapValues } from './shap-values.js';
