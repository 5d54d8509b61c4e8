export * from './bundled.js';
export { type CalibrationCurve, calibrationCurve } from './ranking/calibration-curve.js';
export { measures } from './catalogue.js';
export type { ConfusionMatrix } from './classification/confusion-table.js';
export {
  type PrecisionRecallCurve,
  precisionRecallCurve,
  type RocCurve,
  rocCurve,
} from './ranking/curves.js';
export { defineMeasure } from './definition/define-measure.js';
export type { AnyMeasure, Measure } from './definition/measure.js';
export type { PerClass } from './classification/per-class.js';
