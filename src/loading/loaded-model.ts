import type { Model, ModelKind } from '../core/model.js';
import type { Column } from '../data/columns/column.js';
import type { Data } from '../data/data.js';
import type { Label } from '../data/columns/levels.js';
import type { Table } from '../data/tables/table.js';
import type { Vector } from '../data/columns/vector.js';
import type { NumericDistributionVector } from '../distributions/distribution-vector.js';
import type { IntervalVector } from '../distributions/intervals.js';
import type { LabelSetVector } from '../distributions/label-sets.js';
import type { UnivariateFiniteVector } from '../distributions/univariate-finite.js';

/**
 * A prediction whose kind the compiler does not know. It offers what any kind does, so it is for you
 * to use only what your model's has. Give `loadMachine` the model's type to have that checked.
 */
export interface AnyPrediction
  extends
    Vector<unknown>,
    Pick<UnivariateFiniteVector, 'levels' | 'ordered' | 'probabilities'>,
    Pick<NumericDistributionVector, 'mean' | 'median' | 'std' | 'quantile' | 'cdf'>,
    Pick<IntervalVector, 'lower' | 'upper'>,
    Pick<LabelSetVector, 'sets' | 'sizes' | 'includes'>,
    Pick<Table, 'names' | 'nRows' | 'column'> {
  /** The predictions of a regressor. */
  readonly [row: number]: number;
  /** Each row's probability of a class, or density at a number. */
  pdf(value: Label | ArrayLike<number>): Float64Array;
  /** Each row's most likely value. */
  mode(): Column;
  /** The probabilities of the classes, or the rows of a table. */
  toRows(): unknown[];
}

/** The model of a machine that was loaded with no word on its type. */
export type LoadedModel = Model<{
  name: string;
  kind: ModelKind;
  prediction: AnyPrediction;
  output: Data;
  fittedParams: unknown;
  report: unknown;
}>;
