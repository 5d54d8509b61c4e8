import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { MLTS } from '../../core/packages.js';
import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import { rowsOf } from '../../numerics/arrays/matrix.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import { overflowIn, posterior } from '../shared/posterior.js';
import { type Scaling, scalingOf } from './inputs.js';
import { crossEntropy, squaredError } from './losses.js';
import { layersOf } from './network.js';
import { INGEST_OPTIONS, MLP_PARAMS, type MlpOptions } from './options.js';
import {
  addedEpochs,
  type FittedNetwork,
  newNetwork,
  outputsOf,
  trainEpochs,
  type WeightedRows,
} from './training.js';

/** The fitted state of {@link MLPClassifier}. */
export interface FittedMlpClassifier extends FittedNetwork {
  readonly classes: Classes;
  /** What is added to each output: 0, or −Infinity for a class that training has not had. */
  readonly baseline: Float64Array;
}

/** The fitted state of {@link MLPRegressor}. */
export interface FittedMlpRegressor extends FittedNetwork {
  readonly targetScaling: Scaling;
}

/** What users see of a fitted network. */
export interface NetworkParams {
  /** `weights[i][u]` joins input i to unit u. The first layer's inputs are scaled. */
  readonly layers: { weights: Float64Array[]; biases: Float64Array }[];
  readonly inputScaling: Scaling;
}

type LabelledRows = WeightedRows & { readonly y: Categorical };
type MeasuredRows = WeightedRows & { readonly y: Float64Array };

function networkParams(fitted: FittedNetwork): NetworkParams {
  const layers = layersOf(fitted, fitted.parameters);
  return {
    layers: layers.map(({ weights, biases }) => ({ weights: rowsOf(weights), biases })),
    inputScaling: fitted.inputScaling,
  };
}

const MLP = {
  package: MLTS,
  params: MLP_PARAMS,
  input: tableOf(Infinite),
  isScaleSensitive: true,
  supportsWeights: true,
  iterationParameter: 'epochs',
  tags: ['neural network'],
} as const;

const TRAINING =
  'It runs all its epochs; wrap it in IteratedModel to stop early. Ingest makes one pass over ' +
  'the new rows, and keeps the scaling of the first.';

function trainOnClasses(
  fitted: FittedMlpClassifier,
  model: MlpOptions,
  data: LabelledRows,
  epochs: number,
  context: FitContext,
): Promise<{ fitted: FittedMlpClassifier }> {
  const counts = levelCounts(data.y, data.weights);
  const baseline = fitted.baseline.map((known, k) => (counts[k] > 0 ? 0 : known));
  const loss = crossEntropy(data.y.codes, baseline);
  return trainEpochs(
    { ...fitted, baseline },
    { owner: 'MLPClassifier', model, data, loss, epochs },
    context,
  );
}

async function fitClassifier(
  model: MlpOptions,
  data: LabelledRows,
  context: FitContext,
): Promise<{ fitted: FittedMlpClassifier }> {
  const classes = classesOf(data.y);
  const baseline = new Float64Array(classes.levels.length).fill(-Infinity);
  const network = await newNetwork('MLPClassifier', model, data, baseline.length);
  return trainOnClasses({ ...network, classes, baseline }, model, data, model.epochs, context);
}

function trainOnNumbers(
  fitted: FittedMlpRegressor,
  model: MlpOptions,
  data: MeasuredRows,
  epochs: number,
  context: FitContext,
): Promise<{ fitted: FittedMlpRegressor }> {
  const loss = squaredError(data.y, fitted.targetScaling);
  return trainEpochs(fitted, { owner: 'MLPRegressor', model, data, loss, epochs }, context);
}

async function fitRegressor(
  model: MlpOptions,
  data: MeasuredRows,
  context: FitContext,
): Promise<{ fitted: FittedMlpRegressor }> {
  const network = await newNetwork('MLPRegressor', model, data, 1);
  const targetScaling = await scalingOf([data.y], data.weights, model.standardize);
  return trainOnNumbers({ ...network, targetScaling }, model, data, model.epochs, context);
}

/** A multilayer perceptron for classes: a dense neural network, trained by Adam on the log loss. */
export const MLPClassifier = defineModel({
  ...MLP,
  name: 'MLPClassifier',
  kind: 'probabilistic',
  doc: `A multilayer perceptron for classes: a dense neural network, trained by Adam on the log loss. ${TRAINING}`,
  target: vectorOf(Finite),
  fit: fitClassifier,
  update(model, data, previous, context) {
    const epochs = addedEpochs(model, previous.model);
    return epochs > 0 ? trainOnClasses(previous.fitted, model, data, epochs, context) : undefined;
  },
  ingestOptions: INGEST_OPTIONS,
  ingest: (model, data, { fitted }, context) => trainOnClasses(fitted, model, data, 1, context),
  predict(fitted, X) {
    const { baseline, classes } = fitted;
    const scores = outputsOf(fitted, X).map(
      (output, at) => output + baseline[at % baseline.length],
    );
    return posterior('MLPClassifier', scores, classes);
  },
  trainingLosses: (fitted) => fitted.losses,
  fittedParams: (fitted) => ({ ...networkParams(fitted), levels: fitted.classes.levels }),
});
/** An instance of {@link MLPClassifier}. */
export type MLPClassifier = InstanceType<typeof MLPClassifier>;

/** A multilayer perceptron for numbers: a dense neural network, trained by Adam on the squared error. */
export const MLPRegressor = defineModel({
  ...MLP,
  name: 'MLPRegressor',
  kind: 'deterministic',
  doc: `A multilayer perceptron for numbers: a dense neural network, trained by Adam on the squared error. ${TRAINING}`,
  target: vectorOf(Infinite),
  fit: fitRegressor,
  update(model, data, previous, context) {
    const epochs = addedEpochs(model, previous.model);
    return epochs > 0 ? trainOnNumbers(previous.fitted, model, data, epochs, context) : undefined;
  },
  ingestOptions: INGEST_OPTIONS,
  ingest: (model, data, { fitted }, context) => trainOnNumbers(fitted, model, data, 1, context),
  predict(fitted, X) {
    const { means, scales } = fitted.targetScaling;
    const predictions = outputsOf(fitted, X).map((output) => means[0] + scales[0] * output);
    const row = predictions.findIndex((value) => !Number.isFinite(value));
    if (row >= 0) {
      throw overflowIn('MLPRegressor', row);
    }
    return predictions;
  },
  trainingLosses: (fitted) => fitted.losses,
  fittedParams: (fitted) => ({ ...networkParams(fitted), targetScaling: fitted.targetScaling }),
});
/** An instance of {@link MLPRegressor}. */
export type MLPRegressor = InstanceType<typeof MLPRegressor>;
