export { GradientBoostingClassifier } from './classifier.js';
export {
  GradientBoostingCountRegressor,
  GradientBoostingGaussianRegressor,
  GradientBoostingRegressor,
} from './regressors.js';
