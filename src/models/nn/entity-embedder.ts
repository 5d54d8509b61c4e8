import { defineModel } from '../../core/define-model.js';
import { Categorical } from '../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import { Table } from '../../data/tables/table.js';
import { isRoundingNoise } from '../../numerics/statistics/spread.js';
import { mean, standardDeviation } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import { nameGiver } from '../shared/columns.js';
import { ENCODER } from '../shared/encoding.js';
import { type Fitted, NEEDS, NETWORK, trainingParts } from './declaration.js';
import { classObjective, numberObjective, type Objective } from './objectives.js';
import { type NetworkOptions, TABLE_PARAMS } from './options.js';

interface EmbedderData {
  readonly X: Table;
  readonly y: Column;
  readonly weights: Float64Array | undefined;
}

function standardised(numbers: Float64Array, weights: Float64Array | undefined): Float64Array {
  const centre = mean(numbers, weights);
  const spread = standardDeviation(numbers, asCounts(weights)) || 0;
  const isConstant = isRoundingNoise(spread, centre);
  return numbers.map((x) => (isConstant ? 0 : (x - centre) / spread));
}

/** The network is only a means to the embeddings, so users need not scale anything for it. */
function withStandardNumbers({ X, weights }: EmbedderData): Table {
  const columns = X.columns().map((column) => {
    const numbers = numbersIn(column);
    return numbers ? standardised(numbers, weights) : column;
  });
  return new Table(X.names, columns);
}

function objectiveFor({ y, weights }: EmbedderData): Objective {
  // With a mean of 1, weights leave the size of a step as it is.
  const average = weights ? mean(weights) : 1;
  const shares = weights?.map((weight) => weight / average);
  return y instanceof Categorical
    ? classObjective({ loss: 'crossEntropy', finaliser: 'softmax' }, y, false, shares)
    : numberObjective('mse', [standardised(numbersIn(y) as Float64Array, weights)], shares);
}

function embed({ network }: Fitted<object>, X: Table): Table {
  const giveName = nameGiver(X.names);
  const columns = network.embeddings.map((embedding) => ({
    ...embedding,
    names: Array.from({ length: embedding.width }, (_, j) =>
      giveName(`${embedding.feature}__${j + 1}`),
    ),
    values: Float64Array.from(embedding.values),
  }));
  const model = { unseen: 'error', missing: 'error' } as const;
  return ENCODER.transform({ columns }, X, { model, report: undefined });
}

/** Replaces each level with a vector that a neural network learns while it predicts the target. */
export const EntityEmbedder = defineModel({
  ...NETWORK,
  // Its transform is a look-up, so a saved one works where TensorFlow.js is not installed.
  ready: async (model?: object) => (model ? undefined : NETWORK.ready()),
  name: 'EntityEmbedder',
  kind: 'unsupervised',
  doc:
    'Replaces each level with a vector that a neural network learns while it predicts the target. ' +
    `The new columns are named \`column__1\`, \`column__2\` and so on. ${NEEDS}`,
  params: TABLE_PARAMS,
  tags: [...NETWORK.tags, ...ENCODER.tags],
  input: tableOf(Infinite, Finite),
  target: vectorOf(Infinite, Finite),
  output: tableOf(Infinite),
  targetInFit: true,
  isScaleSensitive: false,
  supportsWeights: true,
  ...trainingParts('EntityEmbedder', (_: NetworkOptions, data: EmbedderData) => ({
    X: withStandardNumbers(data),
    objective: objectiveFor(data),
    extra: {},
  })),
  transform: embed,
});
/** An instance of {@link EntityEmbedder}. */
export type EntityEmbedder = InstanceType<typeof EntityEmbedder>;
