import type { Prediction } from '../../core/model.js';
import { defineStruct } from '../../core/struct.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { DataSource } from '../../data/data.js';
import type { WeightOptions } from '../../data/rows/weights.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { formatGrid, formatNumber, plural, printAs } from '../../support/format.js';
import { checkOptionNames } from '../../support/options.js';
import { type Definition, measureValue } from '../definition/apply.js';
import { WEIGHT_OPTIONS } from '../definition/declaration.js';
import { LEVEL_ORDER, type LevelOrder } from '../definition/match-levels.js';
import { auc } from './ranking.js';
import { precisionsOf, sweep } from './sweep.js';

/** Point `i` calls a row positive when its probability is at least `thresholds[i]`. */
export interface RocCurve {
  /** Infinity, then the distinct probabilities of the positive class, descending. */
  readonly thresholds: Float64Array;
  readonly falsePositiveRates: Float64Array;
  readonly truePositiveRates: Float64Array;
}

/** Point `i` calls a row positive when its probability is at least `thresholds[i]`. */
export interface PrecisionRecallCurve {
  /** Infinity, then the distinct probabilities of the positive class, descending. */
  readonly thresholds: Float64Array;
  readonly recalls: Float64Array;
  readonly precisions: Float64Array;
}

/** The options of every curve. */
export type CurveOptions = WeightOptions & LevelOrder;

const PRINTED = 10;

/** Lets a curve, whose fields are its columns, print as a table. */
export function printableCurve<Name extends string>(
  title: string,
  curve: Record<Name, Float64Array>,
): Record<Name, Float64Array> {
  return printAs(curve, () => {
    const columns = Object.values<Float64Array>(curve);
    const { length } = columns[0];
    const rows = Array.from({ length: Math.min(length, PRINTED) }, (_, i) =>
      columns.map((column) => formatNumber(column[i])),
    );
    const ellipsis = length > PRINTED ? [columns.map(() => '…')] : [];
    const grid = formatGrid(Object.keys(curve), [...rows, ...ellipsis]);
    return `${title} of ${plural(length, 'point')}\n${grid}`;
  });
}

/** Reads the arguments just as a measure of ranking does. */
export function readCurve<Value>(
  name: string,
  compute: (yhat: UnivariateFiniteVector, y: Categorical, weights?: Float64Array) => Value,
  [yhat, y]: readonly unknown[],
  options: CurveOptions,
  takesScores = false,
): Value {
  checkOptionNames(name, options, [...Object.keys(LEVEL_ORDER), ...WEIGHT_OPTIONS]);
  const { weights, classWeights, ...changes } = options;
  const order = new (defineStruct({ name, params: LEVEL_ORDER }))(changes);
  const definition: Definition = {
    ...auc,
    perObservation: undefined,
    name,
    params: LEVEL_ORDER,
    usesPositiveClass: true,
    takesScores,
    compute: (predicted, truth, _options, counted) =>
      compute(predicted as UnivariateFiniteVector, truth as Categorical, counted),
  };
  return measureValue(definition, { ...order }, yhat, y, { weights, classWeights }) as Value;
}

/** The ROC curve of probabilities or decision scores of two classes, from (0, 0) to (1, 1). */
export function rocCurve(yhat: Prediction, y: DataSource, options: CurveOptions = {}): RocCurve {
  const counts = readCurve('rocCurve', sweep, [yhat, y], options, true);
  return printableCurve('ROC curve', {
    thresholds: counts.thresholds,
    falsePositiveRates: counts.falsePositives.map((count) => count / counts.negatives),
    truePositiveRates: counts.truePositives.map((count) => count / counts.positives),
  });
}

/** The precision-recall curve of probabilities or decision scores of two classes, from recall 0 with precision 1. */
export function precisionRecallCurve(
  yhat: Prediction,
  y: DataSource,
  options: CurveOptions = {},
): PrecisionRecallCurve {
  const counts = readCurve('precisionRecallCurve', sweep, [yhat, y], options, true);
  return printableCurve('Precision-recall curve', {
    thresholds: counts.thresholds,
    recalls: counts.truePositives.map((count) => count / counts.positives),
    precisions: precisionsOf(counts),
  });
}
