export { AdaBoostClassifier } from './classifier.js';
export { AdaBoostRegressor } from './regressor.js';
