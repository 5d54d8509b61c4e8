import type { Prediction } from '../../core/model.js';
import type { DataSource } from '../../data/data.js';
import type { WeightOptions } from '../../data/rows/weights.js';
import type { Scitype } from '../../scitypes/scitype.js';
import type { PerClass } from '../classification/per-class.js';

/** What evaluation and tuning know of a measure. */
export interface MeasureTraits {
  /** Its exported name, such as `auc`. `String(measure)` adds the options that are not default. */
  readonly name: string;
  readonly doc: string;
  /** Other names that people know it by, which `measures(needle)` finds too. */
  readonly keywords: readonly string[];
  /** Whether lower is better, higher is better, or neither. */
  readonly orientation: 'loss' | 'score' | 'unoriented';
  /** How the values of folds combine. */
  readonly aggregation: 'mean' | 'rootMean' | 'sum';
  /** What it compares with the truth. `'any'` is points or distributions; `'set'`, intervals or label sets. */
  readonly predictionKind: 'point' | 'distribution' | 'any' | 'set';
  /** The targets it applies to. */
  readonly target: Scitype;
  readonly supportsWeights: boolean;
  readonly supportsClassWeights: boolean;
}

/** A function that scores predictions against the truth, with traits and perhaps options. */
export interface Measure<Value = number, Options = object> extends MeasureTraits {
  (yhat: Prediction | DataSource, y: DataSource, options?: WeightOptions & Partial<Options>): Value;
  readonly options: Readonly<Options>;
  /** The same measure with these options changed, such as `fScore.with({ beta: 2 })`. */
  with(changes: Partial<Options>): Measure<Value, Options>;
  /** Each row's unweighted value, for a measure that has one; NaN where a pair is missing. */
  readonly perObservation?: (yhat: Prediction | DataSource, y: DataSource) => Float64Array;
}

/** Any measure, whatever its value and options. */
export type AnyMeasure = Measure<unknown>;

/** How the values of the classes become one: their mean, from pooled counts, or not at all. */
export type Average = 'macro' | 'micro' | 'none';

/** A multiclass measure, which gives a number, or with `average: 'none'` one for each class. */
export type AveragedMeasure<Options = object> = {
  (
    yhat: Prediction | DataSource,
    y: DataSource,
    options: WeightOptions & Partial<Options> & { average: 'none' },
  ): PerClass;
  with(changes: Partial<Options> & { average: 'none' }): Measure<PerClass, Options>;
  with(changes: Partial<Options> & { average?: 'macro' | 'micro' }): AveragedMeasure<Options>;
} & Measure<number, Options & { average: 'macro' | 'micro' }>;
