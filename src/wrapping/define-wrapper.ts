import type { FitData, FitResult, LearnerDeclaration, Traits } from '../core/declaration.js';
import { defineModel } from '../core/define-model.js';
import type { Model, ModelKind, Prediction } from '../core/model.js';
import { param, type Params } from '../core/param.js';
import { listOf } from '../core/rules.js';
import { aModel, forwardedTraits, isSupervised, nameOf, traitsOf } from '../core/traits.js';
import { sameValue } from '../core/walk.js';
import { type Data, toData } from '../data/data.js';
import { type TrainingData, withFeatures } from '../data/training-data.js';
import { outputOn } from '../machines/cross-fitting.js';
import { type Fit, isFit } from '../machines/fit.js';
import { changedSinceLearning, ingestInto } from '../machines/ingest-batch.js';
import { union } from '../scitypes/scitype.js';
import { MltsError } from '../support/errors.js';
import { suggest } from '../support/suggest.js';
import { derivedOperations, hasOneInner, innerOf } from './derived-operations.js';
import {
  findLearnersProblem,
  mapNamed,
  type Named,
  sharedScitype,
  sharedTraits,
} from './members.js';
import { type WrapperCache, WrapperContext } from './wrapper-context.js';
import type {
  AnyWrapper,
  WrapperClass,
  WrapperData,
  WrapperDeclaration,
} from './wrapper-declaration.js';

type Fields = Parameters<NonNullable<AnyWrapper['fit']>>[0];

const PARTS = [
  ...['name', 'doc', 'params', 'package', 'tags', 'kind', 'validate', 'traits', 'trainOn', 'fit'],
  ...['input', 'target', 'features', 'inner', 'members', 'predict', 'ingests'],
];
const INTERNAL_PARTS = ['listedAs', 'wraps', 'memberWeights', 'withScores', 'own'];

function wrappedModels({ wraps }: AnyWrapper, fields: Fields): readonly Model[] {
  return wraps?.(fields) ?? [fields.model];
}

function canIngest(wrapper: AnyWrapper): boolean {
  return (
    wrapper.own?.ingest !== undefined || (hasOneInner(wrapper) && (wrapper.ingests ?? !wrapper.fit))
  );
}

function wrapperTraits(wrapper: AnyWrapper, fields: Fields): Traits {
  const { wraps, members, predict, tags = [], own } = wrapper;
  const ofInner =
    wraps || members
      ? sharedTraits(wrappedModels(wrapper, fields))
      : forwardedTraits(fields.model, 'model');
  const kind = wrapper.kind ?? (ofInner.kind === 'static' ? 'unsupervised' : ofInner.kind);
  const lacking = [
    !canIngest(wrapper) && 'ingest',
    wrapper.features && 'inverseTransform',
    predict && 'decisionScores',
  ];
  const derived: Traits = {
    ...ofInner,
    kind,
    input: sharedScitype([ofInner.input, wrapper.input ?? ofInner.input]),
    target: sharedScitype([ofInner.target, wrapper.target ?? ofInner.target]),
    predictionType: wrapper.kind && isSupervised(kind) ? kind : ofInner.predictionType,
    hasIntervals: ofInner.hasIntervals && !predict,
    iterationParameter: own?.iterationParameter ?? ofInner.iterationParameter,
    operations: ofInner.operations.filter((name) => !lacking.includes(name)),
    isResampler: false,
    reportsOrigins: false,
    tags,
  };
  return { ...derived, ...wrapper.traits?.(fields, derived) };
}

function findProblem(wrapper: AnyWrapper, fields: Fields): string | undefined {
  const own = wrapper.validate?.(fields);
  if (own !== undefined || wrapper.wraps) {
    return own;
  }
  const { input, target } = wrapperTraits(wrapper, fields);
  if ([input, target].includes(union())) {
    return `${nameOf(fields.model)} takes none of the data that this wrapper does. Use another model.`;
  }
  // Labels of clusters, say, mean something else in each member, and cannot be averaged.
  return wrapper.members && findLearnersProblem({ model: fields.model });
}

/** Warns if any of these models predicts intervals or label sets, which the wrapper `owner` drops. */
export function warnOfLostIntervals(
  owner: string,
  models: readonly Model[],
  context: WrapperContext,
): void {
  if (models.some((model) => traitsOf(model).hasIntervals)) {
    context.warn(
      `${owner} drops the intervals or label sets of the model inside it, as they would not keep ` +
        `their coverage. Take the ConformalModel out, or put it around the ${owner} if that ` +
        `predicts numbers or probabilities.`,
    );
  }
}

/** The cross-fitted output of the inner fit, for the rows that the wrapper was given. */
function forwardedOutput(
  wrapper: AnyWrapper,
  fitted: unknown,
  data: TrainingData,
  context: WrapperContext,
): (() => Data) | undefined {
  const training = context.trainingOf(innerOf(wrapper, fitted));
  return training?.crossFitted && ((): Data => outputOn(training, data));
}

/** The data with the features that the inner model gets. */
function innerData(
  { features }: AnyWrapper,
  fields: Fields,
  { X, y, weights, groups, origin }: FitData,
): WrapperData<string, string> {
  const data = { X, y, weights, groups, origin };
  const change = (some: Data): Data => toData(features!(fields, some));
  return features ? { y, ...withFeatures(data, change(X), change) } : data;
}

