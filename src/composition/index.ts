export { type Pipeline, pipeline, type PipelineStep } from './pipeline.js';
