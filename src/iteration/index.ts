export {
  Callback,
  ErrorControl,
  Info,
  Warn,
  WithEvaluationDo,
  WithFittedParamsDo,
  WithIterationsDo,
  WithLossDo,
  WithMachineDo,
  WithModelDo,
  WithNumberDo,
  WithReportDo,
  WithTrainingLossesDo,
} from './callbacks.js';
export type { Control, Cycle, CycleControl, StoppingCriterion, Trainable } from './control.js';
export * from './criteria.js';
export { EarlyStopper, stoppingTime } from './early-stopper.js';
export { IteratedModel, type IterationReport } from './iterated-model.js';
export { trainWithControls } from './loop.js';
export { CycleLearningRate, Data, Step } from './training-controls.js';
export { louder, skip, withStateDo } from './wrappers.js';
