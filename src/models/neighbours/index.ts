export { KNNClassifier, KNNRegressor, MultitargetKNNRegressor } from './knn.js';
