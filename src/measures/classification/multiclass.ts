import { param } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { combine } from '../definition/aggregate.js';
import { BETA } from './binary.js';
import { defineMeasure } from '../definition/define-measure.js';
import { OF_LABELS } from './labels.js';
import type { Average, AveragedMeasure, Measure } from '../definition/measure.js';
import { COUNTS, F1, F_SCORE, fBeta, type OutcomeFormula, RATES } from './outcomes.js';
import { type PerClass, perClass } from './per-class.js';
import { oneVersusRest, type Outcomes } from './tallies.js';

type Description = Omit<OutcomeFormula, 'formula'>;

const AVERAGE = param.choice({
  values: ['macro', 'micro', 'none'],
  default: 'macro',
  doc: 'The mean over classes, the value of the pooled counts, or one value a class.',
});

function multiclassTraits(binary: Description): Description & Omit<typeof OF_LABELS, 'keywords'> {
  return {
    ...OF_LABELS,
    ...binary,
    name: `multiclass${binary.name[0].toUpperCase()}${binary.name.slice(1)}`,
    doc: `${binary.name} of each class against the rest.`,
  };
}

function pooled(classes: readonly Outcomes[]): Outcomes {
  const total = (key: keyof Outcomes): number => sum(classes.map((outcomes) => outcomes[key]));
  return { tp: total('tp'), fp: total('fp'), fn: total('fn'), tn: total('tn') };
}

/** Only classes that are predicted or true in some row take part in an average. */
function averaged(
  formula: (outcomes: Outcomes) => number,
  average: Average,
  { levels }: Categorical,
  classes: readonly Outcomes[],
  classWeights: Float64Array | undefined,
): number | PerClass {
  if (average === 'none') {
    return perClass(levels, classes.map(formula));
  }
  const occurs = ({ tp, fp, fn }: Outcomes): boolean => tp + fp + fn > 0;
  if (average === 'micro') {
    return formula(pooled(classes.filter(occurs)));
  }
  const values = classes.map((outcomes) => formula(outcomes) || 0);
  const shares = classes.map((outcomes, k) => (occurs(outcomes) ? (classWeights?.[k] ?? 1) : 0));
  return combine('mean', values, shares);
}

function multiclassCount({ formula, ...binary }: OutcomeFormula): Measure<PerClass> {
  return defineMeasure({
    ...multiclassTraits(binary),
    compute: (yhat, y, _options, weights) =>
      perClass(y.levels, oneVersusRest(yhat, y, weights).map(formula)),
  });
}

function multiclassRate({ formula, ...binary }: OutcomeFormula): AveragedMeasure {
  return defineMeasure({
    ...multiclassTraits(binary),
    separateClassWeights: true,
    params: { average: AVERAGE },
    compute: (yhat, y, { average }, weights, classWeights) =>
      averaged(formula, average, y, oneVersusRest(yhat, y, weights), classWeights),
  }) as AveragedMeasure;
}

/** For each class, `truePositive` against the rest. */
export const multiclassTruePositive = multiclassCount(COUNTS.truePositive);
/** For each class, `trueNegative` against the rest. */
export const multiclassTrueNegative = multiclassCount(COUNTS.trueNegative);
/** For each class, `falsePositive` against the rest. */
export const multiclassFalsePositive = multiclassCount(COUNTS.falsePositive);
/** For each class, `falseNegative` against the rest. */
export const multiclassFalseNegative = multiclassCount(COUNTS.falseNegative);
/** `recall` of each class against the rest, averaged as `average` says. */
export const multiclassRecall = multiclassRate(RATES.recall);
/** `specificity` of each class against the rest, averaged as `average` says. */
export const multiclassSpecificity = multiclassRate(RATES.specificity);
/** `precision` of each class against the rest, averaged as `average` says. */
export const multiclassPrecision = multiclassRate(RATES.precision);
/** `npv` of each class against the rest, averaged as `average` says. */
export const multiclassNpv = multiclassRate(RATES.npv);
/** `falseNegativeRate` of each class against the rest, averaged as `average` says. */
export const multiclassFalseNegativeRate = multiclassRate(RATES.falseNegativeRate);
/** `falsePositiveRate` of each class against the rest, averaged as `average` says. */
export const multiclassFalsePositiveRate = multiclassRate(RATES.falsePositiveRate);
/** `falseDiscoveryRate` of each class against the rest, averaged as `average` says. */
export const multiclassFalseDiscoveryRate = multiclassRate(RATES.falseDiscoveryRate);
/** `f1Score` of each class against the rest, averaged as `average` says. */
export const multiclassF1Score = multiclassRate(F1);

/** `fScore` of each class against the rest, averaged as `average` says. */
export const multiclassFScore = defineMeasure({
  ...multiclassTraits(F_SCORE),
  separateClassWeights: true,
  params: { beta: BETA, average: AVERAGE },
  compute(yhat, y, { beta, average }, weights, classWeights) {
    const classes = oneVersusRest(yhat, y, weights);
    return averaged((outcomes) => fBeta(outcomes, beta), average, y, classes, classWeights);
  },
}) as AveragedMeasure<{ beta: number }>;
