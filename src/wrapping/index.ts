export type { TrainingData } from '../data/training-data.js';
export { defineWrapper } from './define-wrapper.js';
export type { WrapperContext } from './wrapper-context.js';
