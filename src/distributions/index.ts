export type { DistributionVector, NumericDistributionVector } from './distribution-vector.js';
export {
  type UnivariateFinite,
  univariateFinite,
  UnivariateFiniteVector,
} from './univariate-finite.js';
