import type { FitContext } from '../../core/context.js';
import { clone, sameExcept, sameValue } from '../../core/walk.js';
import { MltsError } from '../../support/errors.js';
import { formatNumber } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { Random } from '../../support/random.js';
import { descend, numbersOf, type Parameter, parameterOf } from './descend.js';
import { countOf, type Features, inputLoader, inputShapeOf, newEmbeddings } from './inputs.js';
import {
  buildLayers,
  type LiveNetwork,
  type NetworkData,
  revive,
  seeded,
  weightsOf,
} from './network.js';
import type { Objective } from './objectives.js';
import { type Moments, noMoments, sharesMoments } from './optimisers.js';
import type { NetworkOptions } from './options.js';
import { type Backend, type Runtime, trainingRuntime, within } from './runtime.js';
import type { Tensor, TensorFlow } from './types.js';

/** The fitted state of a network. */
export interface TrainedNetwork extends NetworkData {
  /** The optimiser's state for each array of the layers' weights, and then for each embedding. */
  readonly moments: readonly Moments[];
  /** By epoch: the mean loss of its batches, each before its step, without the `lambda` penalty. */
  readonly losses: Float64Array;
}

/** The report of a network. */
export interface NetworkReport {
  /** The back end that ran the last epoch. */
  readonly backend: Backend;
  /** The number of weights, embeddings and frozen layers included. */
  readonly nParameters: number;
}

/** What a network is trained on. */
export interface Lesson {
  readonly owner: string;
  readonly model: NetworkOptions;
  readonly X: Features;
  readonly objective: Objective;
}

/** How long steps follow each other before the back end and the event loop are handed back. */
const SLICE_MS = 15;

function arraysOf({ layers, embeddings }: NetworkData): Float32Array[] {
  return [...layers.flat(), ...embeddings].map(({ values }) => values);
}

function newNetwork(tf: TensorFlow, { owner, model, X, objective }: Lesson): TrainedNetwork {
  const embeddings = newEmbeddings(owner, model, X);
  const ends = { inputShape: inputShapeOf(X, embeddings), nOut: objective.nOut };
  const data = { ...buildLayers(tf, owner, model, ends), embeddings };
  return { ...data, moments: arraysOf(data).map(noMoments), losses: new Float64Array() };
}

