import type { FitContext } from '../../core/context.js';
import type {
  CommonDeclaration,
  FitResult,
  InputOf,
  LearnerDeclaration,
  TargetOf,
} from '../../core/declaration.js';
import { defineModel, type ModelClass } from '../../core/define-model.js';
import type { Model, ModelKind, Prediction } from '../../core/model.js';
import type { Params, Values } from '../../core/param.js';
import { declarationOf, nameOf } from '../../core/traits.js';
import { CountVector } from '../../data/columns/simple-vectors.js';
import { type Data, toData } from '../../data/data.js';
import type { TrainingData } from '../../data/training-data.js';
import type { Fit, Training } from '../../machines/fit.js';
import { GraphFit } from '../../machines/network/scheduler.js';
import { fittedParamsOf } from '../../machines/operations.js';
import { Continuous } from '../../scitypes/hierarchy.js';
import { isSubtype, type Scitype, vectorOf } from '../../scitypes/scitype.js';
import { derivedFrom } from '../../support/derived.js';
import { MltsError } from '../../support/errors.js';
import { isFloat64Array } from '../../support/values.js';
import {
  type BuildNetwork,
  CompositeNetwork,
  type CompositeOutputs,
  type CompositeSources,
} from './composite-network.js';

/** The declaration of a model that is a learning network. */
export interface CompositeDeclaration<
  P extends Params,
  Kind,
  In extends string,
  Target extends string,
  Predicted,
  Output,
  Extras,
> extends CommonDeclaration<P, In, Target> {
  readonly kind: Kind;
  /** Builds the network. It runs for every fit and after loading, so it must always build the same. */
  network(
    model: Values<P>,
    sources: CompositeSources<InputOf<In>, TargetOf<Target>>,
  ): CompositeOutputs<Predicted, Output, Extras>;
}

/** The fits that prediction needs, by machine name. */
type Fits = Readonly<Record<string, Fit>>;
type Trainings = ReadonlyMap<string, Training>;
type ByName = Record<string, unknown>;

async function trainNetwork(
  network: CompositeNetwork,
  data: TrainingData,
  context: FitContext,
  previous?: Trainings,
): Promise<FitResult<Fits, ByName, Trainings>> {
  const names = network.names();
  const named = network.states.map((state, i) => ({ name: names[i], state }));
  for (const { name, state } of named) {
    const training = previous?.get(name);
    if (training) {
      state.training = training;
      state.adopt(training.fit);
    }
  }
  const graph = new GraphFit(network.roots, {}, data);
  await graph.train(context);
  const trained = named.flatMap(({ name, state }) =>
    state.training ? [{ name, state, training: state.training }] : [],
  );
  const needed = network.neededLater();
  const kept = trained.filter(({ state }) => needed.has(state));
  const extras = Object.keys(network.outputs.report ?? {}).map((key, i) => [
    key,
    graph.valueOfRoot(i),
  ]);
  const reports = trained.map(({ name, training }) => [name, training.fit.report]);
  const { transform } = network.outputs;
  const isCrossFitted = transform && trained.some(({ training }) => training.crossFitted);
  return {
    fitted: Object.fromEntries(kept.map(({ name, training }) => [name, training.fit])),
    report: Object.fromEntries([...reports, ...extras]) as ByName,
    cache: new Map(trained.map(({ name, training }) => [name, training])),
    trainingOutput: isCrossFitted
      ? toData(graph.valueOfRoot(network.roots.indexOf(transform)))
      : undefined,
  };
}

