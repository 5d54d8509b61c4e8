// The gradients and hessians of a booster's losses, as pairs.

import { MAX_ODDS, sumOfLogs } from './common/log-odds';
import { laneSum } from './common/numbers';
import { exp } from './exp';

/** Writes the pairs of squared error. Gives the loss, weighted unless that address is 0. */
export function squaredPairs(
  n: usize,
  targets: usize,
  margins: usize,
  weights: usize,
  pairs: usize,
): f64 {
  let loss: f64 = 0;
  for (let at: usize = 0; at < n << 3; at += 8) {
    const error = load<f64>(margins + at) - load<f64>(targets + at);
    v128.store(pairs + (at << 1), f64x2(error, 1));
    loss += weights ? error * error * load<f64>(weights + at) : error * error;
  }
  return loss;
}

/** A saturated probability keeps this much curvature, so that steps stay finite. */
const MIN_HESSIAN: f64 = 1e-16;

/** Writes the pairs of the two rows `at` these bytes, and gives the margins that are on the wrong side. */
function logisticTwo(labels: usize, margins: usize, odds: usize, at: usize, pairs: usize): v128 {
  const one = f64x2.splat(1);
  const label = v128.load(labels + at);
  const sign = f64x2.sub(one, f64x2.add(label, label));
  const against = f64x2.mul(sign, v128.load(margins + at));
  const larger = f64x2.div(one, f64x2.add(one, v128.load(odds + at)));
  const smaller = f64x2.mul(v128.load(odds + at), larger);
  const isWrong = f64x2.gt(against, f64x2.splat(0));
  const gradients = f64x2.mul(sign, v128.bitselect(larger, smaller, isWrong));
  const hessians = f64x2.add(f64x2.mul(smaller, larger), f64x2.splat(MIN_HESSIAN));
  v128.store(pairs + (at << 1), v128.shuffle<f64>(gradients, hessians, 0, 2));
  v128.store(pairs + (at << 1), v128.shuffle<f64>(gradients, hessians, 1, 3), 16);
  return v128.and(against, isWrong);
}

/** As `logisticPairs`, for an even number of rows, at most `MAX_ODDS`. */
function logisticBlock(
  n: usize,
  labels: usize,
  margins: usize,
  weights: usize,
  odds: usize,
  pairs: usize,
): f64 {
  const bytes = n << 3;
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(odds + at, f64x2.neg(f64x2.abs(v128.load(margins + at))));
  }
  exp(n, odds, odds);
  let wrongs = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const wrong = inline.always(logisticTwo(labels, margins, odds, at, pairs));
    wrongs = f64x2.add(wrongs, weights ? f64x2.mul(wrong, v128.load(weights + at)) : wrong);
  }
  return laneSum(wrongs) + sumOfLogs(bytes, odds, weights);
}

/** The label, margin, weight, odds and pair of a last odd row, each beside those of a row with no loss. */
const TAIL = memory.data(96, 16);

function logisticTail(label: f64, margin: f64, weight: f64, pair: usize): f64 {
  v128.store(TAIL, f64x2(label, 0));
  v128.store(TAIL, f64x2(margin, -Infinity), 16);
  v128.store(TAIL, f64x2(weight, 0), 32);
  const loss = logisticBlock(2, TAIL, TAIL + 16, TAIL + 32, TAIL + 48, TAIL + 64);
  v128.store(pair, v128.load(TAIL, 64));
  return loss;
}

/**
 * Writes the pairs of log loss for labels 0 and 1. Gives the loss, weighted unless that address is 0.
 * `odds` is room for `n` numbers.
 */
export function logisticPairs(
  n: usize,
  labels: usize,
  margins: usize,
  weights: usize,
  odds: usize,
  pairs: usize,
): f64 {
  let loss: f64 = 0;
  const even = n & ~1;
  for (let row: usize = 0; row < even; row += MAX_ODDS) {
    const at = row << 3;
    const own = weights ? weights + at : 0;
    loss += logisticBlock(
      min(MAX_ODDS, even - row),
      labels + at,
      margins + at,
      own,
      odds,
      pairs + 2 * at,
    );
  }
  if (n & 1) {
    const at = even << 3;
    const weight = weights ? load<f64>(weights + at) : 1;
    loss += logisticTail(load<f64>(labels + at), load<f64>(margins + at), weight, pairs + 2 * at);
  }
  return loss;
}
