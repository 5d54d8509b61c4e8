import type { Model } from '../core/model.js';
import { isModel } from '../core/traits.js';
import type { Data } from '../data/data.js';
import type { TrainingData } from '../data/training-data.js';
import type { Layout } from '../data/typing/conform.js';
import { isPlainObject } from '../support/values.js';

/**
 * A trained model: all that its operations need, and no training data. Wrappers keep the fits of
 * their inner models in their own `fitted`. A fit is never changed.
 */
export interface Fit<M extends Model = Model> {
  /** A private copy of the hyperparameters. */
  readonly model: M;
  readonly fitted: unknown;
  readonly report: unknown;
  /** The layouts of the training data. A static model has none. */
  readonly input?: Layout;
  readonly target?: Layout;
  /** The layout of what `transform` returns, for a model with an inverse. */
  readonly output?: Layout;
}

/** Whether `value` is a fit. */
export function isFit(value: unknown): value is Fit {
  return isPlainObject(value) && isModel(value.model) && 'fitted' in value;
}

/** The fit of a static model, which has nothing to learn. */
export function staticFit<M extends Model>(model: M): Fit<M> {
  return { model, fitted: undefined, report: undefined };
}

/** A fit with what a refit needs. It belongs to a machine, as do those of a wrapper's inner models. */
export interface Training<M extends Model = Model> {
  readonly fit: Fit<M>;
  /** The data as it was passed, and as the model got it. */
  readonly given: TrainingData;
  readonly data: TrainingData;
  readonly cache: unknown;
  /**
   * Whether `update` can start from the cache. It may do so once, as it may change it. A cache is
   * `'elsewhere'` if it stayed in a worker, or if other candidates of a search rely on it.
   */
  cacheState: 'ready' | 'elsewhere' | 'spent';
  /** What the model itself gives for the rows of `data`, such as cross-fitted values. */
  readonly crossFitted?: () => Data;
  /** What later steps train on, once that is known. */
  output?: Data;
}
