// The log loss of two classes, for linear models. Rows are taken in twos, so arrays need room for
// one more than an odd number of them.

import { laneSum } from './common/numbers';
import { exp, log } from './exp';

const ONE = f64x2(1, 1);

/** 1 for the label 0, and −1 for the label 1. */
function signsAt(labels: usize): v128 {
  const two = f64x2.convert_low_i32x4_s(v128.load64_zero(labels));
  return f64x2.sub(ONE, f64x2.add(two, two));
}

/** Σ log(1 + odd) with one logarithm a lane. The product is kept less 1, so tiny odds still count. */
function plainLogs(bytes: usize, odds: usize): f64 {
  let excess = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const odd = v128.load(odds + at);
    excess = f64x2.add(f64x2.mul(excess, f64x2.add(ONE, odd)), odd);
  }
  return Math.log1p(f64x2.extract_lane(excess, 0)) + Math.log1p(f64x2.extract_lane(excess, 1));
}

/** Σ w·log(1 + odd). It overwrites the odds. */
function weightedLogs(bytes: usize, odds: usize, weights: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const odd = v128.load(odds + at);
    const total = f64x2.add(ONE, odd);
    // What the sum lost to rounding is all the loss that a confident row has.
    const lost = f64x2.div(f64x2.sub(odd, f64x2.sub(total, ONE)), total);
    sum = f64x2.add(sum, f64x2.mul(v128.load(weights + at), lost));
    v128.store(odds + at, total);
  }
  log(bytes >> 3, odds, odds);
  for (let at: usize = 0; at < bytes; at += 16) {
    sum = f64x2.add(sum, f64x2.mul(v128.load(weights + at), v128.load(odds + at)));
  }
  return laneSum(sum);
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
 * The loss of at most 2,000 rows with the log odds `values` plus `intercept`, 32-bit `labels` 0 and 1,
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
  const logs = weights ? weightedLogs(bytes, odds, weights) : plainLogs(bytes, odds);
  store<f64>(odds, laneSum(slopes));
  return laneSum(wrongs) + logs;
}
