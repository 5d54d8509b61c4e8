import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { isPlainObject } from '../../support/values.js';
import { ConfusionMatrix, sumMatrices } from '../classification/confusion-table.js';
import type { MeasureTraits } from './measure.js';
import { type PerClass, perClass } from '../classification/per-class.js';

/** Σ w·v, or the mean or root mean square over Σw. A value of weight 0 has no effect. */
export function combine(
  aggregation: MeasureTraits['aggregation'],
  values: ArrayLike<number>,
  weights?: ArrayLike<number>,
): number {
  const isRoot = aggregation === 'rootMean';
  let total = 0;
  let totalWeight = 0;
  for (let i = 0; i < values.length; i++) {
    const weight = weights ? weights[i] : 1;
    if (weight !== 0) {
      total += weight * (isRoot ? values[i] * values[i] : values[i]);
      totalWeight += weight;
    }
  }
  if (aggregation === 'sum') {
    return total;
  }
  return isRoot ? Math.sqrt(total / totalWeight) : total / totalWeight;
}

/**
 * Combines the values of folds by the measure's aggregation: numbers, confusion matrices, or
 * per-class results class by class. `weights` are the folds' sizes or total weights; sums ignore them.
 */
export function aggregate<Value>(
  measure: Pick<MeasureTraits, 'name' | 'aggregation'>,
  values: ArrayLike<Value>,
  weights?: ArrayLike<number>,
): Value {
  const folds: unknown[] = Array.from(values);
  const ofNumbers = (numbers: readonly number[]): number =>
    combine(measure.aggregation, numbers, measure.aggregation === 'sum' ? undefined : weights);
  if (folds.every((value) => typeof value === 'number')) {
    return ofNumbers(folds) as Value;
  }
  if (folds.every((value) => value instanceof ConfusionMatrix)) {
    return sumMatrices(folds) as Value;
  }
  if (folds.every(isPerClass)) {
    const labels = [...new Set(folds.flatMap((fold) => Object.keys(fold)))];
    const absent = measure.aggregation === 'sum' ? 0 : NaN;
    const ofClass = (label: string): number =>
      ofNumbers(folds.map((fold) => fold[label] ?? absent));
    return perClass(labels, labels.map(ofClass)) as Value;
  }
  const message =
    `${measure.name} gave ${formatValue(folds)}, which cannot be combined over folds. ` +
    `A measure must give a number, or an object of numbers.`;
  throw new MltsError('INVALID_DECLARATION', message);
}

function isPerClass(value: unknown): value is PerClass {
  return isPlainObject(value) && Object.values(value).every((item) => typeof item === 'number');
}
