export { ConstantClassifier, DeterministicConstantClassifier } from './constant-classifier.js';
export { DeterministicConstantRegressor } from './constant-regressor.js';
