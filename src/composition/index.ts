export { defineComposite } from './define-composite.js';
export { type Pipeline, pipeline, type PipelineStep } from './pipeline.js';
