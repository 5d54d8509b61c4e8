import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, dot, maxAbs } from '../../numerics/arrays/vector.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import type { Random } from '../../support/random.js';
import { cellBlocks } from '../shared/trees/features.js';
import { addTrees } from '../shared/trees/predict.js';
import type { TrainingSet } from '../shared/trees/training-set.js';
import { viewTrees } from '../shared/trees/tree-view.js';
import {
  ADABOOST,
  ADABOOST_PARAMS,
  boost,
  type BoostingRule,
  type FittedAdaBoost,
  MAX_DEPTH,
  resume,
} from './training.js';

/** A row's loss, from its error as a share of the largest. */
const LOSSES = {
  linear: (share: number): number => share,
  square: (share: number): number => share * share,
  exponential: (share: number): number => -Math.expm1(-share),
};

const BLOCK_ROWS = 1024;

/** How often each row comes up in as many draws as there are rows. `shares` add up to 1. */
function drawRows(shares: Float64Array, random: Random): Float64Array {
  // Sums of exponential gaps are sorted uniform numbers, so one pass places all draws.
  let end = 0;
  const draws = shares.map(() => (end -= Math.log(1 - random.uniform())));
  end -= Math.log(1 - random.uniform());
  const counts = new Float64Array(shares.length);
  let row = 0;
  let reached = shares[0];
  for (let i = 0; i < draws.length; i++) {
    while (reached * end <= draws[i] && row < shares.length - 1) {
      reached += shares[++row];
    }
    counts[row]++;
  }
  return counts;
}

/** AdaBoost.R2, of Drucker (1997). */
function r2({ targets, weights }: TrainingSet, loss: (share: number) => number): BoostingRule {
  const sums = new Float64Array(targets.length);
  let totalWeight = 0;
  return {
    criterion: 'squaredError',
    chance: 0.5,
    treeRows: drawRows,
    decisions: (tree) => tree,
    rowLosses(predicted, rowWeights) {
      const errors = predicted.map((value, row) =>
        rowWeights[row] > 0 ? Math.abs(value - targets[row]) : 0,
      );
      const largest = maxAbs(errors) || 1;
      return errors.map((error) => loss(error / largest));
    },
    add(predicted, treeWeight) {
      axpy(treeWeight, predicted, sums);
      totalWeight += treeWeight;
      const errors = sums.map((total, row) => total / totalWeight - targets[row]);
      return dot(errors, errors, weights) / sum(weights);
    },
  };
}

/** The least value at or below which lies half the weight. `order` is scratch space. */
function weightedMedian(values: Float64Array, weights: Float64Array, order: number[]): number {
  order.sort((a, b) => values[a] - values[b] || a - b);
  let rest = sum(weights) / 2;
  let i = 0;
  for (; i < order.length - 1 && rest > weights[order[i]]; i++) {
    rest -= weights[order[i]];
  }
  return values[order[i]];
}

function medianOfTrees({ trees, treeWeights, features }: FittedAdaBoost, X: Table): Float64Array {
  const medians = new Float64Array(X.nRows);
  const stride = trees.length;
  const order = Array.from(allRows(stride));
  for (const { cells, first, end } of cellBlocks(X, features, BLOCK_ROWS)) {
    const count = end - first;
    const sums = new Float64Array(count * stride);
    addTrees(trees, 0, cells, sums, stride);
    for (let i = 0; i < count; i++) {
      const ofRow = sums.subarray(i * stride, (i + 1) * stride);
      medians[first + i] = weightedMedian(ofRow, treeWeights, order);
    }
  }
  return medians;
}

/** AdaBoost.R2: the weighted median of trees, each grown on rows that the others fit badly. */
export const AdaBoostRegressor = defineModel({
  ...ADABOOST,
  name: 'AdaBoostRegressor',
  kind: 'deterministic',
  doc:
    'AdaBoost.R2: the weighted median of trees, each grown on rows that the others fit badly. ' +
    "The training loss is the mean squared error of the trees' weighted mean, which unlike " +
    'their median can be kept up round by round. It takes categorical columns and missing ' +
    'values as they are.',
  params: {
    ...ADABOOST_PARAMS,
    maxDepth: param.integer({ ...MAX_DEPTH, default: 3 }),
    loss: param.choice({
      doc: "How a row's error, as a share of the largest, raises its weight.",
      values: ['linear', 'square', 'exponential'],
      default: 'linear',
    }),
  },
  target: vectorOf(Infinite),
  fit: (model, data, context) => boost(model, data, (set) => r2(set, LOSSES[model.loss]), context),
  update: (model, _data, previous, context) => resume(model, previous, context),
  predict: medianOfTrees,
  fittedParams: ({ trees, features, treeWeights, treeErrors }) => ({
    trees: viewTrees(trees, features),
    treeWeights,
    treeErrors,
  }),
});
/** An instance of {@link AdaBoostRegressor}. */
export type AdaBoostRegressor = InstanceType<typeof AdaBoostRegressor>;
