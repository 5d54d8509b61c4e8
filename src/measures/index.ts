export * from './bundled.js';
export { type CalibrationCurve, calibrationCurve } from './calibration-curve.js';
export { measures } from './catalogue.js';
export type { ConfusionMatrix } from './confusion-table.js';
export {
  type PrecisionRecallCurve,
  precisionRecallCurve,
  type RocCurve,
  rocCurve,
} from './curves.js';
export { defineMeasure } from './define-measure.js';
export type { AnyMeasure, Measure } from './measure.js';
export type { PerClass } from './per-class.js';
