import type { FitContext } from '../../core/context.js';
import type { FitResult, Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { FittedParamsOf, Model, PredictionOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, forwardedTraits, isModel, nameOf, traitsOf } from '../../core/traits.js';
import { sameValue } from '../../core/walk.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Column } from '../../data/columns/column.js';
import { type Data, toData } from '../../data/data.js';
import type { Fit, Training } from '../../machines/fit.js';
import {
  fittedParamsOf,
  forwardedOperations,
  inverseTransformWith,
  predictWith,
  transformWith,
} from '../../machines/operations.js';
import { ingestInto, train } from '../../machines/train.js';
import type { TrainingData } from '../../machines/training-data.js';
import { Infinite, Unknown } from '../../scitypes/hierarchy.js';
import { elementsAllowed, type Scitype, union, vectorOf } from '../../scitypes/scitype.js';
import { findLearnersProblem, type Named, mapNamed, reportsOf } from '../../wrapping/members.js';
import {
  anInverse,
  applyFunction,
  applyNamed,
  aTargetTransformer,
  inputFor,
  shapedLike,
  type TargetFunction,
  type TargetTransformer,
  type TransformName,
  undoNamed,
} from './target-transforms.js';

const NAME = 'TransformedTargetModel';

const PARAMS = {
  model: param.of(aModel, { doc: 'The supervised model that learns the transformed target.' }),
  transformer: param.of(aTargetTransformer, {
    doc: 'What transforms the target: a model that is fitted to it, a function of it, or a name.',
  }),
  inverse: param.of(anInverse, {
    default: null,
    doc: "What restores predictions, if not the transformer's own inverse. 'identity' leaves them.",
  }),
};

type Fields = Values<typeof PARAMS>;

/** There is a fit of the transformer only if that is a model. */
type Fits = { readonly model: Fit; readonly transformer?: Fit };

interface Cache {
  readonly model: Training;
  readonly transformer?: Training;
  readonly source: TargetTransformer;
}

function findProblem({ model, transformer }: Fields): string | undefined {
  const traits = isModel(transformer) ? traitsOf(transformer) : undefined;
  if (traits && (traits.targetInFit || !traits.operations.includes('transform'))) {
    return `transformer must transform with no target of its own, and ${nameOf(transformer as Model)} does not.`;
  }
  return findLearnersProblem({ model });
}

function targetOf(transformer: TargetTransformer): Scitype {
  if (!isModel(transformer)) {
    return typeof transformer === 'string' ? vectorOf(Infinite) : Unknown;
  }
  const { input } = traitsOf(transformer);
  const cells = elementsAllowed(input, 'table');
  return cells ? union(input, vectorOf(cells)) : input;
}

/** Why predictions will stay on the transformed scale, if the user has not asked for that. */
function whyNotRestored({ model, transformer, inverse }: Fields): string | undefined {
  if (inverse !== 'identity' && traitsOf(model).kind === 'probabilistic') {
    return 'distributions are never inverted. Use a deterministic model';
  }
  const hasOwn = isModel(transformer)
    ? traitsOf(transformer).operations.includes('inverseTransform')
    : typeof transformer === 'string';
  return inverse === null && !hasOwn ? 'the transformer has no inverse. Give inverse' : undefined;
}

function transformTarget({ transformer }: Fields, fit: Fit | undefined, y: Data): Data {
  if (fit) {
    return shapedLike(y, toData(transformWith(fit, inputFor(fit.model, y))));
  }
  return typeof transformer === 'string'
    ? applyNamed(transformer, y)
    : applyFunction('transformer', transformer as TargetFunction, y);
}

function restore({ transformer, inverse }: Fields, fit: Fit | undefined, yhat: Data): Data {
  if (typeof inverse === 'function') {
    return applyFunction('inverse', inverse, yhat);
  }
  return fit
    ? shapedLike(yhat, inverseTransformWith(fit, inputFor(fit.model, yhat)))
    : undoNamed(transformer as TransformName, yhat);
}

async function fitTransformer(
  { transformer }: Fields,
  { y, weights }: TrainingData,
  context: FitContext,
): Promise<Training | undefined> {
  if (!isModel(transformer)) {
    return undefined;
  }
  const used = traitsOf(transformer).supportsWeights ? weights : undefined;
  return train(transformer, { X: inputFor(transformer, y!), weights: used }, context.nested());
}

async function trainBoth(
  fields: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  previous?: Cache,
): Promise<FitResult<Fits, Named<unknown>, Cache>> {
  const reason = whyNotRestored(fields);
  if (reason) {
    context.warn(
      `${NAME}: predictions stay on the transformed scale, as ${reason}, or say that you want ` +
        `this with inverse: 'identity'.`,
    );
  }
  const last = sameValue(previous?.source, fields.transformer) ? previous : undefined;
  const transformer =
    last?.transformer ?? (await fitTransformer(fields, { X, y, weights }, context));
  const data = last?.model.data ?? { X, y: transformTarget(fields, transformer?.fit, y!), weights };
  const model = await train(fields.model, data, context, last?.model);
  const fitted = { model: model.fit, ...(transformer && { transformer: transformer.fit }) };
  return {
    fitted,
    report: reportsOf(fitted),
    cache: { model, transformer, source: fields.transformer },
  };
}

type Given<M, T> = Omit<Fields, 'model' | 'transformer'> & { model: M; transformer: T };

/** A model that trains `M` on a target that `T` has transformed. */
export type TransformedTargetModel<M extends Model = Model, T = TargetTransformer> = Given<M, T> &
  Model<{
    name: typeof NAME;
    kind: M['~types']['kind'];
    prediction: PredictionOf<M> extends Categorical ? Column : PredictionOf<M>;
    output: M['~types']['output'];
    fittedParams: {
      model: FittedParamsOf<M>;
      transformer: T extends Model ? FittedParamsOf<T> : undefined;
    };
    report: { model: ReportOf<M>; transformer: T extends Model ? ReportOf<T> : undefined };
  }>;

/** Trains a model on a transformed target, and turns its predictions back. */
export const TransformedTargetModel = defineModel({
  name: NAME,
  package: MLTS,
  kind: 'deterministic',
  isWrapper: true,
  doc:
    'Trains a model on a transformed target, and turns its predictions back. ' +
    'Distributions are never turned back.',
  params: PARAMS,
  validate: findProblem,
  traits: ({ model, transformer }): Traits => ({
    ...forwardedTraits(model, 'model'),
    target: targetOf(transformer),
  }),
  fit: (fields, data, context) => trainBoth(fields, data, context),
  update: (fields, data, { cache }, context) => trainBoth(fields, data, context, cache),
  async ingest(fields, { X, y, weights }, { fitted }, context) {
    const data = { X, y: transformTarget(fields, fitted.transformer, y!), weights };
    const fits = { ...fitted, model: await ingestInto(fitted.model, data, context) };
    return { fitted: fits, report: reportsOf(fits) };
  },
  ...forwardedOperations(({ model }: Fits) => model),
  predict(fits, X, { model: fields, memo }) {
    const yhat = predictWith(fits.model, X, { memo, passUnseen: true });
    const isLeft = fields.inverse === 'identity' || whyNotRestored(fields);
    return isLeft ? yhat : restore(fields, fits.transformer, yhat as Data);
  },
  fittedParams: (fits) => mapNamed(fits, fittedParamsOf),
}) as unknown as {
  new <M extends Model, T extends Model>(
    options: Partial<Given<M, T>> & { model: M; transformer: T },
  ): TransformedTargetModel<M, T>;
  new <M extends Model>(
    options: Partial<Omit<Fields, 'model'>> & {
      model: M;
      transformer: TransformName | TargetFunction;
    },
  ): TransformedTargetModel<M, TransformName | TargetFunction>;
};