function trainableOf(
  live: LiveNetwork,
  moments: readonly Moments[],
  { owner, model }: Lesson,
): Parameter[] {
  const { layers, lookups } = live;
  const frozen = model.frozen.map((position) => layers.at(position));
  if (frozen.includes(undefined)) {
    const wanted = `positions among the ${layers.length} layers that have weights`;
    throw invalidOption(owner, 'frozen', wanted, model.frozen);
  }
  const free = layers.flatMap((layer) => (frozen.includes(layer) ? [] : layer.trainableWeights));
  const trainable = new Set([...free, ...lookups]);
  if (trainable.size === 0) {
    const message = `${owner} has no weights to train. Leave at least one layer unfrozen.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return [...layers.flatMap((layer) => layer.weights), ...lookups].flatMap((weight, i) =>
    trainable.has(weight) ? [parameterOf(weight, moments[i])] : [],
  );
}

function divergence({ owner, model }: Lesson, epoch: number, what: string): MltsError {
  const message =
    `${owner} diverged in epoch ${epoch + 1}: ${what}. Standardise the features and a numeric ` +
    `target, or lower optimiser.learningRate from ${model.optimiser.learningRate}.`;
  return new MltsError('NUMERICAL_FAILURE', message);
}

/**
 * Takes one step at each call of `next`, and fills in `losses` from `first` on. Every epoch has its
 * own random stream, so it does not matter where a run stops.
 */
function* steps(
  tf: TensorFlow,
  live: LiveNetwork,
  start: TrainedNetwork,
  losses: Float64Array,
  lesson: Lesson,
): Generator<number, void> {
  const { model, X, objective } = lesson;
  const parameters = trainableOf(live, start.moments, lesson);
  const load = inputLoader(tf, X, live.lookups);
  const lossOn = (rows: Int32Array) => (): Tensor => {
    const outputs = live.model.apply(load(rows), { training: true }) as Tensor;
    const regularisers: Tensor[] = live.model.calculateLosses();
    return regularisers.reduce((a, b) => tf.add(a, b), objective.loss(tf, outputs, rows));
  };
  for (let epoch = start.losses.length; epoch < losses.length; epoch++) {
    const random = new Random(model.rng, 'epoch', epoch);
    const order = random.permutation(countOf(X));
    for (let first = 0; first < order.length; first += model.batchSize) {
      const rows = order.subarray(first, first + model.batchSize);
      const loss = seeded(random, () =>
        descend(tf, lossOn(rows), parameters, model.optimiser, model),
      );
      if (!Number.isFinite(loss)) {
        throw divergence(lesson, epoch, `its loss is ${formatNumber(loss)}`);
      }
      losses[epoch] += (loss * rows.length) / order.length;
      yield epoch;
    }
  }
}

/** Takes steps for a while. Gives the epoch that it has reached, or undefined after the last. */
function advance(run: Generator<number, void>): number | undefined {
  const end = performance.now() + SLICE_MS;
  let step = run.next();
  while (!step.done && performance.now() < end) {
    step = run.next();
  }
  return step.done ? undefined : step.value;
}

async function runEpochs(
  runtime: Runtime,
  from: TrainedNetwork,
  lesson: Lesson,
  context: FitContext,
): Promise<TrainedNetwork> {
  const start = { ...from, moments: clone(from.moments) };
  const total = lesson.model.epochs;
  const losses = new Float64Array(total);
  losses.set(start.losses);
  const live = within(runtime, () => revive(runtime.tf, start));
  try {
    const run = steps(runtime.tf, live, start, losses, lesson);
    for (let done = start.losses.length; done < total;) {
      done = within(runtime, () => advance(run)) ?? total;
      context.progress({ label: 'epochs', done, total });
      await context.pause();
    }
    const embeddings = start.embeddings.map((embedding, j) => ({
      ...embedding,
      values: numbersOf(live.lookups[j]),
    }));
    const { topology, moments } = start;
    return { topology, layers: weightsOf(live.layers), embeddings, moments, losses };
  } finally {
    live.dispose();
  }
}

/** A network trained for the model's epochs: a new one, or `start` for those that it lacks. */
export async function teach(
  lesson: Lesson,
  context: FitContext,
  start?: TrainedNetwork,
): Promise<{ network: TrainedNetwork; report: NetworkReport }> {
  const runtime = await trainingRuntime(lesson.model.acceleration, (text) => context.warn(text));
  const from = start ?? within(runtime, () => newNetwork(runtime.tf, lesson));
  const network = await runEpochs(runtime, from, lesson, context);
  const arrays = arraysOf(network);
  const slots = network.moments.flatMap((moments) => moments.slots);
  if (![...arrays, ...slots].every((values) => values.every(Number.isFinite))) {
    throw divergence(lesson, lesson.model.epochs - 1, 'its weights or gradients overflowed');
  }
  const nParameters = arrays.reduce((total, { length }) => total + length, 0);
  return { network, report: { backend: runtime.backend, nParameters } };
}

/**
 * Where training goes on from, or undefined if the change needs a cold fit. Unless epochs are
 * added, a changed optimiser would have no effect, and a search over it would compare equal fits.
 */
export function resumable(
  model: NetworkOptions,
  last: NetworkOptions,
  network: TrainedNetwork,
): TrainedNetwork | undefined {
  const free = [
    'epochs',
    'optimiser',
    'frozen',
    'acceleration',
    'optimiserChangesTriggerRetraining',
  ] as const;
  const isRetrained =
    model.optimiserChangesTriggerRetraining && !sameValue(model.optimiser, last.optimiser);
  if (model.epochs <= last.epochs || isRetrained || !sameExcept(model, last, free)) {
    return undefined;
  }
  return sharesMoments(model.optimiser, last.optimiser)
    ? network
    : { ...network, moments: network.moments.map(noMoments) };
}
