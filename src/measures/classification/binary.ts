import { param } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { defineMeasure } from '../definition/define-measure.js';
import { OF_LABELS } from './labels.js';
import { LEVEL_ORDER, type LevelOrder } from '../definition/match-levels.js';
import type { Measure } from '../definition/measure.js';
import { COUNTS, F1, F_SCORE, fBeta, type OutcomeFormula, RATES } from './outcomes.js';
import { oneVersusRest, type Outcomes } from './tallies.js';

const OF_TWO_CLASSES = { ...OF_LABELS, target: vectorOf(Finite(2)), usesPositiveClass: true };

/** The option of the F-scores. */
export const BETA = param.number({
  default: 1,
  above: 0,
  doc: 'How many times as much recall counts as precision.',
});

function ofPositive(yhat: Categorical, y: Categorical, weights?: Float64Array): Outcomes {
  return oneVersusRest(yhat, y, weights)[1];
}

function binary({ formula, ...traits }: OutcomeFormula): Measure<number, Required<LevelOrder>> {
  return defineMeasure({
    ...OF_TWO_CLASSES,
    ...traits,
    params: LEVEL_ORDER,
    compute: (yhat, y, _options, weights) => formula(ofPositive(yhat, y, weights)),
  });
}

/** The number of positives predicted positive. The positive class is the second level. */
export const truePositive = binary(COUNTS.truePositive);
/** The number of negatives predicted negative. */
export const trueNegative = binary(COUNTS.trueNegative);
/** The number of negatives predicted positive. */
export const falsePositive = binary(COUNTS.falsePositive);
/** The number of positives predicted negative. */
export const falseNegative = binary(COUNTS.falseNegative);
/** TP / (TP + FN). The positive class is the second level. */
export const recall = binary(RATES.recall);
/** TN / (TN + FP). */
export const specificity = binary(RATES.specificity);
/** TP / (TP + FP). The positive class is the second level. */
export const precision = binary(RATES.precision);
/** The negative predictive value, TN / (TN + FN). */
export const npv = binary(RATES.npv);
/** 1 − recall. */
export const falseNegativeRate = binary(RATES.falseNegativeRate);
/** 1 − specificity. */
export const falsePositiveRate = binary(RATES.falsePositiveRate);
/** 1 − precision. */
export const falseDiscoveryRate = binary(RATES.falseDiscoveryRate);
/** The harmonic mean of precision and recall. The positive class is the second level. */
export const f1Score = binary(F1);

/** The harmonic mean of precision and recall, in which recall counts `beta` times as much. */
export const fScore = defineMeasure({
  ...OF_TWO_CLASSES,
  ...F_SCORE,
  params: { beta: BETA, ...LEVEL_ORDER },
  compute: (yhat, y, { beta }, weights) => fBeta(ofPositive(yhat, y, weights), beta),
});
