// The log loss of two classes, for linear models. Rows are taken in twos, so arrays need room for
// one more than an odd number of them.

import { sumOfLogs } from './common/log-odds';
import { laneSum } from './common/numbers';
import { exp } from './exp';

const ONE = f64x2(1, 1);

/** 1 for the label 0, and −1 for the label 1. */
function signsAt(labels: usize): v128 {
  const two = f64x2.convert_low_i32x4_s(v128.load64_zero(labels));
  return f64x2.sub(ONE, f64x2.add(two, two));
}

/** Turns `values` into margins against each row's label, and writes the odds of the less likely one. */
function writeOdds(bytes: usize, values: usize, intercept: f64, labels: usize, odds: usize): void {
  const shift = f64x2.splat(intercept);
  for (let at: usize = 0; at < bytes; at += 16) {
    const margin = f64x2.add(v128.load(values + at), shift);
    v128.store(values + at, f64x2.mul(signsAt(labels + (at >> 1)), margin));
    v128.store(odds + at, f64x2.neg(f64x2.abs(margin)));
  }
  exp(bytes >> 3, odds, odds);
}

/**
 * The loss of at most `MAX_ODDS` rows with the log odds `values` plus `intercept`, 32-bit `labels` 0 and 1,
 * and `weights` unless that is 0. Each value becomes its slope. `odds` is room for as many numbers,
 * the first of which is left as the sum of the slopes.
 */
export function binaryLogLoss(
  n: usize,
  values: usize,
  intercept: f64,
  labels: usize,
  weights: usize,
  odds: usize,
  curvatures: usize,
): f64 {
  const bytes = ((n + 1) & ~1) << 3;
  writeOdds(bytes, values, intercept, labels, odds);
  // The spare row has no loss and no slope.
  if (n & 1) {
    store<f64>(values + bytes - 8, 0);
    store<f64>(odds + bytes - 8, 0);
  }
  let wrongs = f64x2.splat(0);
  let slopes = wrongs;
  for (let at: usize = 0; at < bytes; at += 16) {
    const against = v128.load(values + at);
    const weight = weights ? v128.load(weights + at) : ONE;
    const odd = v128.load(odds + at);
    const larger = f64x2.div(ONE, f64x2.add(ONE, odd));
    const smaller = f64x2.mul(odd, larger);
    const isWrong = f64x2.gt(against, f64x2.splat(0));
    const error = f64x2.mul(weight, v128.bitselect(larger, smaller, isWrong));
    wrongs = f64x2.add(wrongs, f64x2.mul(weight, v128.and(against, isWrong)));
    const slope = f64x2.mul(signsAt(labels + (at >> 1)), error);
    slopes = f64x2.add(slopes, slope);
    v128.store(values + at, slope);
    v128.store(curvatures + at, f64x2.mul(weight, f64x2.mul(smaller, larger)));
  }
  const logs = sumOfLogs(bytes, odds, weights);
  store<f64>(odds, laneSum(slopes));
  return laneSum(wrongs) + logs;
}
