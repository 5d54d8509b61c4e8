export { ECODDetector } from './ecod.js';
export { IForestDetector } from './isolation-forest.js';
export { KNNDetector, LOFDetector } from './neighbour-detectors.js';
