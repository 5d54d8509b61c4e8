import type { Model, ModelTypes, PredictionOf } from './model.js';
import { type Param, param as plainParam } from './param.js';
import { aModel } from './traits.js';

/** Any model that predicts what `M` predicts. */
export type ModelLike<M extends Model> = Model<
  Omit<ModelTypes, 'prediction'> & { readonly prediction: PredictionOf<M> }
>;

/** An option that holds another model. With a default, it takes those that predict the same type. */
function model<M extends Model>(spec: { doc: string; default: M }): Param<ModelLike<M>, false>;
function model<M extends Model = Model>(spec: { doc: string }): Param<M, true>;
function model(spec: { doc: string; default?: Model }): Param {
  return plainParam.of(aModel, spec);
}

/** Builders of option declarations, for the `params` of `defineModel` and `defineMeasure`. */
export const param = { ...plainParam, model };
