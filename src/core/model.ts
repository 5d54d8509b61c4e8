import type { Column } from '../data/columns/column.js';
import type { Table } from '../data/tables/table.js';
import type { Vector } from '../data/columns/vector.js';
import type { Struct } from './struct.js';

/** What a model does: predict values, predict distributions, learn a transformation, or just apply one. */
export type ModelKind = 'deterministic' | 'probabilistic' | 'unsupervised' | 'static';

/** Anything that `predict` can return. */
export type Prediction = Column | Vector<unknown> | Table;

/** What the compiler knows of a model's results. An operation that it lacks has the type `never`. */
export interface ModelTypes {
  readonly name: string;
  readonly kind: ModelKind;
  readonly prediction: Prediction;
  readonly output: unknown;
  readonly fittedParams: unknown;
  readonly report: unknown;
}

/** A struct of hyperparameters. It learns nothing itself: a machine binds it to data. */
export interface Model<Types extends ModelTypes = ModelTypes> extends Struct {
  /** Exists only for the compiler. */
  readonly '~types': Types;
}

/** The constructor of any model. */
export interface ModelType<M extends Model = Model> {
  new (options?: Record<string, unknown>): M;
  readonly name: string;
}

/** What `predict` returns for a model. */
export type PredictionOf<M extends Model> = M['~types']['prediction'];

/** What `transform` returns for a model. */
export type OutputOf<M extends Model> = M['~types']['output'];

/** What `fittedParams` returns for a model. */
export type FittedParamsOf<M extends Model> = M['~types']['fittedParams'];

/** What `report` returns for a model. */
export type ReportOf<M extends Model> = M['~types']['report'];

/** The types of a wrapper that predicts and transforms as `M` does, with its own report. */
export interface WrapperTypes<Name extends string, M extends Model, FittedParams, Report> {
  readonly name: Name;
  readonly kind: M['~types']['kind'];
  readonly prediction: PredictionOf<M>;
  readonly output: OutputOf<M>;
  readonly fittedParams: FittedParams;
  readonly report: Report;
}

/** How much a model's predictions depend on one column. */
export interface FeatureImportance {
  readonly feature: string;
  readonly importance: number;
}
