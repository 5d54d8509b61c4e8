import { param, type Param, type Rule, type Values } from '../../core/param.js';
import { aFunction, either, listOf } from '../../core/rules.js';
import { formatValue } from '../../support/format.js';
import { isPlainObject } from '../../support/values.js';
import { aLayerSize } from '../shared/layer-size.js';
import {
  aBuilder,
  anImageBuilder,
  type Builder,
  Convolutional,
  type ImageBuilder,
  MLP,
} from './builders.js';
import { Adam, anOptimiser } from './optimisers.js';
import type { Tensor } from './types.js';

/** A loss of your own. Both tensors have a row for each example; the mean of the result counts. */
export type LossFunction = (prediction: Tensor, target: Tensor) => Tensor;

/** Turns the outputs of a network into probabilities. */
export type FinaliserFunction = (outputs: Tensor) => Tensor;

/** The width of embeddings: one for all categorical columns, or by column name. */
export type EmbeddingDims = number | Readonly<Record<string, number>>;

function oneOf<const Name extends string>(...names: Name[]): Rule<Name> {
  return {
    type: names.map(formatValue).join(', '),
    accepts: (value): value is Name => names.includes(value as Name),
  };
}

const anIndex: Rule<number> = {
  type: 'a whole number',
  accepts: (value): value is number => Number.isInteger(value),
};

const someDims: Rule<EmbeddingDims> = {
  type: 'a whole number ≥ 1, or an object of such by column name',
  accepts: (value): value is EmbeddingDims =>
    (isPlainObject(value) ? Object.values(value) : [value]).every((x) => aLayerSize.accepts(x)),
};

/** The `loss` option. The first name is the default. */
export function lossParam<const Name extends string>(
  ...names: Name[]
): Param<Name | LossFunction, false> {
  const custom = aFunction<LossFunction>('a function from (prediction, target) to a tensor');
  const spec = { doc: 'What training makes small.', default: names[0], trainingOnly: true };
  return param.of(either(oneOf(...names), custom), spec) as Param<Name | LossFunction, false>;
}

/** The `finaliser` option. */
export function finaliserParam<const Name extends string>(
  name: Name,
): Param<Name | 'none' | FinaliserFunction, false> {
  const custom = aFunction<FinaliserFunction>('a function from a tensor to a tensor');
  const doc = "What turns outputs into probabilities. 'none' is for layers that give them already.";
  const declared = param.of(either(oneOf<string>(name, 'none'), custom), { doc, default: name });
  return declared as Param<Name | 'none' | FinaliserFunction, false>;
}

const TRAINING_PARAMS = {
  optimiser: param.of(anOptimiser, { doc: 'How gradients become steps.', default: new Adam(0.01) }),
  epochs: param.integer({ doc: 'The number of passes over the rows.', default: 30, min: 1 }),
  batchSize: param.integer({
    doc: 'The number of rows in one step.',
    default: 32,
    min: 1,
    unlimited: true,
  }),
  lambda: param.number({
    doc: 'The penalty lambda · (alpha · ‖w‖₁ + (1 − alpha) · ‖w‖² / 2) is added to the mean loss.',
    default: 0,
    min: 0,
    tune: { lower: 0.000001, upper: 0.1, scale: 'log' },
  }),
  alpha: param.number({ doc: 'The L1 share of the penalty.', default: 0, min: 0, max: 1 }),
  frozen: param.of(listOf(anIndex), {
    doc: 'The layers that do not train, counted among those with weights: 0 is the first, −1 the last.',
    default: [],
  }),
  rng: param.seed(),
  acceleration: param.choice({
    doc: "The back end of TensorFlow.js. 'auto' is the first of 'node', 'wasm' and 'cpu' that works.",
    values: ['auto', 'node', 'gpu', 'wasm', 'cpu'],
    default: 'auto',
  }),
  optimiserChangesTriggerRetraining: param.boolean({
    doc: 'Whether a changed optimiser starts training afresh. If not, it applies to the added epochs.',
    default: false,
  }),
};

const BUILDER = { doc: 'What makes the layers.', trainingOnly: true } as const;

/** The options of every network for tables. */
export const TABLE_PARAMS = {
  builder: param.of(aBuilder, { ...BUILDER, default: new MLP() }) as Param<Builder, false>,
  ...TRAINING_PARAMS,
  embeddingDims: param.of(someDims, {
    doc: 'How many numbers stand for a level. A column not given one gets its levels − 1, up to 10.',
    default: {},
  }),
};

/** The options of every network for images. */
export const IMAGE_PARAMS = {
  builder: param.of(anImageBuilder, { ...BUILDER, default: new Convolutional() }) as Param<
    ImageBuilder,
    false
  >,
  ...TRAINING_PARAMS,
};

/** The options of any network. */
export interface NetworkOptions extends Values<typeof TRAINING_PARAMS> {
  builder: Builder | ImageBuilder;
  embeddingDims?: EmbeddingDims;
}
