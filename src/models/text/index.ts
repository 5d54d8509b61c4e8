export { BM25Transformer, CountTransformer, TfidfTransformer } from './transformers.js';