function defaultReport(wrapper: AnyWrapper, fitted: unknown): unknown {
  return wrapper.members
    ? { members: wrapper.members(fitted).map(({ report }) => report) }
    : innerOf(wrapper, fitted).report;
}

async function fitWrapper(
  wrapper: AnyWrapper,
  fields: Fields,
  fitData: FitData,
  context: WrapperContext,
): Promise<FitResult> {
  const { hasIntervals, operations } = traitsOf(fields as unknown as Model);
  if (!hasIntervals && (wrapper.members ?? wrapper.predict)) {
    warnOfLostIntervals(wrapper.name, wrappedModels(wrapper, fields), context);
  }
  const given = innerData(wrapper, fields, fitData);
  const data = { y: undefined, ...((await wrapper.trainOn?.(fields, given, context)) ?? given) };
  const result = wrapper.fit
    ? await wrapper.fit(fields, data, context)
    : { fitted: await context.train(fields.model, data) };
  const fitted = result?.fitted;
  if (
    wrapper.members &&
    !listOf({ type: 'a fit', accepts: isFit }, 1).accepts(wrapper.members(fitted))
  ) {
    const message = `${wrapper.name}: members must give a list of one or more fits from context.train.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  const forwardsTransform =
    hasOneInner(wrapper) && !wrapper.own?.transform && operations.includes('transform');
  return {
    ...('report' in Object(result) ? {} : { report: defaultReport(wrapper, fitted) }),
    ...(forwardsTransform &&
      !('deferredOutput' in result) && {
        deferredOutput: forwardedOutput(wrapper, fitted, given, context),
      }),
    ...result,
    cache: context.cache,
  };
}

/** The options under which an inner fit goes on: the wrapper's `model`, if the fit is of that very model. */
function modelToIngest(owner: string, inner: Fit, model: Model, last: Model): Model {
  if (sameValue(model, last)) {
    return inner.model;
  }
  if (!sameValue(inner.model, last)) {
    throw changedSinceLearning(owner, "the option 'model' has changed");
  }
  return model;
}

function derivedIngest(wrapper: AnyWrapper): Partial<LearnerDeclaration> {
  const { name } = wrapper;
  return {
    ingestOptions: ['model'],
    async ingest(options, batch, { model: last, fitted, report }, run) {
      const fields = options as Fields;
      const given = innerData(wrapper, fields, batch);
      const context = new WrapperContext(name, run);
      const data = context.checked((await wrapper.trainOn?.(fields, given, context)) ?? given);
      const inner = innerOf(wrapper, fitted);
      const model = modelToIngest(name, inner, fields.model, last.model as Model);
      const next = await ingestInto(inner, data, run, model);
      return {
        fitted:
          fitted === inner
            ? next
            : mapNamed(fitted as Named<unknown>, (part) => (part === inner ? next : part)),
        report: sameValue(report, inner.report) ? next.report : report,
      };
    },
  };
}

/**
 * Declares a model that wraps another. Its kind, traits, operations, `ingest`, warm restarts,
 * cross-fitted output and types follow from the inner model, which it takes as the option `model`.
 */
export function defineWrapper<
  Name extends string,
  P extends Params = Record<never, never>,
  Kind extends Exclude<ModelKind, 'static'> = never,
  Fitted = Fit,
  Report = never,
  Predicted extends Prediction = never,
  Members extends readonly Fit[] = never,
  In extends string = string,
  Target extends string = string,
>(
  declaration: { readonly name: Name } & WrapperDeclaration<
    P,
    Kind,
    Fitted,
    Report,
    Predicted,
    Members,
    In,
    Target
  >,
): WrapperClass<Name, P, Kind, Fitted, Report, Predicted, Members>;
export function defineWrapper(wrapper: AnyWrapper): unknown {
  const { name, doc, tags, wraps } = wrapper;
  const unknown = Object.keys(wrapper).find(
    (part) => ![...PARTS, ...INTERNAL_PARTS].includes(part),
  );
  if (unknown !== undefined || typeof doc !== 'string') {
    const problem = unknown
      ? `has no part '${unknown}'. ${suggest(unknown, PARTS, 'parts')}`
      : 'must declare doc.';
    throw new MltsError('INVALID_DECLARATION', `${name}: a wrapper ${problem}`);
  }
  const model = param.of(aModel, { doc: 'The inner model.' });
  const declaration: LearnerDeclaration = {
    ...{ name, doc, tags, package: wrapper.package, isWrapper: true },
    validate: (fields) => findProblem(wrapper, fields as Fields),
    kind: (wrapper.listedAs ?? wrapper.kind ?? 'probabilistic') as LearnerDeclaration['kind'],
    params: { ...(!wraps && { model }), ...wrapper.params },
    traits: (fields) => wrapperTraits(wrapper, fields as Fields),
    fit: (fields, data, run) =>
      fitWrapper(wrapper, fields as Fields, data, new WrapperContext(name, run)),
    update(fields, data, { model: last, cache }, run) {
      const context = new WrapperContext(name, run, { model: last, cache: cache as WrapperCache });
      return fitWrapper(wrapper, fields as Fields, data, context);
    },
    ...derivedOperations(wrapper),
    ...(canIngest(wrapper) && derivedIngest(wrapper)),
    ...(wrapper.own as Partial<LearnerDeclaration>),
  };
  return defineModel(declaration);
}
