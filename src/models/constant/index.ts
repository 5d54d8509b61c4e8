export { ConstantClassifier, DeterministicConstantClassifier } from './constant-classifier.js';
export { ConstantRegressor, DeterministicConstantRegressor } from './constant-regressor.js';
