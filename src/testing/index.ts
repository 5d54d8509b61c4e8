export {
  checkModel,
  type CheckModelOptions,
  type CheckOutcome,
  type ModelCheck,
} from './check-model.js';
