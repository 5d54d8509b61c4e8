import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { interpolate, isotonicFit, type Polyline } from '../../numerics/solvers/isotonic.js';
import { fitSigmoid, type Sigmoid } from '../../numerics/solvers/sigmoid-fit.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { sigmoid } from '../../numerics/statistics/special.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { dot } from '../../numerics/arrays/vector.js';

/** A sigmoid of the log-odds, which are first cut off at ±`limit`. */
interface PlattCurve extends Sigmoid {
  readonly limit: number;
}

/** What turns a model's probability of one class into a calibrated one. */
export type Calibrator = PlattCurve | Polyline;

/** The calibrators of a model, as plain data. */
export interface Calibration {
  /** The codes of the classes that training had. The others keep probability 0. */
  readonly seen: Int32Array;
  /** One for each of those; of two classes, one for the second alone. */
  readonly calibrators: readonly Calibrator[];
}

/** Predictions for rows that the model did not train on, with their classes and positive weights. */
export interface HeldOut {
  readonly yhat: UnivariateFiniteVector;
  readonly codes: Int32Array;
  readonly weights: Float64Array;
}

function logOdds(p: number, limit = Infinity): number {
  return Math.max(-limit, Math.min(limit, Math.log(p) - Math.log1p(-Math.min(p, 1))));
}

async function fitPlatt(
  p: Float64Array,
  hits: Float64Array,
  weights: Float64Array,
  pause: Pause,
): Promise<PlattCurve> {
  // Trees give 0 and 1. A fixed cut-off would make outliers of those rows, and flatten the slope.
  const finite = p.map((value) => Math.abs(logOdds(value))).filter(Number.isFinite);
  const limit = finite.reduce((a, b) => Math.max(a, b), 0) + Math.LN2;
  // Platt's targets stop short of 0 and 1, so that separable classes get a finite slope.
  const positives = dot(hits, weights);
  const negatives = sum(weights) - positives;
  const targets = hits.map((hit) => (hit ? 1 - 1 / (positives + 2) : 1 / (negatives + 2)));
  const values = p.map((value) => logOdds(value, limit));
  return { ...(await fitSigmoid(values, targets, weights, pause)), limit };
}

/** Fits a calibrator for each class in `seen` against the rest. */
export async function fitCalibration(
  method: 'platt' | 'isotonic',
  { yhat, codes, weights }: HeldOut,
  seen: Int32Array,
  pause: Pause,
): Promise<Calibration> {
  const fit = method === 'platt' ? fitPlatt : isotonicFit;
  const calibrators: Calibrator[] = [];
  for (const code of seen.length === 2 ? seen.subarray(1) : seen) {
    await pause();
    const hits = Float64Array.from(codes, (own) => Number(own === code));
    calibrators.push(await fit(yhat.pdf(yhat.levels[code]), hits, weights, pause));
  }
  return { seen, calibrators };
}

function applyCalibrator(calibrator: Calibrator, p: number): number {
  return 'slope' in calibrator
    ? sigmoid(calibrator.slope * logOdds(p, calibrator.limit) + calibrator.offset)
    : Math.min(1, interpolate(calibrator, p));
}

/** The calibrated probabilities, scaled to add up to 1. Where all are 0 they become equal. */
export function calibrated(
  { seen, calibrators }: Calibration,
  yhat: UnivariateFiniteVector,
): UnivariateFiniteVector {
  const { probabilities, levels } = yhat;
  const result = new Float64Array(probabilities.length);
  const shares = new Float64Array(seen.length);
  const first = seen.length - calibrators.length;
  for (let start = 0; start < result.length; start += levels.length) {
    for (let k = first; k < seen.length; k++) {
      shares[k] = applyCalibrator(calibrators[k - first], probabilities[start + seen[k]]);
    }
    if (first > 0) {
      shares[0] = 1 - shares[1];
    }
    const total = sum(shares);
    for (let k = 0; k < seen.length; k++) {
      result[start + seen[k]] = total === 0 ? 1 / seen.length : shares[k] / total;
    }
  }
  return new UnivariateFiniteVector(result, yhat);
}
