import type { Data } from '../data/data.js';
import { isScitype } from '../scitypes/scitype.js';
import { MltsError } from '../support/errors.js';
import { suggest } from '../support/suggest.js';
import type { Declaration, LearnerDeclaration, StaticDeclaration } from './declaration.js';
import { withImpliedTraits } from './implied-traits.js';
import type { Model, ModelKind, Prediction } from './model.js';
import type { OptionsArgument, Params, Values } from './param.js';
import { defineStruct } from './struct.js';
import { MODEL_KINDS, OPERATIONS } from './traits.js';

/** The class that {@link defineModel} returns. */
export interface ModelClass<P extends Params, M> {
  new (...options: OptionsArgument<P>): Values<P> & M;
  readonly name: string;
}

const PARTS: readonly string[] = [
  ...['name', 'kind', 'doc', 'params', 'rest', 'package', 'validate', 'isWrapper', 'traits'],
  ...['input', 'target', 'output', 'predictionType', 'targetInFit', 'iterationParameter', 'tags'],
  ...['supportsWeights', 'supportsInfinity', 'unseenLevels', 'perRowReport'],
  ...['isScaleSensitive', 'needsNonNegative', 'hasIntervals', 'isOutlierDetector'],
  ...['needsNonNegativeTarget', 'predictedQuantile'],
  ...['isResampler', 'reportsOrigins', 'ingestOptions', 'prepare', 'fit', 'update'],
  ...['fittedParams', 'ready', 'innerFit', 'network', 'treeEnsemble', ...OPERATIONS],
];

function requiredParts({ kind, isWrapper }: Declaration): string[] {
  if (kind === 'static') {
    return ['doc', 'transform'];
  }
  if (isWrapper) {
    return ['doc', 'fit'];
  }
  return ['doc', 'fit', 'input', ...(kind === 'unsupervised' ? [] : ['target', 'predict'])];
}

function findProblem(declaration: Declaration): string | undefined {
  const { kind, input, target, output, iterationParameter, params } = declaration;
  const unknown = Object.keys(declaration).find((part) => !PARTS.includes(part));
  if (unknown !== undefined) {
    return `a declaration has no part '${unknown}'. ${suggest(unknown, PARTS, 'parts')}`;
  }
  if (!MODEL_KINDS.includes(kind)) {
    return `kind must be one of ${MODEL_KINDS.join(', ')}.`;
  }
  const absent = requiredParts(declaration).find((part) => !(part in declaration));
  if (absent !== undefined) {
    return `a ${kind} model must declare ${absent}.`;
  }
  if (![input, target, output].every((part) => part === undefined || isScitype(part))) {
    return 'input, target and output must be scitypes, such as tableOf(Continuous).';
  }
  if (iterationParameter && !Object.hasOwn(params ?? {}, iterationParameter.split('.')[0])) {
    return `iterationParameter '${iterationParameter}' is not one of its params.`;
  }
  return undefined;
}

/**
 * Declares a model. The declaration is the only source of its constructor, types, validation,
 * registry entry and conformance checks.
 */
export function defineModel<
  Name extends string,
  P extends Params,
  In extends string = string,
  Target extends string = string,
  Output = never,
>(
  declaration: { readonly name: Name } & StaticDeclaration<P, In, Target, Output>,
): ModelClass<
  P,
  Model<{
    name: Name;
    kind: 'static';
    prediction: never;
    output: Output;
    fittedParams: undefined;
    report: undefined;
  }>
>;
export function defineModel<
  Name extends string,
  P extends Params,
  Kind extends Exclude<ModelKind, 'static'>,
  In extends string = string,
  Target extends string = string,
  Prepared = undefined,
  Fitted = unknown,
  Report = undefined,
  Cache = undefined,
  Predicted extends Prediction = never,
  Output extends Data = never,
  FittedParams = Fitted,
>(
  declaration: { readonly name: Name } & LearnerDeclaration<
    P,
    Kind,
    In,
    Target,
    Prepared,
    Fitted,
    Report,
    Cache,
    Predicted,
    Output,
    FittedParams
  >,
): ModelClass<
  P,
  Model<{
    name: Name;
    kind: Kind;
    prediction: Predicted;
    output: Output;
    fittedParams: FittedParams;
    report: Report;
  }>
>;
export function defineModel(declaration: Declaration): unknown {
  const problem = findProblem(declaration);
  if (problem) {
    throw new MltsError('INVALID_DECLARATION', `${declaration.name}: ${problem}`);
  }
  return defineStruct({ ...withImpliedTraits(declaration) });
}