function withFits(name: string, network: CompositeNetwork, fits: Fits): CompositeNetwork {
  const names = network.names();
  const unplaced = Object.keys(fits).find((key) => !names.includes(key));
  if (unplaced !== undefined) {
    const message =
      `${name}: the fit has a machine '${unplaced}', which its network no longer has. ` +
      `Restore the declaration that it was trained with, or train again.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  for (const [key, fit] of Object.entries(fits)) {
    network.states[names.indexOf(key)].adopt(fit);
  }
  return network;
}

/** A copy of a composite's network with no data, trained if `fits` is given. Other models have none. */
export function networkOf(model: Model, fits?: unknown): CompositeNetwork | undefined {
  const build = (declarationOf(model) as LearnerDeclaration).network as BuildNetwork | undefined;
  const network = build && new CompositeNetwork(nameOf(model), build, model);
  return network && fits ? withFits(nameOf(model), network, fits as Fits) : network;
}

/** Counts reach a model's code as bare numbers, but the machines inside must see what they are. */
function restoreCounts(y: Data | undefined, target: Scitype | undefined): Data | undefined {
  const isCounts = isFloat64Array(y) && target && !isSubtype(vectorOf(Continuous), target);
  return isCounts ? new CountVector(y) : y;
}

/** The parts of a model's declaration that follow from its network. */
function networkParts(
  { name, target, traits }: CommonDeclaration<Params, string, string>,
  build: BuildNetwork,
): Partial<LearnerDeclaration> {
  const bound = (model: object, { X, y, weights, groups }: TrainingData): CompositeNetwork =>
    new CompositeNetwork(name, build, model, { X, y: restoreCounts(y, target), weights, groups });
  const restore = (fits: Fits, model: object): CompositeNetwork =>
    withFits(name, new CompositeNetwork(name, build, model), fits);
  const outputs = (fits: unknown, model: object): Required<CompositeOutputs> =>
    derivedFrom(fits as Fits, restore, model).outputs as Required<CompositeOutputs>;
  return {
    network: build,
    traits: (model) => ({
      operations: new CompositeNetwork(name, build, model).operations(),
      ...traits?.(model),
    }),
    fit: (model, data, context) => trainNetwork(bound(model, data), data, context),
    update: (model, data, { cache }, context) =>
      trainNetwork(bound(model, data), data, context, cache as Trainings),
    predict: (fits, X, { model }) => outputs(fits, model).predict.value(X),
    transform: (fits, X, { model }) => toData(outputs(fits, model).transform.value(X)),
    inverseTransform: (fits, X, { model }) =>
      toData(outputs(fits, model).inverseTransform.value(X)),
    featureImportances: (fits, { model }) =>
      outputs(fits, model).featureImportances.featureImportances(),
    trainingLosses: (fits, { model }) => outputs(fits, model).trainingLosses.trainingLosses(),
    fittedParams: (fits) =>
      Object.fromEntries(
        Object.entries(fits as Fits).map(([key, fit]) => [key, fittedParamsOf(fit)]),
      ),
  };
}

/**
 * Turns a learning network into a model type. A refit trains only the machines whose model or data
 * changed. Its report and fitted parameters go by the names of the options that hold the models.
 */
export function defineComposite<
  Name extends string,
  P extends Params,
  Kind extends Exclude<ModelKind, 'static'>,
  In extends string = string,
  Target extends string = string,
  Predicted extends Prediction = never,
  Output extends Data = never,
  Extras = object,
>(
  declaration: { readonly name: Name } & CompositeDeclaration<
    P,
    Kind,
    In,
    Target,
    Predicted,
    Output,
    Extras
  >,
): ModelClass<
  P,
  Model<{
    name: Name;
    kind: Kind;
    prediction: Predicted;
    output: Output;
    fittedParams: ByName;
    report: Extras & ByName;
  }>
>;
export function defineComposite({
  network,
  ...common
}: CommonDeclaration<Params, string, string> & { readonly network: BuildNetwork }): unknown {
  if (typeof network !== 'function') {
    const message = `${common.name}: a composite must declare network(model, { X, y }).`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  const isWrapper = common.input === undefined;
  return defineModel({
    isWrapper,
    ...common,
    ...networkParts(common, network),
  } as LearnerDeclaration);
}
