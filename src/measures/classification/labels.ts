import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { combine } from '../definition/aggregate.js';
import { countPairs } from './confusion-table.js';
import { defineMeasure } from '../definition/define-measure.js';
import { LEVEL_ORDER } from '../definition/match-levels.js';
import { tally } from './tallies.js';

/** The traits of measures that compare labels of any number of classes. */
export const OF_LABELS = {
  package: MLTS,
  predictionKind: 'point',
  target: vectorOf(Finite),
  supportsWeights: true,
  keywords: ['multiclass'],
  summary: 'confusion',
} as const;

/** For each row, `ifRight` where the labels agree, and its complement where they do not. */
function agreement(yhat: Categorical, y: Categorical, ifRight: 0 | 1): Float64Array {
  const values = new Float64Array(y.length);
  for (let row = 0; row < values.length; row++) {
    values[row] = yhat.codes[row] === y.codes[row] ? ifRight : 1 - ifRight;
  }
  return values;
}

/** Σ a·(total − b): the pairs of rows whose labels differ, with no cancellation when it is 0. */
function differingPairs(a: Float64Array, b: Float64Array): number {
  const total = sum(b);
  return sum(a.map((count, k) => count * (total - b[k])));
}

/** The share of labels that are right. */
export const accuracy = defineMeasure({
  ...OF_LABELS,
  name: 'accuracy',
  doc: 'The share of labels that are right.',
  orientation: 'score',
  perObservation: (yhat, y) => agreement(yhat, y, 1),
});

/** The share of labels that are wrong. */
export const misclassificationRate = defineMeasure({
  ...OF_LABELS,
  name: 'misclassificationRate',
  doc: 'The share of labels that are wrong.',
  keywords: ['mcr', 'error rate', 'zero-one loss', 'multiclass'],
  orientation: 'loss',
  perObservation: (yhat, y) => agreement(yhat, y, 0),
});

/** The mean recall of the classes that occur in the truth. Class weights weight that mean. */
export const balancedAccuracy = defineMeasure({
  ...OF_LABELS,
  name: 'balancedAccuracy',
  doc: 'The mean recall of the classes that occur in the truth.',
  orientation: 'score',
  separateClassWeights: true,
  params: {
    adjusted: param.boolean({ default: false, doc: 'Whether to rescale so that chance scores 0.' }),
  },
  compute(yhat, y, { adjusted }, weights, classWeights) {
    const { actual, correct } = tally(yhat, y, weights);
    const recalls = correct.map((count, k) => count / actual[k]);
    const shares = actual.map((count, k) => (count > 0 ? (classWeights?.[k] ?? 1) : 0));
    const score = combine('mean', recalls, shares);
    if (!adjusted) {
      return score;
    }
    const chance = 1 / actual.filter((count) => count > 0).length;
    // With one class in the truth, chance scores as well as a perfect model does.
    return chance < 1 ? (score - chance) / (1 - chance) : NaN;
  },
});

/** Cohen's kappa. */
export const kappa = defineMeasure({
  ...OF_LABELS,
  name: 'kappa',
  doc: "Cohen's kappa: agreement beyond that of chance.",
  orientation: 'score',
  compute(yhat, y, _options, weights) {
    const { predicted, actual, correct, total } = tally(yhat, y, weights);
    return 1 - (total * (total - sum(correct))) / differingPairs(predicted, actual);
  },
});

/** Matthews' correlation coefficient; 0 where either side has one class only. */
export const mcc = defineMeasure({
  ...OF_LABELS,
  name: 'mcc',
  doc: "Matthews' correlation coefficient, from −1 to 1.",
  keywords: ['phi', 'matthews corrcoef', 'multiclass'],
  orientation: 'score',
  compute(yhat, y, _options, weights) {
    const { predicted, actual, correct, total } = tally(yhat, y, weights);
    const covariance = differingPairs(predicted, actual) - total * (total - sum(correct));
    const scale = Math.sqrt(differingPairs(predicted, predicted) * differingPairs(actual, actual));
    return scale === 0 && total > 0 ? 0 : covariance / scale;
  },
});

/** The counts of each pair of predicted class (rows) and true class (columns), summed over folds. */
export const confusionMatrix = defineMeasure({
  ...OF_LABELS,
  name: 'confusionMatrix',
  doc: 'The counts of each predicted class (rows) for each true class (columns).',
  orientation: 'unoriented',
  aggregation: 'sum',
  params: LEVEL_ORDER,
  compute: (yhat, y, _options, weights) => countPairs(yhat, y, weights),
});
