// Detectors know nothing of the target, so their two classes are matched to its labels in scoring.
import { Categorical } from '../data/columns/categorical.js';
import { isColumn, numbersIn } from '../data/columns/column.js';
import type { Data } from '../data/data.js';
import { type Classes, MISSING_CODE } from '../data/columns/levels.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { MltsError } from '../support/errors.js';
import { sameItems } from '../support/values.js';

/** The classes that every detector predicts. */
export const OUTLIER_CLASSES: Classes<string> = { levels: ['normal', 'outlier'], ordered: true };

/** The target as two ordered classes, of which the second means an outlier. */
export function outlierTruth(y: Data): Categorical {
  const numbers = isColumn(y) ? numbersIn(y) : undefined;
  if (numbers?.every((x) => x === 0 || x === 1 || Number.isNaN(x))) {
    const codes = Int32Array.from(numbers, (x) => (Number.isNaN(x) ? MISSING_CODE : x));
    return new Categorical(codes, { levels: [0, 1], ordered: true });
  }
  if (y instanceof Categorical && y.levels.length === 2) {
    const [first, second] = y.levels;
    if (first === 'outlier' || second === 'normal') {
      const codes = y.codes.map((code) => (code === MISSING_CODE ? code : 1 - code));
      return new Categorical(codes, { levels: [second, first], ordered: true });
    }
    if (y.ordered || first === 'normal' || second === 'outlier') {
      return new Categorical(y.codes, { levels: y.levels, ordered: true });
    }
  }
  const message =
    'To score a detector, the target must say which rows are outliers: by true, by 1 against 0, or ' +
    'by the second of two ordered levels. Pass categorical(y, { levels: [usual, odd], ordered: true }).';
  throw new MltsError('SCITYPE_MISMATCH', message);
}

/** A detector's prediction under the labels of {@link outlierTruth}. Any other stays as it is. */
export function relabelled<P>(yhat: P, truth: Classes): P | Categorical | UnivariateFiniteVector {
  if (yhat instanceof UnivariateFiniteVector && sameItems(yhat.levels, OUTLIER_CLASSES.levels)) {
    return new UnivariateFiniteVector(yhat.probabilities, truth);
  }
  if (yhat instanceof Categorical && sameItems(yhat.levels, OUTLIER_CLASSES.levels)) {
    return new Categorical(yhat.codes, truth);
  }
  return yhat;
}
