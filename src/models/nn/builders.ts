import { MLTS } from '../../core/packages.js';
import { param, type Param, type Rule } from '../../core/param.js';
import { listOf } from '../../core/rules.js';
import { defineStruct } from '../../core/struct.js';
import type { Random } from '../../support/random.js';
import { aLayerSize } from '../shared/layer-size.js';
import type { Layer, LayersModel, TensorFlow } from './types.js';

/** The size of the images that a builder is given, in the order of a tensor's axes. */
export type ImageSize = readonly [height: number, width: number];

/**
 * Makes new layers, to be applied in order, or a whole network. `nIn` is the number of inputs, or
 * the size of an image. The last layer gives `nOut` numbers, before the finaliser.
 */
export type BuilderFunction<Size = number> = (
  nIn: Size,
  nOut: number,
  nChannels: number,
  rng: Random,
) => readonly Layer[] | LayersModel;

const ACTIVATIONS = [
  'linear',
  'relu',
  'elu',
  'selu',
  'tanh',
  'sigmoid',
  'softplus',
  'swish',
] as const;
type Activation = (typeof ACTIVATIONS)[number];

function activation(doc: string, value: Activation): Param<Activation, false> {
  return param.choice({ doc, values: ACTIVATIONS, default: value });
}

function dropout(value: number): Param<number, false> {
  const doc = 'The share of hidden units that each step leaves out.';
  return param.number({ doc, default: value, min: 0, below: 1 });
}

function sizes(doc: string, value: number[], minLength = 0): Param<readonly number[], false> {
  return param.of(listOf(aLayerSize, minLength), { doc, default: value });
}

interface DenseOptions {
  readonly hidden: readonly number[];
  readonly activation: Activation;
  readonly dropout: number;
}

function flattened(tf: TensorFlow, shape: readonly number[]): Layer[] {
  return shape.length > 1 ? [tf.layers.flatten()] : [];
}

function denseLayers(tf: TensorFlow, options: DenseOptions, nOut: number): Layer[] {
  const hidden = options.hidden.flatMap((units) => [
    tf.layers.dense({ units, activation: options.activation }),
    ...(options.dropout > 0 ? [tf.layers.dropout({ rate: options.dropout })] : []),
  ]);
  return [...hidden, tf.layers.dense({ units: nOut })];
}

/** Builds one dense layer. */
export const Linear = defineStruct({
  name: 'Linear',
  package: MLTS,
  params: { activation: activation('What the outputs apply to their sums.', 'linear') },
  methods: {
    layers(tf: TensorFlow, shape: readonly number[], nOut: number): Layer[] {
      const dense = tf.layers.dense({ units: nOut, activation: this.activation });
      return [...flattened(tf, shape), dense];
    },
  },
});
/** An instance of {@link Linear}. */
export type Linear = InstanceType<typeof Linear>;

/** Builds one hidden layer, with dropout. */
export const Short = defineStruct({
  name: 'Short',
  package: MLTS,
  params: {
    nHidden: param.integer({
      doc: 'The number of hidden units. Null: the geometric mean of the inputs and outputs.',
      default: null,
      min: 1,
    }),
    dropout: dropout(0.5),
    activation: activation('What the hidden units apply to their sums.', 'sigmoid'),
  },
  methods: {
    layers(tf: TensorFlow, shape: readonly number[], nOut: number): Layer[] {
      const units = this.nHidden ?? Math.round(Math.sqrt(tf.util.sizeFromShape([...shape, nOut])));
      return [...flattened(tf, shape), ...denseLayers(tf, { ...this, hidden: [units] }, nOut)];
    },
  },
});
/** An instance of {@link Short}. */
export type Short = InstanceType<typeof Short>;

/** Builds a multilayer perceptron. */
export const MLP = defineStruct({
  name: 'MLP',
  package: MLTS,
  params: {
    hidden: sizes('The number of units in each hidden layer.', [64]),
    activation: activation('What the hidden units apply to their sums.', 'relu'),
    dropout: dropout(0),
  },
  methods: {
    layers(tf: TensorFlow, shape: readonly number[], nOut: number): Layer[] {
      return [...flattened(tf, shape), ...denseLayers(tf, this, nOut)];
    },
  },
});
/** An instance of {@link MLP}. */
export type MLP = InstanceType<typeof MLP>;

/** Builds blocks of a convolution and a 2 × 2 max pooling, and then dense layers. */
export const Convolutional = defineStruct({
  name: 'Convolutional',
  package: MLTS,
  params: {
    filters: sizes('The number of filters in each block.', [16, 32], 1),
    kernelSize: param.integer({ doc: 'The width and height of a filter.', default: 3, min: 1 }),
    hidden: sizes('The number of units in each hidden dense layer.', []),
    activation: activation('What filters and hidden units apply to their sums.', 'relu'),
    dropout: dropout(0),
  },
  methods: {
    layers(tf: TensorFlow, shape: readonly number[], nOut: number): Layer[] {
      const { kernelSize, activation, dropout: rate } = this;
      const blocks = this.filters.flatMap((filters, depth) => {
        const poolSize = shape.slice(0, 2).map((side) => (side >> depth > 1 ? 2 : 1));
        return [
          tf.layers.conv2d({ filters, kernelSize, activation, padding: 'same' }),
          tf.layers.maxPooling2d({ poolSize: poolSize as [number, number] }),
        ];
      });
      const dropped = rate > 0 ? [tf.layers.dropout({ rate })] : [];
      return [...blocks, tf.layers.flatten(), ...dropped, ...denseLayers(tf, this, nOut)];
    },
  },
});
/** An instance of {@link Convolutional}. */
export type Convolutional = InstanceType<typeof Convolutional>;

/** What makes the layers of a network for tables. */
export type Builder = Linear | Short | MLP | BuilderFunction;

/** What makes the layers of a network for images. */
export type ImageBuilder = Linear | Short | MLP | Convolutional | BuilderFunction<ImageSize>;

function builderRule<B>(types: readonly (new () => object)[]): Rule<B> {
  const names = types.map(({ name }) => `new ${name}()`).join(', ');
  const isClass = (value: unknown): boolean => [...types, Convolutional].some((x) => x === value);
  return {
    type: `${names}, or a function from (nIn, nOut, nChannels, rng) to layers`,
    accepts: (value): value is B =>
      typeof value === 'function' ? !isClass(value) : types.some((x) => value instanceof x),
  };
}

/** Builders for tables. */
export const aBuilder = builderRule<Builder>([Linear, Short, MLP]);

/** Builders for images. */
export const anImageBuilder = builderRule<ImageBuilder>([Convolutional, Linear, Short, MLP]);
