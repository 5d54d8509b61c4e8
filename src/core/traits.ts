import { Unknown } from '../scitypes/hierarchy.js';
import { derivedFrom } from '../support/derived.js';
import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import type { Declaration, Operation, Traits } from './declaration.js';
import type { Model, ModelKind } from './model.js';
import type { Rule } from './param.js';
import { isSettled } from './settled.js';
import { findOption, structInfoOf } from './struct-info.js';

/** Every {@link ModelKind}. */
export const MODEL_KINDS: readonly ModelKind[] = [
  'deterministic',
  'probabilistic',
  'unsupervised',
  'static',
];

/** Every {@link Operation}. */
export const OPERATIONS: readonly Operation[] = [
  'predict',
  'transform',
  'inverseTransform',
  'featureImportances',
  'trainingLosses',
  'ingest',
  'decisionScores',
];

/** Whether `value` is a model: an instance, not its class. */
export function isModel(value: unknown): value is Model {
  const info = structInfoOf(value);
  return info !== undefined && 'kind' in info;
}

/** For an option that holds another model. */
export const aModel: Rule<Model> = { type: 'a model, built with new', accepts: isModel };

/** The declaration behind a model. */
export function declarationOf(model: unknown): Declaration {
  if (!isModel(model)) {
    const isClass = typeof model === 'function' && isModel(model.prototype);
    const fix = isClass ? `Write new ${model.name}().` : 'Build one with new, or with pipeline().';
    throw new MltsError('INVALID_OPTION', `Expected a model, not ${formatValue(model)}. ${fix}`);
  }
  return structInfoOf(model) as Declaration;
}

/** The name of a model's type. */
export function nameOf(model: Model): string {
  return declarationOf(model).name;
}

/** A model as its declaration's functions take it. */
export function fieldsOf(model: Model): Record<string, unknown> {
  return model as unknown as Record<string, unknown>;
}

/** Whether a model of this kind predicts a target that it was trained on. */
export function isSupervised(kind: ModelKind): kind is 'deterministic' | 'probabilistic' {
  return kind === 'deterministic' || kind === 'probabilistic';
}

/** The traits of a model type, whatever the options of an instance. */
export function declaredTraits(declaration: Declaration): Traits {
  const { kind } = declaration;
  const ofTransformer = 'predict' in declaration ? 'deterministic' : 'unknown';
  return {
    kind,
    predictionType: isSupervised(kind) ? kind : (declaration.predictionType ?? ofTransformer),
    input: declaration.input ?? Unknown,
    target: declaration.target ?? Unknown,
    output: declaration.output ?? Unknown,
    targetInFit: isSupervised(kind) || (declaration.targetInFit ?? false),
    supportsWeights: declaration.supportsWeights ?? false,
    supportsInfinity: declaration.supportsInfinity ?? false,
    isScaleSensitive: declaration.isScaleSensitive ?? false,
    needsNonNegative: declaration.needsNonNegative ?? false,
    needsNonNegativeTarget: declaration.needsNonNegativeTarget ?? false,
    predictedQuantile: declaration.predictedQuantile ?? null,
    unseenLevels: declaration.unseenLevels ?? 'refused',
    hasIntervals: declaration.hasIntervals ?? false,
    isOutlierDetector: declaration.isOutlierDetector ?? false,
    isResampler: declaration.isResampler ?? false,
    reportsOrigins: declaration.reportsOrigins ?? false,
    iterationParameter: declaration.iterationParameter ?? null,
    tags: declaration.tags ?? [],
    operations: OPERATIONS.filter((operation) => operation in declaration),
  };
}

function currentTraits(model: Model): Traits {
  const declaration = declarationOf(model);
  const fields = fieldsOf(model);
  const policy = findOption(model, ({ role }) => role === 'unseenLevels');
  const handlesUnseen = policy !== undefined && fields[policy] !== 'error';
  return {
    ...declaredTraits(declaration),
    ...(handlesUnseen && { unseenLevels: 'handled' }),
    ...declaration.traits?.(fields),
  };
}

/** The traits of the model of a fit. It never changes, so they are worked out once. */
export function fixedTraits(model: Model): Traits {
  return derivedFrom(model, currentTraits);
}

/** The traits of a model with its present options. */
export function traitsOf(model: Model): Traits {
  return isSettled(model) ? fixedTraits(model) : currentTraits(model);
}

/** What a model takes and does with its present options. Those of a composite follow from its parts. */
export function traits(model: Model): Traits {
  const found = traitsOf(model);
  return { ...found, tags: [...found.tags], operations: [...found.operations] };
}

/** The quantile that all of these models predict, if there is one. */
export function sharedQuantile(all: readonly Traits[]): number | null {
  const [{ predictedQuantile }] = all;
  return all.every((one) => one.predictedQuantile === predictedQuantile) ? predictedQuantile : null;
}

/** The traits of a wrapper that does all that the model in its option `field` does. */
export function forwardedTraits(inner: Model, field: string): Traits {
  const ofInner = traitsOf(inner);
  const path = ofInner.iterationParameter;
  return { ...ofInner, iterationParameter: path === null ? null : `${field}.${path}` };
}
