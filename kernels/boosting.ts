// Gradient boosting. A pair is a gradient and a hessian side by side; a histogram has a pair a bin.

import { laneSum } from './common/numbers';

/** A later cut must be better by more than rounding, so that ties go to the first. */
const TIE: f64 = 1 + 1e-10;

function weighted(pairs: usize, weights: usize, row: usize): v128 {
  const pair = v128.load(pairs + (row << 4));
  return weights ? f64x2.mul(pair, v128.load64_splat(weights + (row << 3))) : pair;
}

/** The power of two above `total`, at least twice and at most four times as large. */
function powerAbove(total: f64): f64 {
  return 4 * reinterpret<f64>(reinterpret<u64>(max(total, 1e-290)) & 0x7ff0000000000000);
}

/**
 * Multiplies pairs by their weights (if that address is not 0), and rounds them to a grid on which
 * all their sums are exact. Hessians stay positive, so only an empty bin has a sum of 0.
 */
export function roundPairs(n: usize, pairs: usize, weights: usize): void {
  let total = f64x2.splat(0);
  for (let row: usize = 0; row < n; row++) {
    total = f64x2.add(total, f64x2.abs(weighted(pairs, weights, row)));
  }
  const gradients = powerAbove(f64x2.extract_lane(total, 0));
  const hessians = powerAbove(f64x2.extract_lane(total, 1));
  const shift = f64x2(1.5 * gradients, 1.5 * hessians);
  const least = f64x2(-Infinity, hessians * f64.EPSILON);
  for (let row: usize = 0; row < n; row++) {
    const rounded = f64x2.sub(f64x2.add(weighted(pairs, weights, row), shift), shift);
    v128.store(pairs + (row << 4), f64x2.pmax(rounded, least));
  }
}

function addPair(bin: usize, pair: v128): void {
  v128.store(bin, f64x2.add(v128.load(bin), pair));
}

/** Writes four columns of `n` bytes as a word for each row, `stride` bytes apart. */
export function interleaveCodes(n: usize, columns: usize, to: usize, stride: usize): void {
  for (const end = columns + n; columns < end; columns++, to += stride) {
    const low = (<u32>load<u8>(columns)) | ((<u32>load<u8>(columns + n)) << 8);
    const high = (<u32>load<u8>(columns + 2 * n)) | ((<u32>load<u8>(columns + 3 * n)) << 8);
    store<u32>(to, low | (high << 16));
  }
}

/**
 * Adds the pairs of `rows` to four histograms, which begin `starts` bins into `histogram`. Each row
 * has a word of codes in `words`, and those lie `stride` bytes apart.
 */
export function addToHistograms(
  n: usize,
  rows: usize,
  pairs: usize,
  words: usize,
  stride: usize,
  starts: usize,
  histogram: usize,
): void {
  const first = histogram + (load<usize>(starts) << 4);
  const second = histogram + (load<usize>(starts, 4) << 4);
  const third = histogram + (load<usize>(starts, 8) << 4);
  const fourth = histogram + (load<usize>(starts, 12) << 4);
  for (const end = rows + (n << 2); rows < end; rows += 4) {
    const row = load<usize>(rows);
    const pair = v128.load(pairs + (row << 4));
    const codes = load<usize>(words + row * stride);
    addPair(first + ((codes << 4) & 0xff0), pair);
    addPair(second + ((codes >> 4) & 0xff0), pair);
    addPair(third + ((codes >> 12) & 0xff0), pair);
    addPair(fourth + ((codes >> 20) & 0xff0), pair);
  }
}

/** For each of `n` moves, which are two bin numbers, adds the first bin to the second. */
export function spreadBins(n: usize, moves: usize, histogram: usize): void {
  for (const end = moves + (n << 3); moves < end; moves += 8) {
    const pair = v128.load(histogram + (load<usize>(moves) << 4));
    addPair(histogram + (load<usize>(moves, 4) << 4), pair);
  }
}

/** Moves the rows whose code has a 1 in `goesLeft` to the front, in order, and counts them. */
export function partitionRows(
  n: usize,
  rows: usize,
  codes: usize,
  goesLeft: usize,
  spare: usize,
): usize {
  let left = rows;
  let right = spare;
  const end = rows + (n << 2);
  for (let at = rows; at < end; at += 4) {
    const row = load<usize>(at);
    const step = (<usize>load<u8>(goesLeft + load<u8>(codes + row))) << 2;
    store<usize>(left, row);
    store<usize>(right, row);
    left += step;
    right += 4 - step;
  }
  memory.copy(left, spare, right - spare);
  return (left - rows) >> 2;
}

