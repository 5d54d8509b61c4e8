export { ContinuousEncoder } from './continuous-encoder.js';
export { FeatureSelector } from './feature-selector.js';
export { FillImputer, UnivariateFillImputer } from './fill-imputer.js';
export { OneHotEncoder } from './one-hot-encoder.js';
export { MinMaxScaler, RobustScaler, Standardizer } from './scalers.js';
