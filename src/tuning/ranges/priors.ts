import { gammaP, normalCdf, normalQuantile } from '../../numerics/statistics/special.js';
import { MltsError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import {
  isNominal,
  type NominalRange,
  type NumericRange,
  optionValue,
  type ParamRange,
  type Prior,
} from './range.js';
import { between } from './scales.js';
import { partAt } from './spacing.js';

type Distribution = Exclude<Prior, CallableFunction>;

const MAX_DRAWS = 1000;
const BISECTIONS = 80;
/** Keeps quantiles of unbounded distributions finite. */
const TAIL = 1e-12;
/** The logarithms of numbers near the least and the greatest that a double holds. */
const LOG_LIMIT = 700;

function gamma(shape: number, scale: number): Distribution {
  const cdf = (x: number): number => (x === Infinity ? 1 : gammaP(shape, Math.max(0, x) / scale));
  const quantile = (p: number): number => {
    let [low, high] = [-LOG_LIMIT, Math.log(scale * (2 * shape + 100))];
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (low + high) / 2;
      [low, high] = cdf(Math.exp(middle)) < p ? [middle, high] : [low, middle];
    }
    return Math.exp(high);
  };
  return { cdf, quantile };
}

function unboundedPrior(range: NumericRange): Distribution {
  const [origin, unit] = [range.origin ?? 0, range.unit ?? 1];
  if (range.lower >= 0) {
    return gamma((origin / unit) ** 2, unit ** 2 / origin);
  }
  return {
    cdf: (x) => normalCdf((x - origin) / unit),
    quantile: (p) => origin + unit * normalQuantile(p),
  };
}

function outsideBounds({ path, lower, upper }: NumericRange): MltsError {
  const message = `The prior of '${path}' gives no numbers from ${lower} to ${upper}. Move it or the bounds.`;
  return new MltsError('INVALID_OPTION', message);
}

function truncatedQuantile(range: NumericRange, prior: Distribution, u: number): number {
  const { lower, upper } = range;
  // Just below the bound, so that a discrete prior keeps its mass there.
  const from =
    lower === -Infinity
      ? 0
      : prior.cdf(lower - Math.max(Math.abs(lower) * Number.EPSILON, Number.MIN_VALUE));
  const to = upper === Infinity ? 1 : prior.cdf(upper);
  if (!(to > from)) {
    throw outsideBounds(range);
  }
  return prior.quantile(Math.min(1 - TAIL, Math.max(TAIL, from + u * (to - from))));
}

/** The sampler's first uniform number is `u`, so that TPE can steer it. */
function sampled(
  range: NumericRange,
  sampler: Extract<Prior, CallableFunction>,
  u: number,
): number {
  const later = new Random(u, 'prior');
  let nUsed = 0;
  for (let draw = 0; draw < MAX_DRAWS; draw++) {
    const x = sampler(() => (nUsed++ === 0 ? u : later.uniform()));
    if (x >= range.lower && x <= range.upper) {
      return x;
    }
  }
  throw outsideBounds(range);
}

function drawnNumber(range: NumericRange, u: number): number {
  const { lower, upper, scale, prior } = range;
  if (typeof prior === 'function') {
    return sampled(range, prior, u);
  }
  if (prior || !Number.isFinite(upper - lower)) {
    return truncatedQuantile(range, prior ?? unboundedPrior(range), u);
  }
  // Rounding would otherwise give the two bounds half the chance of the numbers between them.
  const margin = range.integer && typeof scale !== 'function' ? 0.5 : 0;
  return between(lower - margin, upper + margin, u, scale);
}

/** Which value of a nominal range a uniform number draws. */
export function drawnIndex({ values, probabilities }: NominalRange, u: number): number {
  if (!probabilities) {
    return partAt(u, values.length);
  }
  let total = 0;
  const index = probabilities.findIndex((p) => u < (total += p));
  return index < 0 ? probabilities.findLastIndex((p) => p > 0) : index;
}

/** The value that a uniform number `u` draws from the prior of a range. */
export function drawnValue(range: ParamRange, u: number): unknown {
  if (isNominal(range)) {
    return range.values[drawnIndex(range, u)];
  }
  return optionValue(range, Math.min(range.upper, Math.max(range.lower, drawnNumber(range, u))));
}
