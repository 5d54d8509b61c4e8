import { aFunction, listOf } from '../core/rules.js';
import { validateStructs } from '../core/struct.js';
import { run } from '../execution/run.js';
import { descend, differentiate, parameterOf, variableOf } from '../models/nn/descend.js';
import { anOptimiser, type Moments, noMoments, type Optimiser } from '../models/nn/optimisers.js';
import { tensorflow } from '../models/nn/runtime.js';
import type { Layer, LayerVariable, Tensor, TensorFlow, Variable } from '../models/nn/types.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { cached } from '../support/values.js';

/** Variables, layers or whole networks. Of a layer, the weights count that are not frozen. */
export type Trainables = Variable | Layer | readonly (Variable | Layer)[];

/** What a callback of {@link train} is told after each step. */
export interface TrainStep {
  /** How many steps this call has taken. */
  readonly step: number;
  /** The loss of the batch, before the step. */
  readonly loss: number;
  /** Ends training once this step's callbacks have run. */
  stop(): void;
}

/** Options of {@link train}. */
export interface TrainOptions {
  /** Called in order after each step, and awaited. */
  readonly callbacks?: readonly ((step: TrainStep) => unknown)[];
  readonly signal?: AbortSignal;
}

/** What {@link train} gives. */
export interface TrainResult {
  /** The loss of each batch, before its step. */
  readonly losses: Float64Array;
  /** Whether a callback ended it. */
  readonly stopped: boolean;
}

/** A second call with the same optimiser and variables goes on where the first ended. */
const memories = new WeakMap<Optimiser, WeakMap<Variable, Moments>>();

function weightsIn(
  tf: TensorFlow,
  owner: string,
  params: Trainables,
): (Variable | LayerVariable)[] {
  const weights = [params].flat().flatMap((part): (Variable | LayerVariable)[] => {
    if (part instanceof tf.layers.Layer) {
      return part.trainableWeights;
    }
    if (part instanceof tf.Variable) {
      return part.trainable ? [part] : [];
    }
    throw invalidOption(owner, 'each of params', 'a tfjs variable, layer or model', part);
  });
  if (weights.length === 0) {
    const message = `${owner}: params has no weights to train. Build the layers first, and leave one unfrozen.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return [...new Set(weights)];
}

function checkLoss(owner: string, loss: unknown): void {
  if (typeof loss !== 'function') {
    throw invalidOption(owner, 'loss', 'a function that gives a tensor', loss);
  }
}

function checkArguments(data: unknown, optimiser: unknown, callbacks: unknown): void {
  if (!(Symbol.iterator in Object(data) || Symbol.asyncIterator in Object(data))) {
    throw invalidOption('train', 'data', 'an iterable of batches', data);
  }
  if (!anOptimiser.accepts(optimiser)) {
    throw invalidOption('train', 'optimiser', anOptimiser.type, optimiser);
  }
  validateStructs(optimiser);
  const functions = listOf(aFunction());
  if (!functions.accepts(callbacks)) {
    throw invalidOption('train', 'callbacks', functions.type, callbacks);
  }
}

/** The gradient of `loss` for each trainable variable of `params`. Dispose of them when done. */
export async function gradient(loss: () => Tensor, params: Trainables): Promise<Tensor[]> {
  checkLoss('gradient', loss);
  const tf = await tensorflow();
  const variables = weightsIn(tf, 'gradient', params).map(variableOf);
  return tf.tidy(() =>
    differentiate(tf, loss, variables).slopes.map((x, i) => x ?? tf.zerosLike(variables[i])),
  );
}

/**
 * Takes one step of `optimiser` on `params` for each batch of `data`, on the current back end.
 * The tensors that `loss` makes are freed. A loss that is NaN or infinite is an error.
 */
export async function train<Batch>(
  loss: (batch: Batch) => Tensor,
  params: Trainables,
  data: Iterable<Batch> | AsyncIterable<Batch>,
  optimiser: Optimiser,
  options: TrainOptions = {},
): Promise<TrainResult> {
  checkOptionNames('train', options, ['callbacks', 'signal']);
  const { callbacks = [], signal } = options;
  checkLoss('train', loss);
  checkArguments(data, optimiser, callbacks);
  const tf = await tensorflow();
  const memory = cached(memories, optimiser, () => new WeakMap<Variable, Moments>());
  const parameters = weightsIn(tf, 'train', params).map((weight) =>
    parameterOf(weight, cached(memory, variableOf(weight), noMoments)),
  );
  return run('train', { signal }, async (context) => {
    const losses: number[] = [];
    let stopped = false;
    const stop = (): void => void (stopped = true);
    for await (const batch of data) {
      await context.pause();
      const value = descend(tf, () => loss(batch), parameters, optimiser);
      const step = losses.push(value);
      if (!Number.isFinite(value)) {
        const message =
          `train: the loss is ${value} at step ${step}, which was not taken. ` +
          `Check the batch, or lower the learning rate from ${optimiser.learningRate}.`;
        throw new MltsError('NUMERICAL_FAILURE', message);
      }
      for (const callback of callbacks) {
        await callback({ step, loss: value, stop });
      }
      if (stopped) {
        break;
      }
    }
    return { losses: Float64Array.from(losses), stopped };
  });
}

/** A function that calls `callback` at first, and then at most once in so many `seconds`. */
export function throttle<Args extends unknown[], Result>(
  callback: (...args: Args) => Result,
  seconds: number,
): (...args: Args) => Result | undefined {
  if (typeof callback !== 'function') {
    throw invalidOption('throttle', 'callback', 'a function', callback);
  }
  if (!(typeof seconds === 'number' && seconds >= 0)) {
    throw invalidOption('throttle', 'seconds', 'a number ≥ 0', seconds);
  }
  let due = -Infinity;
  return (...args) => {
    const now = performance.now();
    if (now < due) {
      return undefined;
    }
    due = now + 1000 * seconds;
    return callback(...args);
  };
}
