import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { mean, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { defineMeasure } from '../definition/define-measure.js';
import { LEVEL_ORDER } from '../definition/match-levels.js';
import { precisionsOf, sweep, type Sweep } from './sweep.js';

/** Keeps a score on the edge of a window inside it, however the edge was rounded. */
const EDGE = 1e-12;

/** The traits of measures of how well the probabilities of two classes rank the rows. */
export const OF_RANKING = {
  package: MLTS,
  orientation: 'score',
  predictionKind: 'distribution',
  target: vectorOf(Finite(2)),
  supportsWeights: true,
} as const;

function areaUnderRoc({ truePositives, falsePositives, positives, negatives }: Sweep): number {
  let area = 0;
  for (let j = 1; j < truePositives.length; j++) {
    const width = falsePositives[j] - falsePositives[j - 1];
    area += width * (truePositives[j] + truePositives[j - 1]);
  }
  return area / (2 * positives * negatives);
}

/** The area under the ROC curve; NaN if a class is absent. */
export const auc = defineMeasure({
  ...OF_RANKING,
  name: 'auc',
  takesScores: true,
  summary: 'auc',
  doc: 'The area under the ROC curve: the chance that a positive outranks a negative.',
  keywords: ['roc auc', 'auroc', 'c statistic'],
  compute: (yhat, y, _options, weights) => areaUnderRoc(sweep(yhat, y, weights)),
});

/** 2·AUC − 1. */
export const gini = defineMeasure({
  ...OF_RANKING,
  name: 'gini',
  takesScores: true,
  summary: 'gini',
  doc: 'The Gini coefficient, 2·AUC − 1.',
  keywords: ["somers' d", 'accuracy ratio'],
  compute: (yhat, y, _options, weights) => 2 * areaUnderRoc(sweep(yhat, y, weights)) - 1,
});

/** Σ precision × the gain in recall, over the thresholds; NaN with no positives. */
export const averagePrecision = defineMeasure({
  ...OF_RANKING,
  name: 'averagePrecision',
  takesScores: true,
  summary: 'averagePrecision',
  doc: 'The precision at each threshold, weighted by its gain in recall.',
  keywords: ['pr auc', 'auprc', 'area under the precision-recall curve'],
  usesPositiveClass: true,
  params: LEVEL_ORDER,
  compute(yhat, y, _options, weights) {
    const counts = sweep(yhat, y, weights);
    const { truePositives, positives } = counts;
    const precisions = precisionsOf(counts);
    let total = 0;
    for (let j = 1; j < truePositives.length; j++) {
      total += precisions[j] * (truePositives[j] - truePositives[j - 1]);
    }
    return total / positives;
  },
});

/** The mean precision of the thresholds that have the least recall ≥ `recallThreshold`. */
export const precisionAtFixedRecall = defineMeasure({
  ...OF_RANKING,
  name: 'precisionAtFixedRecall',
  takesScores: true,
  doc: 'The precision where recall first reaches a threshold.',
  usesPositiveClass: true,
  params: {
    recallThreshold: param.number({ default: 0.95, min: 0, max: 1, doc: 'The recall to reach.' }),
    ...LEVEL_ORDER,
  },
  compute(yhat, y, { recallThreshold }, weights) {
    const counts = sweep(yhat, y, weights);
    const { truePositives, positives } = counts;
    if (!(positives > 0)) {
      return NaN;
    }
    // The last point calls every row positive, which any model can do.
    const found = truePositives.subarray(0, -1);
    const first = found.findIndex((count) => count / positives >= recallThreshold);
    if (first < 0) {
      return 0;
    }
    return mean(precisionsOf(counts).subarray(first, found.lastIndexOf(found[first]) + 1));
  },
});

/** Ranks from 0, with ties averaged. */
function ranksOf(values: readonly number[]): number[] {
  const sorted = [...values].sort((a, b) => a - b);
  return values.map((value) => (sorted.indexOf(value) + sorted.lastIndexOf(value)) / 2);
}

/** Spearman's correlation of the values with their positions. */
function trend(values: readonly number[]): number {
  const ranks = ranksOf(values);
  const positions = ranks.map((_, i) => i);
  const centre = (ranks.length - 1) / 2;
  const covariance = ranks.reduce((total, rank, i) => total + (rank - centre) * (i - centre), 0);
  return covariance / Math.sqrt(sumOfSquares(ranks) * sumOfSquares(positions));
}

/** How many values pass `test`, given that those which do come first. */
function countLeading(values: Float64Array, test: (value: number) => boolean): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(values[middle])) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/** The share of positives among the scores from `lower` to `upper`; NaN if there are none. */
function positiveShare(counts: Sweep, lower: number, upper: number): number {
  const { thresholds, truePositives, falsePositives } = counts;
  const from = countLeading(thresholds, (score) => score > upper) - 1;
  const to = countLeading(thresholds, (score) => score >= lower) - 1;
  const positives = truePositives[to] - truePositives[from];
  return positives / (positives + (falsePositives[to] - falsePositives[from]));
}

/** The rank correlation of the predicted probability with the share of positives near it. */
export const continuousBoyceIndex = defineMeasure({
  ...OF_RANKING,
  name: 'continuousBoyceIndex',
  doc: 'The rank correlation of the probability with the share of positives in windows of it.',
  keywords: ['cbi'],
  params: {
    nBins: param.integer({ default: 101, min: 2, doc: 'The number of windows.' }),
    binWidth: param.number({ default: 0.1, above: 0, below: 1, doc: 'The width of a window.' }),
  },
  compute(yhat, y, { nBins, binWidth }, weights) {
    const counts = sweep(yhat, y, weights);
    if (!(counts.positives > 0 && counts.negatives > 0)) {
      return NaN;
    }
    const shares = Array.from({ length: nBins }, (_, bin) => {
      const lower = (bin * (1 - binWidth)) / (nBins - 1);
      return positiveShare(counts, lower - EDGE, lower + binWidth + EDGE);
    });
    return trend(shares.filter((share) => !Number.isNaN(share)));
  },
});
