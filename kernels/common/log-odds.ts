// The part of a log loss that every row has: log(1 + odd), for odds from 0 to 1 that lie in twos.

import { log } from '../exp';
import { laneSum } from './numbers';

/** The most rows of one call, whose product of sums below 2 cannot overflow. */
export const MAX_ODDS: usize = 2000;

/** Σ log(1 + odd) with one logarithm a lane. The product is kept less 1, so tiny odds still count. */
function plainLogs(bytes: usize, odds: usize): f64 {
  let excess = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const odd = v128.load(odds + at);
    excess = f64x2.add(f64x2.mul(excess, f64x2.add(f64x2.splat(1), odd)), odd);
  }
  return Math.log1p(f64x2.extract_lane(excess, 0)) + Math.log1p(f64x2.extract_lane(excess, 1));
}

/** Σ w·log(1 + odd). It overwrites the odds. */
function weightedLogs(bytes: usize, odds: usize, weights: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const odd = v128.load(odds + at);
    const total = f64x2.add(f64x2.splat(1), odd);
    // What the sum lost to rounding is all the loss that a confident row has.
    const lost = f64x2.div(f64x2.sub(odd, f64x2.sub(total, f64x2.splat(1))), total);
    sum = f64x2.add(sum, f64x2.mul(v128.load(weights + at), lost));
    v128.store(odds + at, total);
  }
  log(bytes >> 3, odds, odds);
  for (let at: usize = 0; at < bytes; at += 16) {
    sum = f64x2.add(sum, f64x2.mul(v128.load(weights + at), v128.load(odds + at)));
  }
  return laneSum(sum);
}

/** Σ w·log(1 + odd), with weights of 1 if their address is 0. It may overwrite the odds. */
export function sumOfLogs(bytes: usize, odds: usize, weights: usize): f64 {
  return weights ? weightedLogs(bytes, odds, weights) : plainLogs(bytes, odds);
}
