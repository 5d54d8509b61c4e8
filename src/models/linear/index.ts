export type { LinearParams, MultiLinearParams } from './fitted-params.js';
export { LinearRegressor, MultitargetLinearRegressor } from './least-squares.js';
export { MultitargetRidgeRegressor, RidgeClassifier, RidgeRegressor } from './ridge.js';
export { LogisticClassifier } from './logistic.js';
export { ElasticNetRegressor, LassoRegressor } from './elastic-net.js';
export {
  ElasticNetCVRegressor,
  LassoCVRegressor,
  LogisticCVClassifier,
  RidgeCVRegressor,
} from './cross-validated.js';
export { HuberRegressor } from './huber.js';
export { QuantileRegressor } from './quantile.js';
export { RANSACRegressor } from './ransac.js';
export { TheilSenRegressor } from './theil-sen.js';
export { ARDRegressor, BayesianRidgeRegressor } from './bayesian.js';
export { LinearCountRegressor } from './count.js';
export { SGDClassifier, SGDRegressor } from './sgd.js';
