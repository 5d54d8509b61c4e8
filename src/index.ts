export * from './support/index.js';
export * from './scitypes/index.js';
export * from './data/index.js';
export * from './distributions/index.js';
export * from './core/index.js';
export * from './machines/index.js';
export * from './search/index.js';
export * from './models/constant/index.js';