/** Writes the numbers from 0 to `n` − 1. */
export function countRows(n: usize, rows: usize): void {
  for (let row: usize = 0; row < n; row++) {
    store<usize>(rows + (row << 2), row);
  }
}

/** Adds `value` to the `margins` of `rows`. */
export function addToRows(n: usize, rows: usize, value: f64, margins: usize): void {
  for (const end = rows + (n << 2); rows < end; rows += 4) {
    const margin = margins + (load<usize>(rows) << 3);
    store<f64>(margin, load<f64>(margin) + value);
  }
}

/** Twice the fall in loss from two leaves with limited values, or −∞ if they break `direction`. */
function limitedScore(gradients: v128, curvatures: v128, search: usize, direction: f64): f64 {
  const alpha = v128.load64_splat(search, 24);
  const shrunk = f64x2.sub(f64x2.pmin(f64x2.pmax(gradients, f64x2.neg(alpha)), alpha), gradients);
  const free = f64x2.div(shrunk, curvatures);
  const lower = v128.load64_splat(search, 40);
  const values = f64x2.pmin(f64x2.pmax(free, lower), v128.load64_splat(search, 48));
  const linear = f64x2.add(f64x2.mul(gradients, values), f64x2.mul(alpha, f64x2.abs(values)));
  const square = f64x2.mul(curvatures, f64x2.mul(values, values));
  const rise = f64x2.extract_lane(values, 1) - f64x2.extract_lane(values, 0);
  return rise * direction < 0 ? -Infinity : -laneSum(f64x2.add(f64x2.add(linear, linear), square));
}

/** Whether Σ g²/h is below `floor`, with no division. Limits on the values only lower a score. */
function fallsShort(gradients: v128, curvatures: v128, floor: f64): bool {
  const swapped = v128.shuffle<f64>(curvatures, curvatures, 1, 0);
  const scaled = laneSum(f64x2.mul(f64x2.mul(gradients, gradients), swapped));
  return scaled < floor * f64x2.extract_lane(f64x2.mul(curvatures, swapped), 0);
}

/**
 * Seeks the best cut after one of `n` bins, with the bin at `missing` (unless 0) on the left.
 * `search` holds the node's gradient and hessian, lambda, alpha, the least hessian of a child, the
 * least and greatest leaf value, and the score to beat. If a cut beats that, its score and its left
 * gradient and hessian are written from there on, and its bin is returned. Otherwise −1.
 */
export function bestCut(n: i32, bins: usize, missing: usize, direction: f64, search: usize): i32 {
  const total = v128.load(search);
  const lambda = v128.load64_splat(search, 16);
  const least = load<f64>(search, 32);
  const isPlain =
    direction === 0 &&
    load<f64>(search, 24) === 0 &&
    load<f64>(search, 40) === -Infinity &&
    load<f64>(search, 48) === Infinity;
  let toBeat = load<f64>(search, 56);
  toBeat = max(toBeat * TIE, toBeat / TIE);
  let floor = toBeat / TIE;
  let best = -1;
  let left = missing ? v128.load(missing) : f64x2.splat(0);
  for (let bin = 0; bin < n; bin++) {
    left = f64x2.add(left, v128.load(bins + ((<usize>bin) << 4)));
    const right = f64x2.sub(total, left);
    const gradients = v128.shuffle<f64>(left, right, 0, 2);
    const curvatures = f64x2.add(v128.shuffle<f64>(left, right, 1, 3), lambda);
    if (inline.always(fallsShort(gradients, curvatures, floor))) {
      continue;
    }
    if (f64x2.extract_lane(right, 1) < least) {
      break;
    }
    if (f64x2.extract_lane(left, 1) < least) {
      continue;
    }
    const score = isPlain
      ? laneSum(f64x2.div(f64x2.mul(gradients, gradients), curvatures))
      : limitedScore(gradients, curvatures, search, direction);
    if (score > toBeat) {
      toBeat = max(score * TIE, score / TIE);
      floor = toBeat / TIE;
      best = bin;
      store<f64>(search, score, 56);
      v128.store(search, left, 64);
    }
  }
  return best;
}
