import { defineModel } from '../../core/define-model.js';
import type { Values } from '../../core/param.js';
import { fromRowMajor, numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import { type Fitted, NEEDS, NETWORK, outputsOf, trainingParts } from './declaration.js';
import { numberObjective } from './objectives.js';
import { lossParam, TABLE_PARAMS } from './options.js';

const PARAMS = { ...TABLE_PARAMS, loss: lossParam('mse', 'mae', 'huber') };
type Options = Values<typeof PARAMS>;

const REGRESSOR = {
  ...NETWORK,
  kind: 'deterministic',
  params: PARAMS,
  input: tableOf(Infinite, Finite),
} as const;

/** A neural network of your own shape that predicts a number. */
export const NeuralNetworkRegressor = defineModel({
  ...REGRESSOR,
  name: 'NeuralNetworkRegressor',
  doc: `A neural network of your own shape that predicts a number. Standardise its features and target. ${NEEDS}`,
  target: vectorOf(Infinite),
  ...trainingParts(
    'NeuralNetworkRegressor',
    (model: Options, { X, y }: { X: Table; y: Float64Array }) => ({
      X,
      objective: numberObjective(model.loss, [y]),
      extra: {},
    }),
  ),
  predict: ({ network }: Fitted<object>, X, { model }) =>
    outputsOf('NeuralNetworkRegressor', model, network, X),
});
/** An instance of {@link NeuralNetworkRegressor}. */
export type NeuralNetworkRegressor = InstanceType<typeof NeuralNetworkRegressor>;

const MULTITARGET = 'MultitargetNeuralNetworkRegressor';

/** A neural network of your own shape that predicts a table of numbers. */
export const MultitargetNeuralNetworkRegressor = defineModel({
  ...REGRESSOR,
  name: MULTITARGET,
  doc: `A neural network of your own shape that predicts a table of numbers. Standardise its features and targets. ${NEEDS}`,
  target: tableOf(Infinite),
  ...trainingParts(MULTITARGET, (model: Options, { X, y }: { X: Table; y: Table }) => ({
    X,
    objective: numberObjective(model.loss, numericColumns(y)),
    extra: { names: y.names },
  })),
  predict: ({ network, names }: Fitted<{ names: readonly string[] }>, X, { model }) =>
    fromRowMajor(outputsOf(MULTITARGET, model, network, X), names),
});
/** An instance of {@link MultitargetNeuralNetworkRegressor}. */
export type MultitargetNeuralNetworkRegressor = InstanceType<
  typeof MultitargetNeuralNetworkRegressor
>;
