import { Unknown } from '../scitypes/hierarchy.js';
import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import { cached } from '../support/values.js';
import type { Declaration, Operation, Traits } from './declaration.js';
import type { Model, ModelKind } from './model.js';
import type { Rule } from './param.js';
import { structInfoOf } from './struct-info.js';
import { fcollect } from './walk.js';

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

const declared = new WeakMap<Declaration, Traits>();

/** The traits of a model type, whatever the options of an instance. */
export function declaredTraits(declaration: Declaration): Traits {
  const { kind } = declaration;
  const ofTransformer = 'predict' in declaration ? 'deterministic' : 'unknown';
  return cached(declared, declaration, () => ({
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
    unseenLevels: declaration.unseenLevels ?? 'refused',
    iterationParameter: declaration.iterationParameter ?? null,
    tags: declaration.tags ?? [],
    operations: OPERATIONS.filter((operation) => operation in declaration),
  }));
}

/** Models that nobody can change any more, with their traits once those are known. */
const settled = new WeakMap<object, Traits | null>();

/** Declares that a validated private copy, and every model inside it, will never be changed. */
export function settle<M extends Model>(model: M): M {
  fcollect(model).forEach(settlePart);
  return model;
}

/** As {@link settle}, for one part of a model, and not for what is inside it. */
export function settlePart(part: object): void {
  if (isModel(part) && !settled.has(part)) {
    settled.set(part, null);
  }
}

/** Whether `model` is settled, so that it needs no further copying or checking. */
export function isSettled(model: Model): boolean {
  return settled.has(model);
}

/** The traits of a model with its present options. */
export function traitsOf(model: Model): Traits {
  const known = settled.get(model);
  const traits = known ?? currentTraits(model);
  if (known === null) {
    settled.set(model, traits);
  }
  return traits;
}

function currentTraits(model: Model): Traits {
  const declaration = declarationOf(model);
  const fields = fieldsOf(model);
  const handlesUnseen = 'unseen' in declaration.params && fields.unseen !== 'error';
  return {
    ...declaredTraits(declaration),
    ...(handlesUnseen && { unseenLevels: 'handled' }),
    ...declaration.traits?.(fields),
  };
}

/** The traits of a wrapper that does all that the model in its option `field` does. */
export function forwardedTraits(inner: Model, field: string): Traits {
  const traits = traitsOf(inner);
  const path = traits.iterationParameter;
  return { ...traits, iterationParameter: path === null ? null : `${field}.${path}` };
}
