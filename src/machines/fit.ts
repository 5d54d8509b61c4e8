import type { Model } from '../core/model.js';
import type { Layout } from '../data/typing/conform.js';
import type { Data } from '../data/data.js';
import type { TrainingData } from './training-data.js';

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

/** A fit with what a refit needs. Wrappers keep those of their inner models in their `cache`. */
export interface Training<M extends Model = Model> {
  readonly fit: Fit<M>;
  readonly data: TrainingData;
  /** Whether the model's `update` may start from here. It may do so once, as it owns the cache. */
  canUpdate: boolean;
  readonly cache: unknown;
  /** The training rows transformed, once they are known. */
  output?: Data;
}
