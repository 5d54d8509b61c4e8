export type { DistributionVector, NumericDistributionVector } from './distribution-vector.js';
export {
  type UnivariateFinite,
  univariateFinite,
  UnivariateFiniteVector,
} from './univariate-finite.js';
export { type Normal, NormalVector } from './normal.js';
export { type Poisson, PoissonVector } from './poisson.js';
export { type Interval, IntervalVector } from './intervals.js';
export { LabelSetVector } from './label-sets.js';
export type { Mixture } from './mixture.js';
export { MixtureVector } from './mixture-vector.js';
export { DecisionScores } from './decision-scores.js';
