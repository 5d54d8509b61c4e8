import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { NumericDistributionVector } from '../../distributions/distribution-vector.js';
import { PoissonVector } from '../../distributions/poisson.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { poissonTerm } from '../../numerics/statistics/special.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { defineMeasure } from '../definition/define-measure.js';
import { rowScratch } from '../definition/row-scratch.js';

type Distributions = UnivariateFiniteVector | NumericDistributionVector;
type Truth = Categorical | Float64Array;

const SCORING_RULE = {
  package: MLTS,
  predictionKind: 'distribution',
  target: vectorOf(Finite, Infinite),
} as const;

const CLAMP = {
  tolerance: param.number({
    default: Number.EPSILON,
    min: 0,
    below: 0.5,
    doc: 'Probabilities are kept this far from 0 and 1, and densities this far from 0.',
  }),
};

/** Each row's mass or density at the truth, in an array that may be written to. */
function likelihoods(yhat: Distributions, y: Truth): Float64Array {
  if (!(yhat instanceof UnivariateFiniteVector)) {
    return yhat.pdf(y as Float64Array);
  }
  const { codes } = y as Categorical;
  const { probabilities } = yhat;
  const width = yhat.levels.length;
  const values = rowScratch(codes.length);
  for (let row = 0; row < codes.length; row++) {
    values[row] = probabilities[row * width + codes[row]];
  }
  return values;
}

/** Each row's Σp^α or ∫p^α. */
function powerIntegrals(yhat: Distributions, alpha: number): Float64Array {
  if (!(yhat instanceof UnivariateFiniteVector)) {
    return yhat.powerIntegral(alpha);
  }
  const { probabilities } = yhat;
  const width = yhat.levels.length;
  const totals = new Float64Array(yhat.length);
  for (let row = 0; row < totals.length; row++) {
    let total = 0;
    for (let cell = row * width; cell < (row + 1) * width; cell++) {
      const p = probabilities[cell];
      total += alpha === 2 ? p * p : p ** alpha;
    }
    totals[row] = total;
  }
  return totals;
}

/** A rate has no mass under a Poisson distribution, so it gets the same formula with Γ(y + 1) for y!. */
function poissonLikelihoods(yhat: PoissonVector, y: Float64Array): Float64Array {
  const masses = yhat.pdf(y);
  return yhat.mean().map((mean, row) => {
    const isFraction = y[row] > 0 && !Number.isInteger(y[row]) && y[row] + mean < Infinity;
    return isFraction ? poissonTerm(y[row], mean) : masses[row];
  });
}

function logLosses(yhat: Distributions, y: Truth, options: { tolerance: number }): Float64Array {
  const { tolerance } = options;
  const ceiling = yhat instanceof UnivariateFiniteVector ? 1 - tolerance : Infinity;
  const values =
    yhat instanceof PoissonVector
      ? poissonLikelihoods(yhat, y as Float64Array)
      : likelihoods(yhat, y);
  for (let row = 0; row < values.length; row++) {
    values[row] = -Math.log(Math.min(Math.max(values[row], tolerance), ceiling));
  }
  return values;
}

function brierLossesOfClasses(yhat: UnivariateFiniteVector, { codes }: Categorical): Float64Array {
  const { probabilities } = yhat;
  const width = yhat.levels.length;
  const values = rowScratch(codes.length);
  for (let row = 0, first = 0; row < codes.length; row++, first += width) {
    let squares = 0;
    for (let cell = first; cell < first + width; cell++) {
      squares += probabilities[cell] * probabilities[cell];
    }
    values[row] = 1 - 2 * probabilities[first + codes[row]] + squares;
  }
  return values;
}

function brierLosses(yhat: Distributions, y: Truth): Float64Array {
  if (yhat instanceof UnivariateFiniteVector) {
    return brierLossesOfClasses(yhat, y as Categorical);
  }
  const squares = yhat.powerIntegral(2);
  // For all mass on the truth this is the limit of ∞ − ∞ as the spread shrinks.
  return likelihoods(yhat, y).map((p, row) => (p === Infinity ? -p : squares[row] - 2 * p));
}

function negated(values: Float64Array): Float64Array {
  for (let row = 0; row < values.length; row++) {
    values[row] = 0 - values[row];
  }
  return values;
}

/** The mean of −ln p(y), where p(y) is the mass or density at the truth. */
export const logLoss = defineMeasure({
  ...SCORING_RULE,
  name: 'logLoss',
  doc: 'The mean negative logarithm of the probability or density of the truth.',
  keywords: ['cross entropy', 'negative log likelihood', 'nll', 'multiclass'],
  orientation: 'loss',
  params: CLAMP,
  perObservation: logLosses,
});

/** The negative of {@link logLoss}. */
export const logScore = defineMeasure({
  ...SCORING_RULE,
  name: 'logScore',
  doc: 'The mean logarithm of the probability or density of the truth.',
  keywords: ['log likelihood', 'multiclass'],
  orientation: 'score',
  params: CLAMP,
  perObservation: (yhat, y, options) => negated(logLosses(yhat, y, options)),
});

/** The Brier loss over all classes, from 0 to 2: for two, twice the familiar (p − y)². */
export const brierLoss = defineMeasure({
  ...SCORING_RULE,
  name: 'brierLoss',
  doc: 'The squared error of the probabilities, summed over classes: from 0 to 2.',
  keywords: ['quadratic loss', 'multiclass'],
  orientation: 'loss',
  perObservation: brierLosses,
});

/** The negative of {@link brierLoss}. */
export const brierScore = defineMeasure({
  ...SCORING_RULE,
  name: 'brierScore',
  doc: 'The negative of the Brier loss.',
  keywords: ['quadratic score', 'multiclass'],
  orientation: 'score',
  perObservation: (yhat, y) => negated(brierLosses(yhat, y)),
});

/** The mean of (p(y) / ‖p‖_α)^(α − 1). */
export const sphericalScore = defineMeasure({
  ...SCORING_RULE,
  name: 'sphericalScore',
  doc: 'The probability or density of the truth, over the norm of the distribution.',
  keywords: ['multiclass'],
  orientation: 'score',
  params: { alpha: param.number({ default: 2, above: 1, doc: 'The order of the norm.' }) },
  perObservation(yhat, y, { alpha }) {
    const integrals = powerIntegrals(yhat, alpha);
    return likelihoods(yhat, y).map((p, row) =>
      p === Infinity ? p : (p / integrals[row] ** (1 / alpha)) ** (alpha - 1),
    );
  },
});
