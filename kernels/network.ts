// The steps of a neural network that are not matrix products. They work on pairs, so an array of
// odd length needs one spare number after it.
import { exp } from './exp';

/** x = max(x, 0). NaN stays, so that an overflow shows. */
export function relu(n: usize, x: usize): void {
  for (let at: usize = 0; at < n << 3; at += 16) {
    v128.store(x + at, f64x2.pmax(v128.load(x + at), f64x2.splat(0)));
  }
}

/** slopes = 0 wherever the output y of `relu` is 0. */
export function reluBackward(n: usize, y: usize, slopes: usize): void {
  for (let at: usize = 0; at < n << 3; at += 16) {
    const isActive = f64x2.gt(v128.load(y + at), f64x2.splat(0));
    v128.store(slopes + at, v128.and(isActive, v128.load(slopes + at)));
  }
}

/** x = an S-curve from `low` to 1: the sigmoid for 0, and tanh for −1. */
export function squash(n: usize, low: f64, x: usize): void {
  const span = f64x2.splat(1 - low);
  for (let at: usize = 0; at < n << 3; at += 16) {
    v128.store(x + at, f64x2.neg(f64x2.mul(span, v128.load(x + at))));
  }
  exp(n, x, x);
  for (let at: usize = 0; at < n << 3; at += 16) {
    const rise = f64x2.div(span, f64x2.add(f64x2.splat(1), v128.load(x + at)));
    v128.store(x + at, f64x2.add(f64x2.splat(low), rise));
  }
}

/** slopes *= the derivative of `squash` where its output is y. */
export function squashBackward(n: usize, low: f64, y: usize, slopes: usize): void {
  for (let at: usize = 0; at < n << 3; at += 16) {
    const output = v128.load(y + at);
    const slope = f64x2.mul(f64x2.sub(output, f64x2.splat(low)), f64x2.sub(f64x2.splat(1), output));
    v128.store(slopes + at, f64x2.mul(slope, v128.load(slopes + at)));
  }
}

/** The numbers of idle units decay towards subnormal ones, on which processors are very slow. */
function flushed(x: v128): v128 {
  return v128.andnot(x, f64x2.lt(f64x2.abs(x), f64x2.splat(1e-100)));
}

function decayed(average: v128, decay: f64, latest: v128): v128 {
  const kept = f64x2.mul(f64x2.splat(decay), average);
  return flushed(f64x2.add(kept, f64x2.mul(f64x2.splat(1 - decay), latest)));
}

/** One step of Adam. `rate` includes the correction for the averages' start at 0. */
export function adamStep(
  n: usize,
  rate: f64,
  meanDecay: f64,
  squareDecay: f64,
  epsilon: f64,
  gradient: usize,
  means: usize,
  squares: usize,
  parameters: usize,
): void {
  for (let at: usize = 0; at < n << 3; at += 16) {
    const slope = v128.load(gradient + at);
    const mean = decayed(v128.load(means + at), meanDecay, slope);
    const square = decayed(v128.load(squares + at), squareDecay, f64x2.mul(slope, slope));
    const size = f64x2.add(f64x2.sqrt(square), f64x2.splat(epsilon));
    const step = f64x2.div(f64x2.mul(f64x2.splat(rate), mean), size);
    v128.store(means + at, mean);
    v128.store(squares + at, square);
    v128.store(parameters + at, flushed(f64x2.sub(v128.load(parameters + at), step)));
  }
}
