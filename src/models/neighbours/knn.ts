import type { FitContext } from '../../core/context.js';
import type { FitData } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { classesOf } from '../../data/columns/levels.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { Table } from '../../data/tables/table.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { nearestNeighbours } from '../../numerics/neighbours/neighbours.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import { METRIC_PARAM, warnOfFewRows } from '../shared/neighbour-options.js';
import {
  showingPoints,
  storedPointsOf,
  weightedPoints,
  type WeightedPoints,
} from '../shared/points.js';

const KNN = {
  package: MLTS,
  input: tableOf(Infinite),
  isScaleSensitive: true,
  supportsWeights: true,
  tags: ['neighbours', 'nearest neighbors'],
  params: {
    k: param.integer({
      doc: 'How many neighbours have a say.',
      default: 5,
      min: 1,
      tune: { lower: 1, upper: 30, scale: 'log' },
    }),
    weighting: param.choice({
      doc:
        "Whether neighbours count alike, or by the inverse of their distance. With 'distance', " +
        'neighbours at distance 0 decide alone.',
      values: ['uniform', 'distance'],
      default: 'uniform',
      tune: { values: ['uniform', 'distance'] },
    }),
    metric: METRIC_PARAM,
  },
};

const METHOD =
  'The search is exact, and of equally near rows it takes the earlier. The weight of a row ' +
  'multiplies its say, and rows of weight 0 are never neighbours. Standardise the features first. ' +
  'The fitted model holds the training rows.';

type KNNOptions = Values<typeof KNN.params>;

/** For each query, `k` neighbours and their shares, which sum to 1. */
interface Votes {
  readonly k: number;
  readonly indices: Int32Array;
  readonly shares: Float64Array;
}

function votersOf(
  name: string,
  { k }: KNNOptions,
  { X, weights }: FitData<Table>,
  context: FitContext,
): WeightedPoints {
  const voters = weightedPoints(X, weights);
  warnOfFewRows(name, k, X.nRows, context);
  return voters;
}

function votesFor({ points, weights }: WeightedPoints, X: Table, model: KNNOptions): Votes {
  const { metric, weighting } = model;
  const queries = storedPointsOf(X);
  const { k, indices, distances } = nearestNeighbours(points, queries, model.k, { metric });
  const shares = new Float64Array(indices.length);
  for (let start = 0; start < shares.length; start += k) {
    const nearest = distances[start];
    let total = 0;
    for (let at = start; at < start + k; at++) {
      const isFull = weighting === 'uniform' || distances[at] === nearest;
      shares[at] = weights[indices[at]] * (isFull ? 1 : nearest / distances[at]);
      total += shares[at];
    }
    for (let at = start; at < start + k; at++) {
      shares[at] /= total;
    }
  }
  return { k, indices, shares };
}

function averages({ k, indices, shares }: Votes, targets: Float64Array): Float64Array {
  const means = new Float64Array(indices.length / k);
  for (let at = 0; at < indices.length; at++) {
    means[Math.floor(at / k)] += shares[at] * targets[indices[at]];
  }
  return means;
}

/** Predicts the shares of the classes among the nearest training rows. */
export const KNNClassifier = defineModel({
  ...KNN,
  name: 'KNNClassifier',
  kind: 'probabilistic',
  doc: `Predicts the shares of the classes among the k nearest training rows. ${METHOD}`,
  target: vectorOf(Finite),
  fit(model, data, context) {
    const voters = votersOf('KNNClassifier', model, data, context);
    const codes = data.y.codes.slice();
    return { fitted: { ...voters, ...classesOf(data.y), codes } };
  },
  predict(fitted, X, { model }) {
    const { k, indices, shares } = votesFor(fitted, X, model);
    const width = fitted.levels.length;
    const probabilities = new Float64Array(X.nRows * width);
    for (let at = 0; at < indices.length; at++) {
      const cell = Math.floor(at / k) * width + fitted.codes[indices[at]];
      probabilities[cell] = Math.min(1, probabilities[cell] + shares[at]);
    }
    return new UnivariateFiniteVector(probabilities, fitted);
  },
  fittedParams: (fitted) => showingPoints(fitted),
});
/** An instance of {@link KNNClassifier}. */
export type KNNClassifier = InstanceType<typeof KNNClassifier>;

/** Predicts the mean target of the nearest training rows. */
export const KNNRegressor = defineModel({
  ...KNN,
  name: 'KNNRegressor',
  kind: 'deterministic',
  doc: `Predicts the mean target of the k nearest training rows. ${METHOD}`,
  target: vectorOf(Infinite),
  fit(model, data, context) {
    const voters = votersOf('KNNRegressor', model, data, context);
    return { fitted: { ...voters, targets: data.y.slice() } };
  },
  predict: (fitted, X, { model }) => averages(votesFor(fitted, X, model), fitted.targets),
  fittedParams: (fitted) => showingPoints(fitted),
});
/** An instance of {@link KNNRegressor}. */
export type KNNRegressor = InstanceType<typeof KNNRegressor>;

/** Predicts several targets, each by its mean over the nearest training rows. */
export const MultitargetKNNRegressor = defineModel({
  ...KNN,
  name: 'MultitargetKNNRegressor',
  kind: 'deterministic',
  doc: `Predicts a table of targets, each by its mean over the k nearest training rows. ${METHOD}`,
  target: tableOf(Infinite),
  fit(model, data, context) {
    const voters = votersOf('MultitargetKNNRegressor', model, data, context);
    const targets = numericColumns(data.y).map((column) => column.slice());
    return { fitted: { ...voters, targetNames: data.y.names, targets } };
  },
  predict(fitted, X, { model }) {
    const votes = votesFor(fitted, X, model);
    const columns = fitted.targets.map((targets) => averages(votes, targets));
    return new Table(fitted.targetNames, columns);
  },
  fittedParams: (fitted) => showingPoints(fitted),
});
/** An instance of {@link MultitargetKNNRegressor}. */
export type MultitargetKNNRegressor = InstanceType<typeof MultitargetKNNRegressor>;
