export { AffinityPropagation } from './affinity-propagation.js';
export { DBSCAN } from './dbscan.js';
export { GaussianMixtureClusterer } from './gaussian-mixture.js';
export { HDBSCAN } from './hdbscan.js';
export { HierarchicalClustering } from './hierarchical.js';
export { KMeans, MiniBatchKMeans } from './kmeans.js';
export { KMedoids } from './kmedoids.js';
export { SpectralClustering } from './spectral.js';
