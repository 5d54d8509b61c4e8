import { Categorical } from '../../data/columns/categorical.js';
import type { Classes } from '../../data/columns/levels.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { sum } from '../../numerics/statistics/statistics.js';

const N_BINS = 1 << 17;
/** The inverse hyperbolic sine of the log-odds of any float64 inside (0, 1) is nearer 0 than this. */
const REACH = 7.5;

/** The rows of one bin. */
export interface Bin {
  readonly score: number;
  readonly negatives: number;
  readonly positives: number;
  /** Whether its rows have different scores, whose order is lost. */
  readonly isMixed: boolean;
}

/** Bins follow the log-odds, so they stay fine near 0 and 1, where rare classes have their scores. */
function binOf(score: number): number {
  const position = Math.asinh(Math.log(score / (1 - score))) / REACH;
  return Math.max(0, Math.min(N_BINS - 1, Math.floor(((position + 1) * N_BINS) / 2)));
}

/** Counts two classes by the probability of the second, in a fixed 3 MiB. */
export class ScoreBins {
  readonly #counts = new Float64Array(2 * N_BINS);
  readonly #firstScores = new Float64Array(N_BINS).fill(-1);
  readonly #isMixed = new Uint8Array(N_BINS);

  /** Counts complete pairs. A score of NaN is kept, as it must spoil the result. */
  add(yhat: UnivariateFiniteVector, y: Categorical): void {
    for (let row = 0; row < y.length; row++) {
      const score = yhat.probabilities[2 * row + 1];
      const bin = score >= 1 ? N_BINS - 1 : binOf(score) || 0;
      this.#counts[2 * bin + y.codes[row]]++;
      if (this.#firstScores[bin] === -1 || Number.isNaN(score)) {
        this.#firstScores[bin] = score;
      } else if (this.#firstScores[bin] !== score) {
        this.#isMixed[bin] = 1;
      }
    }
  }

  /** The bins that have rows, from the highest score down. */
  bins(): Bin[] {
    const bins: Bin[] = [];
    for (let bin = N_BINS - 1; bin >= 0; bin--) {
      if (this.#firstScores[bin] !== -1) {
        bins.push({
          score: this.#firstScores[bin],
          negatives: this.#counts[2 * bin],
          positives: this.#counts[2 * bin + 1],
          isMixed: this.#isMixed[bin] === 1,
        });
      }
    }
    return bins;
  }
}

/** Two weighted rows for each bin, which rank as its rows would if they all tied. */
export function rowsOfBins(
  bins: readonly Bin[],
  classes: Classes,
): { yhat: UnivariateFiniteVector; y: Categorical; weights: Float64Array } {
  const probabilities = new Float64Array(4 * bins.length);
  const weights = new Float64Array(2 * bins.length);
  bins.forEach(({ score, negatives, positives }, i) => {
    probabilities.set([1 - score, score, 1 - score, score], 4 * i);
    weights.set([negatives, positives], 2 * i);
  });
  const codes = Int32Array.from(weights, (_, row) => row % 2);
  const yhat = new UnivariateFiniteVector(probabilities, classes);
  return { yhat, y: new Categorical(codes, classes), weights };
}

/** A pair of a positive and a negative in one mixed bin counts ½, where the truth is 0, ½ or 1. */
export function aucErrorBound(bins: readonly Bin[]): number {
  const unordered = sum(bins.map((bin) => (bin.isMixed ? bin.positives * bin.negatives : 0)));
  const pairs = sum(bins.map((bin) => bin.positives)) * sum(bins.map((bin) => bin.negatives));
  return unordered / (2 * pairs);
}

/** The precision at a positive lies between its values at the worst and best places in its bin. */
export function averagePrecisionErrorBound(bins: readonly Bin[]): number {
  let found = 0;
  let called = 0;
  let total = 0;
  for (const { positives, negatives, isMixed } of bins) {
    if (isMixed && positives > 0) {
      const best = (found + positives) / (called + positives);
      const worst = (found + 1) / (called + negatives + 1);
      total += positives * (best - worst);
    }
    found += positives;
    called += positives + negatives;
  }
  return total / found;
}
