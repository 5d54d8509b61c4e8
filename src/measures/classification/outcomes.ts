import type { MeasureTraits } from '../definition/measure.js';
import type { Outcomes } from './tallies.js';

/** What the binary and the multiclass form of a measure share. */
export interface OutcomeFormula extends Pick<
  MeasureTraits,
  'name' | 'doc' | 'keywords' | 'orientation'
> {
  readonly aggregation?: 'sum';
  readonly formula: (outcomes: Outcomes) => number;
}

/** The four counts. */
export const COUNTS = {
  truePositive: {
    name: 'truePositive',
    doc: 'The number of positives predicted positive.',
    keywords: ['tp'],
    orientation: 'score',
    aggregation: 'sum',
    formula: ({ tp }) => tp,
  },
  trueNegative: {
    name: 'trueNegative',
    doc: 'The number of negatives predicted negative.',
    keywords: ['tn'],
    orientation: 'score',
    aggregation: 'sum',
    formula: ({ tn }) => tn,
  },
  falsePositive: {
    name: 'falsePositive',
    doc: 'The number of negatives predicted positive.',
    keywords: ['fp'],
    orientation: 'loss',
    aggregation: 'sum',
    formula: ({ fp }) => fp,
  },
  falseNegative: {
    name: 'falseNegative',
    doc: 'The number of positives predicted negative.',
    keywords: ['fn'],
    orientation: 'loss',
    aggregation: 'sum',
    formula: ({ fn }) => fn,
  },
} satisfies Record<string, OutcomeFormula>;

/** The rates. 0/0 is NaN. */
export const RATES = {
  recall: {
    name: 'recall',
    doc: 'The share of positives that are predicted positive.',
    keywords: ['sensitivity', 'true positive rate', 'tpr', 'hit rate'],
    orientation: 'score',
    formula: ({ tp, fn }) => tp / (tp + fn),
  },
  specificity: {
    name: 'specificity',
    doc: 'The share of negatives that are predicted negative.',
    keywords: ['true negative rate', 'tnr', 'selectivity'],
    orientation: 'score',
    formula: ({ tn, fp }) => tn / (tn + fp),
  },
  precision: {
    name: 'precision',
    doc: 'The share of positive predictions that are right.',
    keywords: ['positive predictive value', 'ppv'],
    orientation: 'score',
    formula: ({ tp, fp }) => tp / (tp + fp),
  },
  npv: {
    name: 'npv',
    doc: 'The share of negative predictions that are right.',
    keywords: ['negative predictive value'],
    orientation: 'score',
    formula: ({ tn, fn }) => tn / (tn + fn),
  },
  falseNegativeRate: {
    name: 'falseNegativeRate',
    doc: 'The share of positives that are predicted negative.',
    keywords: ['fnr', 'miss rate'],
    orientation: 'loss',
    formula: ({ fn, tp }) => fn / (fn + tp),
  },
  falsePositiveRate: {
    name: 'falsePositiveRate',
    doc: 'The share of negatives that are predicted positive.',
    keywords: ['fpr', 'fallout'],
    orientation: 'loss',
    formula: ({ fp, tn }) => fp / (fp + tn),
  },
  falseDiscoveryRate: {
    name: 'falseDiscoveryRate',
    doc: 'The share of positive predictions that are wrong.',
    keywords: ['fdr'],
    orientation: 'loss',
    formula: ({ fp, tp }) => fp / (fp + tp),
  },
} satisfies Record<string, OutcomeFormula>;

/** The F-score, in which recall counts `beta` times as much as precision. */
export function fBeta({ tp, fp, fn }: Outcomes, beta: number): number {
  const square = beta * beta;
  return ((1 + square) * tp) / ((1 + square) * tp + square * fn + fp);
}

/** The traits of the F-score. */
export const F_SCORE = {
  name: 'fScore',
  doc: 'The weighted harmonic mean of precision and recall.',
  keywords: ['f1', 'f2', 'fbeta', 'f-measure'],
  orientation: 'score',
} as const;

/** The F-score with a beta of 1. */
export const F1: OutcomeFormula = {
  name: 'f1Score',
  doc: 'The harmonic mean of precision and recall.',
  keywords: ['f-measure', 'dice'],
  orientation: 'score',
  formula: (outcomes) => fBeta(outcomes, 1),
};
