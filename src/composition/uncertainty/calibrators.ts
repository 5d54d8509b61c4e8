import { DecisionScores } from '../../distributions/decision-scores.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { dot } from '../../numerics/arrays/vector.js';
import {
  countBelow,
  interpolate,
  isotonicFit,
  type Polyline,
} from '../../numerics/solvers/isotonic.js';
import { fitSigmoid, type Sigmoid } from '../../numerics/solvers/sigmoid-fit.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { sigmoid } from '../../numerics/statistics/special.js';
import { sum } from '../../numerics/statistics/statistics.js';

/** A sigmoid of the log-odds, which are first cut off at ±`limit`. */
interface PlattCurve extends Sigmoid {
  readonly limit: number;
}

/** A rising curve over probabilities, or over decision scores. */
interface IsotonicCurve extends Polyline {
  /** The knots as log-odds, which tell apart probabilities that round to 1. */
  readonly logOdds?: Float64Array;
}

/** What turns a model's probability or decision score for one class into a calibrated probability. */
export type Calibrator = PlattCurve | IsotonicCurve;

/** What a calibrator corrects. */
export type Uncalibrated = UnivariateFiniteVector | DecisionScores;

/** The calibrators of a model, as plain data. */
export interface Calibration {
  /** The codes of the classes that training had. The others keep probability 0. */
  readonly seen: Int32Array;
  /** One for each of those; of two classes, one for the second alone. */
  readonly calibrators: readonly Calibrator[];
}

/** Predictions for rows that the model did not train on, with their classes and positive weights. */
export interface HeldOut {
  readonly yhat: Uncalibrated;
  readonly codes: Int32Array;
  readonly weights: Float64Array;
}

/**
 * Each row's decision score for a class, or its log-odds. These take the other classes' probabilities
 * as they are: 1 − p has no digits left where p is near 1.
 */
function marginsOf(yhat: Uncalibrated, code: number): Float64Array {
  if (yhat instanceof DecisionScores) {
    return yhat.of(yhat.levels[code]);
  }
  const { probabilities, levels } = yhat;
  return new Float64Array(yhat.length).map((_, row) => {
    let others = 0;
    for (let k = 0; k < levels.length; k++) {
      others += k === code ? 0 : probabilities[row * levels.length + k];
    }
    return Math.log(probabilities[row * levels.length + code]) - Math.log(others);
  });
}

function clamp(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}

async function fitPlatt(
  margins: Float64Array,
  hits: Float64Array,
  weights: Float64Array,
  pause: Pause,
): Promise<PlattCurve> {
  // Trees give 0 and 1. A fixed cut-off would make outliers of those rows, and flatten the slope.
  const finite = margins.map(Math.abs).filter(Number.isFinite);
  const limit = finite.reduce((a, b) => Math.max(a, b), 0) + Math.LN2;
  // Platt's targets stop short of 0 and 1, so that separable classes get a finite slope.
  const positives = dot(hits, weights);
  const negatives = sum(weights) - positives;
  const targets = hits.map((hit) => (hit ? 1 - 1 / (positives + 2) : 1 / (negatives + 2)));
  const values = margins.map((value) => clamp(value, limit));
  return { ...(await fitSigmoid(values, targets, weights, pause)), limit };
}

/** Beyond the log-odds of any probability above 0. Knots must be finite, to be saved and spaced. */
const MAX_MARGIN = 1e300;

function fitIsotonic(
  margins: Float64Array,
  hits: Float64Array,
  { yhat, weights }: HeldOut,
): IsotonicCurve {
  const { x, y } = isotonicFit(
    margins.map((value) => clamp(value, MAX_MARGIN)),
    hits,
    weights,
  );
  return yhat instanceof DecisionScores ? { x, y } : { x: x.map(sigmoid), y, logOdds: x };
}

/** Fits a calibrator for each class in `seen` against the rest. */
export async function fitCalibration(
  method: 'platt' | 'isotonic',
  heldOut: HeldOut,
  seen: Int32Array,
  pause: Pause,
): Promise<Calibration> {
  const { yhat, codes, weights } = heldOut;
  const calibrators: Calibrator[] = [];
  for (const code of seen.length === 2 ? seen.subarray(1) : seen) {
    await pause();
    const hits = Float64Array.from(codes, (own) => Number(own === code));
    const margins = marginsOf(yhat, code);
    calibrators.push(
      method === 'platt'
        ? await fitPlatt(margins, hits, weights, pause)
        : fitIsotonic(margins, hits, heldOut),
    );
  }
  return { seen, calibrators };
}

/** The value of a curve that is straight in the probability, between knots given as log-odds. */
function interpolateProbability(knots: Float64Array, y: Float64Array, margin: number): number {
  const next = countBelow(knots, margin);
  if (next === 0 || next === knots.length) {
    return y[Math.max(0, next - 1)];
  }
  // Small probabilities keep their digits, so above one half their complements are compared.
  const sign = knots[next - 1] > 0 ? -1 : 1;
  const [low, own, high] = [knots[next - 1], margin, knots[next]].map((x) => sigmoid(sign * x));
  const share = high === low ? 1 : (own - low) / (high - low);
  return y[next - 1] + share * (y[next] - y[next - 1]);
}

function applyCalibrator(calibrator: Calibrator, yhat: Uncalibrated, code: number): Float64Array {
  if ('slope' in calibrator) {
    const { slope, offset, limit } = calibrator;
    return marginsOf(yhat, code).map((margin) => sigmoid(slope * clamp(margin, limit) + offset));
  }
  const { logOdds, y } = calibrator;
  if (logOdds) {
    return marginsOf(yhat, code).map((margin) =>
      Math.min(1, interpolateProbability(logOdds, y, margin)),
    );
  }
  const level = yhat.levels[code];
  const values = yhat instanceof DecisionScores ? yhat.of(level) : yhat.pdf(level);
  return values.map((value) => Math.min(1, interpolate(calibrator, value)));
}

/** The calibrated probabilities, scaled to add up to 1. Where all are 0 they become equal. */
export function calibrated(
  { seen, calibrators }: Calibration,
  yhat: Uncalibrated,
): UnivariateFiniteVector {
  const first = seen.length - calibrators.length;
  const own = calibrators.map((calibrator, k) =>
    applyCalibrator(calibrator, yhat, seen[first + k]),
  );
  const byClass = first > 0 ? [own[0].map((p) => 1 - p), ...own] : own;
  const width = yhat.levels.length;
  const result = new Float64Array(yhat.length * width);
  const shares = new Float64Array(seen.length);
  for (let row = 0; row < yhat.length; row++) {
    for (let k = 0; k < seen.length; k++) {
      shares[k] = byClass[k][row];
    }
    const total = sum(shares);
    for (let k = 0; k < seen.length; k++) {
      result[row * width + seen[k]] = total === 0 ? 1 / seen.length : shares[k] / total;
    }
  }
  return new UnivariateFiniteVector(result, yhat);
}
