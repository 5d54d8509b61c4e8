import type { LearnerDeclaration } from '../core/declaration.js';
import type { Model } from '../core/model.js';
import { declarationOf, isModel } from '../core/traits.js';
import { children } from '../core/walk.js';
import { PipelineModel } from '../composition/pipelines/pipeline-model.js';
import { stagesOf } from '../composition/pipelines/pipeline-steps.js';
import type { Fit } from '../machines/fit.js';
import { isPlainObject } from '../support/values.js';

function isFit(value: unknown): value is Fit {
  return isPlainObject(value) && isModel(value.model) && 'fitted' in value;
}

/** Whether a model is a pipeline. */
export function isPipeline(model: Model): boolean {
  return model.constructor === PipelineModel;
}

/** The models among a model's own options. */
export function modelsInside(model: Model): Model[] {
  return children(model)
    .flatMap(([, value]) => value)
    .filter(isModel);
}

/** The fit to which a wrapper hands its data: of a pipeline, its main step. */
export function wrappedFit({ model, fitted }: Fit): Fit | undefined {
  if (!(declarationOf(model) as LearnerDeclaration).innerFit) {
    return undefined;
  }
  const parts = fitted as Readonly<Record<string, unknown>>;
  const places = isPipeline(model)
    ? [parts[stagesOf(model).main.name]]
    : [fitted, parts.model, ...Object.values(parts)];
  return places.find(isFit);
}

/** A fit, the one that it wraps, and so on inwards. */
export function fitsInwards(fit: Fit): Fit[] {
  const inner = wrappedFit(fit);
  return inner ? [fit, ...fitsInwards(inner)] : [fit];
}

/** The model that does a pipeline's work, or any other model itself. */
export function mainModel(model: Model): Model {
  return isPipeline(model) ? mainModel(stagesOf(model).main.model) : model;
}
