export type { LinearParams, MultiLinearParams } from './fitted-params.js';
export {
  LinearRegressor,
  MultitargetLinearRegressor,
  MultitargetRidgeRegressor,
  RidgeClassifier,
  RidgeRegressor,
} from './least-squares.js';
export { LogisticClassifier } from './logistic.js';
