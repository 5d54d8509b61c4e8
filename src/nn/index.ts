export * from '../models/nn/index.js';
export {
  gradient,
  throttle,
  train,
  type TrainOptions,
  type TrainResult,
  type TrainStep,
} from './train.js';
