// The per-row steps of clustering. Labels and row numbers are 32-bit integers.
import { axpy } from './vector';

/** Lists the rows with no margin left in `doubtful`, copies them to `block`, and counts them. */
export function gatherDoubtful(
  first: usize,
  end: usize,
  p: usize,
  points: usize,
  margins: usize,
  doubtful: usize,
  block: usize,
): usize {
  let count: usize = 0;
  for (let i = first; i < end; i++) {
    store<usize>(doubtful + (count << 2), i);
    count += <usize>(load<f64>(margins + (i << 3)) <= 0);
  }
  const width = p << 3;
  for (let at: usize = 0; at < count; at++) {
    const from = points + load<usize>(doubtful + (at << 2)) * width;
    const to = block + at * width;
    let j: usize = 0;
    for (; j + 16 <= width; j += 16) {
      v128.store(to + j, v128.load(from + j));
    }
    if (j < width) {
      store<f64>(to + j, load<f64>(from + j));
    }
  }
  return count;
}

/**
 * For each row of squared distances, `stride` apart, finds the first least of `k`. Writes it to
 * `nearest`, and to `gaps` how much farther the runner-up is.
 */
export function nearestTwo(
  rows: usize,
  k: usize,
  stride: usize,
  squares: usize,
  nearest: usize,
  gaps: usize,
): void {
  for (let i: usize = 0; i < rows; i++) {
    const row = squares + ((i * stride) << 3);
    // Numbers that are not negative order as their bits do, and integers select without a branch.
    let least = load<u64>(row);
    let second = reinterpret<u64>(Infinity);
    let best: usize = 0;
    for (let c: usize = 1; c < k; c++) {
      const bits = load<u64>(row + (c << 3));
      second = min(second, max(least, bits));
      best = select<usize>(c, best, bits < least);
      least = min(least, bits);
    }
    store<usize>(nearest + (i << 2), best);
    store<f64>(gaps + (i << 3), sqrt(reinterpret<f64>(second)) - sqrt(reinterpret<f64>(least)));
  }
}

/** Gives the `doubtful` rows their `nearest` labels and `gaps` as margins, and keeps `sums` true. */
export function relabel(
  count: usize,
  p: usize,
  doubtful: usize,
  block: usize,
  nearest: usize,
  gaps: usize,
  weights: usize,
  labels: usize,
  margins: usize,
  sums: usize,
): void {
  for (let i: usize = 0; i < count; i++) {
    const row = load<usize>(doubtful + (i << 2));
    const from = load<usize>(labels + (row << 2));
    const to = load<usize>(nearest + (i << 2));
    store<f64>(margins + (row << 3), load<f64>(gaps + (i << 3)));
    if (to !== from) {
      const weight = load<f64>(weights + (row << 3));
      axpy(p, -weight, block + ((i * p) << 3), sums + ((from * p) << 3));
      axpy(p, weight, block + ((i * p) << 3), sums + ((to * p) << 3));
      store<usize>(labels + (row << 2), to);
    }
  }
}

/** Adds each weight to the entry of `masses` that its label names. */
export function weighByLabel(n: usize, weights: usize, labels: usize, masses: usize): void {
  for (let i: usize = 0; i < n; i++) {
    const mass = masses + (load<usize>(labels + (i << 2)) << 3);
    store<f64>(mass, load<f64>(mass) + load<f64>(weights + (i << 3)));
  }
}

/** For four trial centres, by how much each would lower the weighted sum of `nearest`. */
export function trialGains(
  n: usize,
  squares: usize,
  nearest: usize,
  weights: usize,
  gains: usize,
): void {
  const zero = f64x2.splat(0);
  let low = zero;
  let high = zero;
  for (let at: usize = 0; at < n << 3; at += 8) {
    const now = v128.load64_splat(nearest + at);
    const weight = v128.load64_splat(weights + at);
    const lowGain = f64x2.pmax(zero, f64x2.sub(now, v128.load(squares + 4 * at)));
    const highGain = f64x2.pmax(zero, f64x2.sub(now, v128.load(squares + 4 * at, 16)));
    low = f64x2.add(low, f64x2.mul(weight, lowGain));
    high = f64x2.add(high, f64x2.mul(weight, highGain));
  }
  v128.store(gains, low);
  v128.store(gains, high, 16);
}

/** Lowers `nearest` to the squared distances from one of four trial centres. */
export function adoptTrial(n: usize, squares: usize, trial: usize, nearest: usize): void {
  for (let at: usize = 0; at < n << 3; at += 8) {
    const square = load<u64>(squares + 4 * at + (trial << 3));
    store<u64>(nearest + at, min(square, load<u64>(nearest + at)));
  }
}

/** Adds each weighted row to the row of `sums` that its label names. */
export function sumByLabel(
  n: usize,
  p: usize,
  points: usize,
  weights: usize,
  labels: usize,
  sums: usize,
): void {
  for (let i: usize = 0; i < n; i++) {
    const sum = sums + ((load<usize>(labels + (i << 2)) * p) << 3);
    axpy(p, load<f64>(weights + (i << 3)), points + ((i * p) << 3), sum);
  }
}

const EUCLIDEAN = 0;
const PRODUCT = 2;

function addTerm(sum: v128, a: v128, b: v128, mode: i32): v128 {
  const gap = f64x2.sub(a, b);
  if (mode === EUCLIDEAN) {
    return f64x2.add(sum, f64x2.mul(gap, gap));
  }
  return f64x2.add(sum, mode === PRODUCT ? f64x2.mul(a, b) : f64x2.abs(gap));
}

/**
 * The distances from `x` to `n` points, rounded up to a multiple of 8, whose columns lie `stride`
 * apart. Each sum runs in the order of a plain loop, so the neighbour searches get the same bits.
 * `mode` is 0 for Euclidean distances, 1 for Manhattan ones, and 2 for dot products instead.
 */
export function distancesFromPoint(
  n: usize,
  p: usize,
  stride: usize,
  columns: usize,
  x: usize,
  mode: i32,
  out: usize,
): void {
  for (let at: usize = 0; at < n << 3; at += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let from = columns + at;
    for (let j: usize = 0; j < p; j++) {
      const value = v128.load64_splat(x + (j << 3));
      s0 = inline.always(addTerm(s0, v128.load(from), value, mode));
      s1 = inline.always(addTerm(s1, v128.load(from, 16), value, mode));
      s2 = inline.always(addTerm(s2, v128.load(from, 32), value, mode));
      s3 = inline.always(addTerm(s3, v128.load(from, 48), value, mode));
      from += stride << 3;
    }
    v128.store(out + at, mode !== EUCLIDEAN ? s0 : f64x2.sqrt(s0));
    v128.store(out + at, mode !== EUCLIDEAN ? s1 : f64x2.sqrt(s1), 16);
    v128.store(out + at, mode !== EUCLIDEAN ? s2 : f64x2.sqrt(s2), 32);
    v128.store(out + at, mode !== EUCLIDEAN ? s3 : f64x2.sqrt(s3), 48);
  }
}
