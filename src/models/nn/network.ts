// A network as plain data, and its passage to and from the layers of TensorFlow.js.
import { messageOf, MltsError } from '../../support/errors.js';
import { invalidOption } from '../../support/options.js';
import { Random } from '../../support/random.js';
import { cached, sameItems } from '../../support/values.js';
import { numbersOf } from './descend.js';
import type { Embedding } from './inputs.js';
import type { NetworkOptions } from './options.js';
import type { Layer, LayersModel, TensorFlow, Variable } from './types.js';

/** One array of a layer's weights. */
export interface WeightArray {
  readonly shape: readonly number[];
  readonly values: Float32Array;
}

/** All that is needed to compute a network's outputs. */
export interface NetworkData {
  /** The JSON of `{ className, config }`, as tfjs-layers describes a model. */
  readonly topology: string;
  /** For each layer that has weights, their arrays. */
  readonly layers: readonly (readonly WeightArray[])[];
  readonly embeddings: readonly Embedding[];
}

/** A network as tensors, which must be disposed of. */
export interface LiveNetwork {
  readonly model: LayersModel;
  /** The layers that have weights. */
  readonly layers: readonly Layer[];
  readonly lookups: readonly Variable[];
  dispose(): void;
}

/**
 * Runs synchronous `work` with a seeded `Math.random`. That is where tfjs gets the seeds of initial
 * weights, dropout and noise, and several of its layers take no seed of their own.
 */
export function seeded<T>(random: Random, work: () => T): T {
  const original = Math.random;
  Math.random = random.uniform;
  try {
    return work();
  } finally {
    Math.random = original;
  }
}

/** What `work` gives, with the variables that it made. If it throws, they are freed. */
function withVariables<T>(tf: TensorFlow, work: () => T): [result: T, made: Variable[]] {
  const all = (): Variable[] => Object.values(tf.engine().registeredVariables);
  const before = new Set(all());
  const made = (): Variable[] => all().filter((variable) => !before.has(variable));
  try {
    return [work(), made()];
  } catch (error) {
    tf.dispose(made());
    throw error;
  }
}

const NAMING_KEYS = ['name', 'inboundNodes', 'inputLayers', 'outputLayers'];

/** tfjs numbers its layers through the whole process. Named afresh, equal networks are equal text. */
function topologyOf(model: LayersModel): string {
  const names = new Map<string, string>();
  const rename = (value: unknown): unknown => {
    if (typeof value === 'string') {
      return cached(names, value, () => `layer${names.size}`);
    }
    return Array.isArray(value) ? value.map(rename) : value;
  };
  const description = { className: model.getClassName(), config: model.getConfig() };
  return JSON.stringify(description, (key, value: unknown) =>
    NAMING_KEYS.includes(key) ? rename(value) : value,
  );
}

function weightedLayers(model: LayersModel): Layer[] {
  return model.layers.filter((layer) => layer.weights.length > 0);
}

/** Copies of the weights of these layers. */
export function weightsOf(layers: readonly Layer[]): WeightArray[][] {
  return layers.map((layer) =>
    layer.weights.map((weight) => ({
      shape: [...weight.read().shape],
      values: numbersOf(weight.read()),
    })),
  );
}

/** What a network must take and give. */
export interface Ends {
  readonly inputShape: number[];
  readonly nOut: number;
}

function runBuilder(
  tf: TensorFlow,
  owner: string,
  options: NetworkOptions,
  ends: Ends,
): LayersModel {
  const { builder, rng } = options;
  const { inputShape, nOut } = ends;
  const nIn = inputShape.length > 1 ? inputShape.slice(0, 2) : inputShape[0];
  const built: unknown =
    typeof builder === 'function'
      ? builder(nIn as never, nOut, inputShape[2] ?? 1, new Random(rng, 'builder'))
      : builder.layers(tf, inputShape, nOut);
  if (built instanceof tf.LayersModel) {
    return built;
  }
  if (!Array.isArray(built) || !built.every((layer) => layer instanceof tf.layers.Layer)) {
    throw invalidOption(
      owner,
      "the builder's result",
      'a list of tfjs layers, or a LayersModel',
      built,
    );
  }
  return tf.sequential({ layers: [tf.layers.inputLayer({ inputShape }), ...built] });
}

function checkEnds(owner: string, model: LayersModel, { inputShape, nOut }: Ends): void {
  const shapes = [...model.inputs, ...model.outputs].map(({ shape }) => shape.slice(1));
  if (shapes.length !== 2 || !sameItems(shapes[0], inputShape) || !sameItems(shapes[1], [nOut])) {
    const message =
      `${owner}: the builder's network goes ${shapes.map((x) => `[${x}]`).join(' → ')}, but the ` +
      `data needs [${inputShape}] → [${nOut}]. Size it by nIn, and end it with nOut units.`;
    throw new MltsError('INVALID_OPTION', message);
  }
}

/** The layers that the builder makes, as data. A model that it only hands over is left as it is. */
export function buildLayers(
  tf: TensorFlow,
  owner: string,
  options: NetworkOptions,
  ends: Ends,
): Omit<NetworkData, 'embeddings'> {
  const [data, made] = withVariables(tf, () => {
    const random = new Random(options.rng, 'weights');
    const model = seeded(random, () => runBuilder(tf, owner, options, ends));
    checkEnds(owner, model, ends);
    return { topology: topologyOf(model), layers: weightsOf(weightedLayers(model)) };
  });
  tf.dispose(made);
  return data;
}

type FromConfig = (type: unknown, config: unknown, custom: object, fast: boolean) => LayersModel;

function modelOf(tf: TensorFlow, topology: string): LayersModel {
  try {
    const { className, config } = JSON.parse(topology) as { className: string; config: object };
    const [type, fromConfig] = tf.serialization.SerializationMap.getMap().classNameMap[className];
    // The last argument starts the weights at zero, as they are about to be set.
    return (fromConfig as unknown as FromConfig)(type, config, {}, true);
  } catch (cause) {
    const message =
      `The network cannot be made from its description: ${messageOf(cause).split('\n')[0]} A layer ` +
      `class of your own needs getConfig and tf.serialization.registerClass, also before loading.`;
    throw new MltsError('NOT_PORTABLE', message, { cause });
  }
}

const INNER_LAYERS = ['layers', 'layer', 'forwardLayer', 'backwardLayer', 'cell', 'cells'];

/** Recurrent cells keep their last dropout masks, which tfjs never frees. */
function disposeMasks(tf: TensorFlow, layer: object): void {
  const parts = layer as Record<string, Variable | undefined>;
  tf.dispose([parts.dropoutMask, parts.recurrentDropoutMask]);
  INNER_LAYERS.flatMap((key) => parts[key] ?? []).forEach((inner) => disposeMasks(tf, inner));
}

/** The network as tensors. */
export function revive(tf: TensorFlow, data: NetworkData): LiveNetwork {
  const [live, made] = withVariables(tf, () => {
    const model = modelOf(tf, data.topology);
    const layers = weightedLayers(model);
    layers.forEach((layer, i) =>
      layer.setWeights(data.layers[i].map(({ values, shape }) => tf.tensor(values, [...shape]))),
    );
    const lookups = data.embeddings.map(({ values, levels, width }) =>
      tf.variable(tf.tensor(values, [levels.length, width])),
    );
    return { model, layers, lookups };
  });
  const dispose = (): void => {
    disposeMasks(tf, live.model);
    tf.dispose(made);
  };
  return { ...live, dispose };
}
