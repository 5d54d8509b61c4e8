import type {
  FittedParamsOf,
  Model,
  Prediction,
  PredictionOf,
  ReportOf,
} from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, isModel, nameOf, traitsOf } from '../../core/traits.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import { type Data, toData } from '../../data/data.js';
import type { TrainingData } from '../../data/training-data.js';
import { IntervalVector } from '../../distributions/intervals.js';
import type { Fit } from '../../machines/fit.js';
import { ingestInto } from '../../machines/ingest-batch.js';
import { inverseTransformWith, transformWith } from '../../machines/operations.js';
import { Infinite, Unknown } from '../../scitypes/hierarchy.js';
import { elementsAllowed, type Scitype, union, vectorOf } from '../../scitypes/scitype.js';
import { hasCode } from '../../support/errors.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import { findLearnersProblem, type Named, reportsOf } from '../../wrapping/members.js';
import { usableBy } from '../../wrapping/train-members.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';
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

/** `undo(values)`, with NaN for each value that it refuses. */
function undoWhereDefined(
  values: Float64Array,
  undo: (some: Float64Array) => Float64Array,
): Float64Array {
  try {
    return undo(values);
  } catch (error) {
    if (!hasCode(error, 'INVALID_DATA')) {
      throw error;
    }
    return values.map((value) =>
      values.length > 1 ? undoWhereDefined(Float64Array.of(value), undo)[0] : NaN,
    );
  }
}

/** A rising inverse keeps the coverage of an interval. A falling one swaps its ends. */
function restoreIntervals(yhat: IntervalVector, undo: (values: Data) => Data): IntervalVector {
  const undone = (values: Float64Array): Float64Array => numbersIn(undo(values) as Column)!;
  const prediction = undone(yhat.points);
  const [a, b] = [yhat.lower, yhat.upper].map((ends) => undoWhereDefined(ends, undone));
  // An end outside the range of the transform has no inverse, and then bounds nothing on its side.
  const isRising = (row: number): boolean =>
    !(a[row] > prediction[row] || b[row] < prediction[row]);
  const end = (row: number, side: number): number => {
    const value = isRising(row) === side < 0 ? a[row] : b[row];
    return Number.isNaN(value) ? side * Infinity : value;
  };
  const [lower, upper] = [-1, 1].map((side) => prediction.map((_, row) => end(row, side)));
  return new IntervalVector({ prediction, lower, upper, coverage: yhat.coverage });
}

function restorePrediction(
  fits: Fits,
  yhat: Prediction,
  { model: fields }: { model: Fields },
): Prediction {
  if (fields.inverse === 'identity' || whyNotRestored(fields)) {
    return yhat;
  }
  const undo = (values: Data): Data => restore(fields, fits.transformer, values);
  return yhat instanceof IntervalVector ? restoreIntervals(yhat, undo) : undo(yhat as Data);
}

function fitTransformer(
  transformer: Model,
  data: TrainingData,
  context: WrapperContext,
): Promise<Fit> {
  const target = usableBy(transformer, { ...data, X: inputFor(transformer, data.y!) });
  return context.train(transformer, target, { name: 'transformer', isNested: true });
}

async function trainBoth(
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fits, Named<unknown>>> {
  const reason = whyNotRestored(fields);
  if (reason) {
    context.warn(
      `${NAME}: predictions stay on the transformed scale, as ${reason}, or say that you want ` +
        `this with inverse: 'identity'.`,
    );
  }
  const transformer = isModel(fields.transformer)
    ? await fitTransformer(fields.transformer, data, context)
    : undefined;
  const y = context.remember('y', [fields.transformer], () =>
    transformTarget(fields, transformer, data.y!),
  );
  const model = await context.train(
    fields.model,
    { ...data, y },
    { name: 'model', isNested: false },
  );
  const fitted = { model, ...(transformer && { transformer }) };
  return { fitted, report: reportsOf(fitted) };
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
export const TransformedTargetModel = defineWrapper({
  name: NAME,
  package: MLTS,
  doc:
    'Trains a model on a transformed target, and turns its predictions back. ' +
    'Distributions are never turned back.',
  listedAs: 'deterministic',
  params: PARAMS,
  validate: findProblem,
  traits: ({ model, transformer }) => ({
    target: targetOf(transformer),
    needsNonNegativeTarget: false,
    hasIntervals: traitsOf(model).hasIntervals,
  }),
  fit: trainBoth,
  inner: ({ model }) => model,
  predict: restorePrediction,
  own: {
    ingestOptions: ['model', 'inverse'],
    async ingest(fields, batch, { fitted }, run) {
      const data = { ...batch, y: transformTarget(fields, fitted.transformer, batch.y!) };
      const fits = { ...fitted, model: await ingestInto(fitted.model, data, run, fields.model) };
      return { fitted: fits, report: reportsOf(fits) };
    },
  },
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
