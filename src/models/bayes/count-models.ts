import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import type { Classes } from '../../data/columns/levels.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, scale } from '../../numerics/arrays/vector.js';
import {
  COUNTING_CLASSIFIER,
  countingOperations,
  type CountingRule,
  countsOf,
} from './counting.js';
import { entriesOf } from './entries.js';
import { byClass, PRIORS_PARAM, priorsOf } from '../shared/posterior.js';

const alpha = param.number({
  doc: 'What is added to every count, so that no feature rules a class out.',
  default: 1,
  above: 0,
  tune: { lower: 0.001, upper: 10, scale: 'log' },
});

const MULTINOMIAL_PARAMS = { alpha, priors: PRIORS_PARAM };

const COMPLEMENT_PARAMS = {
  alpha,
  normalize: param.boolean({
    doc: "Whether each class's coefficients are scaled to add up to 1.",
    default: false,
  }),
};

const BERNOULLI_PARAMS = {
  ...MULTINOMIAL_PARAMS,
  threshold: param.number({ doc: 'A value above this counts as present.', default: 0, min: 0 }),
};

/** Class after class, the logarithm of each smoothed count's share of its class. */
function logShares(counts: Float64Array, classes: Classes, smoothing: number): Float64Array {
  const shares = counts.map((count) => count + smoothing);
  for (const ofClass of byClass(shares, classes)) {
    const logTotal = Math.log(sum(ofClass));
    ofClass.set(ofClass.map((count) => Math.log(count) - logTotal));
  }
  return shares;
}

const MULTINOMIAL: CountingRule<Values<typeof MULTINOMIAL_PARAMS>> = {
  name: 'MultinomialNBClassifier',
  read: (X) => countsOf(MULTINOMIAL.name, X),
  score: ({ classes, classCounts, featureCounts }, model) => ({
    coefficients: logShares(featureCounts, classes, model.alpha),
    intercepts: priorsOf(MULTINOMIAL.name, model.priors, classes, classCounts).map(Math.log),
  }),
};

const COMPLEMENT: CountingRule<Values<typeof COMPLEMENT_PARAMS>> = {
  name: 'ComplementNBClassifier',
  read: (X) => countsOf(COMPLEMENT.name, X),
  score({ classes, classCounts, featureCounts }, model) {
    const totals = new Float64Array(featureCounts.length / classCounts.length);
    byClass(featureCounts, classes).forEach((ofClass) => axpy(1, ofClass, totals));
    const elsewhere = featureCounts.map((count, at) => totals[at % totals.length] - count);
    const coefficients = logShares(elsewhere, classes, model.alpha);
    for (const ofClass of byClass(coefficients, classes)) {
      scale(model.normalize ? 1 / (sum(ofClass) || 1) : -1, ofClass);
    }
    return { coefficients, intercepts: classCounts.map((count) => (count > 0 ? 0 : -Infinity)) };
  },
};

const BERNOULLI: CountingRule<Values<typeof BERNOULLI_PARAMS>> = {
  name: 'BernoulliNBClassifier',
  read(X, { threshold }) {
    const entries = entriesOf(X);
    return { ...entries, values: entries.values.map((value) => Number(value > threshold)) };
  },
  score({ classes, classCounts, featureCounts }, model) {
    const width = featureCounts.length / classCounts.length;
    const intercepts = priorsOf(BERNOULLI.name, model.priors, classes, classCounts).map(Math.log);
    const coefficients = new Float64Array(featureCounts.length);
    featureCounts.forEach((present, at) => {
      const k = Math.floor(at / width);
      const logAbsent = Math.log(Math.max(0, classCounts[k] - present) + model.alpha);
      coefficients[at] = Math.log(present + model.alpha) - logAbsent;
      intercepts[k] += logAbsent - Math.log(classCounts[k] + 2 * model.alpha);
    });
    return { coefficients, intercepts };
  },
};

/** Naive Bayes for counts, such as those of words. */
export const MultinomialNBClassifier = defineModel({
  ...COUNTING_CLASSIFIER,
  ...countingOperations(MULTINOMIAL),
  name: 'MultinomialNBClassifier',
  needsNonNegative: true,
  doc:
    'Naive Bayes for counts, such as those of words. Fractions such as TF-IDF weights will do, ' +
    'but negative values are an error. A sparse table stays sparse.',
  params: MULTINOMIAL_PARAMS,
});
/** An instance of {@link MultinomialNBClassifier}. */
export type MultinomialNBClassifier = InstanceType<typeof MultinomialNBClassifier>;

/** Naive Bayes for counts that learns each class from the rows of the others. */
export const ComplementNBClassifier = defineModel({
  ...COUNTING_CLASSIFIER,
  ...countingOperations(COMPLEMENT),
  name: 'ComplementNBClassifier',
  needsNonNegative: true,
  doc:
    'Naive Bayes for counts that learns each class from the rows of the others, which suits ' +
    'text with uneven classes. Negative values are an error. A sparse table stays sparse.',
  params: COMPLEMENT_PARAMS,
});
/** An instance of {@link ComplementNBClassifier}. */
export type ComplementNBClassifier = InstanceType<typeof ComplementNBClassifier>;

/** Naive Bayes for features that are present or absent. */
export const BernoulliNBClassifier = defineModel({
  ...COUNTING_CLASSIFIER,
  ...countingOperations(BERNOULLI),
  name: 'BernoulliNBClassifier',
  doc:
    'Naive Bayes for features that are present or absent. An absent feature is evidence too. ' +
    'A sparse table stays sparse.',
  params: BERNOULLI_PARAMS,
});
/** An instance of {@link BernoulliNBClassifier}. */
export type BernoulliNBClassifier = InstanceType<typeof BernoulliNBClassifier>;
