import { param, type Values } from '../../core/param.js';
import { listOf } from '../../core/rules.js';
import { aLayerSize } from '../shared/layer-size.js';

/** The options of both kinds of multilayer perceptron. */
export const MLP_PARAMS = {
  hidden: param.of(listOf(aLayerSize), {
    doc: 'The number of units in each hidden layer.',
    default: [64],
    tune: { values: [[16], [64], [64, 32], [128, 64]] },
  }),
  activation: param.choice({
    doc: 'What the hidden units apply to their sums.',
    values: ['relu', 'tanh', 'sigmoid'],
    default: 'relu',
  }),
  epochs: param.integer({ doc: 'The number of passes over the rows.', default: 100, min: 1 }),
  batchSize: param.integer({
    doc: 'The number of rows in one step.',
    default: 32,
    min: 1,
    unlimited: true,
  }),
  learningRate: param.number({
    role: 'learningRate',
    doc: 'The step size of Adam. If it changes as epochs rises, it applies to the new epochs.',
    default: 0.001,
    above: 0,
    tune: { lower: 0.0001, upper: 0.03, scale: 'log' },
  }),
  lambda: param.number({
    doc: "The L2 penalty: lambda · ‖weights‖² / 2 is added to each batch's summed loss.",
    default: 0.0001,
    min: 0,
    tune: { lower: 0.00001, upper: 1, scale: 'log' },
  }),
  standardize: param.boolean({
    doc: 'Whether the network sees the columns, and a numeric target, with mean 0 and variance 1.',
    default: true,
  }),
  rng: param.seed(),
};

/** The options of both kinds of multilayer perceptron. */
export type MlpOptions = Values<typeof MLP_PARAMS>;

/** The options that leave the shape and the scaling of a network as they are. */
export const INGEST_OPTIONS = ['epochs', 'batchSize', 'learningRate', 'lambda', 'rng'];
