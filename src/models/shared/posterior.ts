import { MLTS } from '../../core/packages.js';
import { param, type Rule } from '../../core/param.js';
import type { Classes } from '../../data/columns/levels.js';
import { levelWeights } from '../../data/rows/weights.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { argMax, sum } from '../../numerics/statistics/statistics.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { isPlainObject } from '../../support/values.js';
import { softmax } from './linear-fit.js';

/** What the declarations of all classifiers that apply Bayes' rule have in common. */
export const BAYES_CLASSIFIER = {
  package: MLTS,
  kind: 'probabilistic',
  input: tableOf(Infinite),
  target: vectorOf(Finite),
} as const;

/** How likely each class is before the features are seen. */
export type Priors = 'observed' | 'uniform' | Readonly<Record<string, number>>;

const somePriors: Rule<Priors> = {
  type: "'observed', 'uniform', or an object with a number > 0 for each level",
  accepts: (value): value is Priors =>
    isPlainObject(value)
      ? Object.values(value).every((prior) => Number.isFinite(prior) && (prior as number) > 0)
      : value === 'observed' || value === 'uniform',
};

/** The `priors` option. */
export const PRIORS_PARAM = param.of(somePriors, {
  doc: 'The class probabilities before the features are seen. Numbers are scaled to add up to 1.',
  default: 'observed',
});

/** The prior of each class. One with no training weight in `counts` gets 0. */
export function priorsOf(
  owner: string,
  priors: Priors,
  { levels }: Classes,
  counts: Float64Array,
): Float64Array {
  const given = typeof priors === 'string' ? null : levelWeights(owner, priors, levels, 'priors');
  const sizes =
    priors === 'observed' ? counts : counts.map((count, k) => (count > 0 ? (given?.[k] ?? 1) : 0));
  const total = sum(sizes);
  return sizes.map((size) => size / total);
}

/** The error for a row whose prediction lies beyond the range of numbers. */
export function overflowIn(owner: string, row: number): MltsError {
  const message =
    `${owner} cannot predict row ${row}: its values lie so far from the training data that the ` +
    `arithmetic overflows. Check the row for a wrong unit or a placeholder value.`;
  return new MltsError('NUMERICAL_FAILURE', message);
}

/** Turns log-probabilities, each row's known up to a constant, into probabilities, in place. */
export function posterior(
  owner: string,
  scores: Float64Array,
  classes: Classes,
): UnivariateFiniteVector {
  const width = classes.levels.length;
  for (let start = 0; start < scores.length; start += width) {
    const ofRow = scores.subarray(start, start + width);
    const largest = ofRow[argMax(ofRow)];
    softmax(ofRow);
    if (!Number.isFinite(largest + ofRow[0])) {
      throw overflowIn(owner, start / width);
    }
  }
  return new UnivariateFiniteVector(scores, classes);
}

/** Numbers that lie class after class, as a view for each class. */
export function byClass(values: Float64Array, { levels }: Classes): Float64Array[] {
  return rowsOf(matrix(levels.length, values.length / levels.length, values));
}
