export { bagChunks, type BagChunksOptions } from './bag-chunks.js';
export { BatchBaggingModel, type BatchBaggingReport } from './batch-bagging.js';
export { type Downsample, downsampleChunks, type DownsampleOptions } from './downsample.js';
export type { Chunks } from './map-chunks.js';
export { measureChunks, type MeasureChunksOptions } from './measure-chunks.js';
export { predictChunks, type PredictChunksOptions } from './predict-chunks.js';
