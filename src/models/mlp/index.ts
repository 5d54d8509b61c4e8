export { MLPClassifier, MLPRegressor } from './models.js';
