export { GaussianProcessRegressor } from './regressor.js';
