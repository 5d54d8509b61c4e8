export { FactorAnalysis } from './factor-analysis.js';
export { ICA } from './ica.js';
export { KernelPCA } from './kernel-pca.js';
export { PCA, TSVDTransformer } from './pca.js';
