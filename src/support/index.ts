export { type ErrorCode, MltsError } from './errors.js';
export { type Logger, setLogger } from './logger.js';
export type { ProgressEvent } from './progress.js';
export { Random, type Seed } from './random.js';
