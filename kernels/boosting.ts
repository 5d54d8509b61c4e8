// Gradient boosting. A pair is a gradient and a hessian side by side; a histogram has a pair a bin.

import { addPair, laneSum } from './common/numbers';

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

/** Writes four columns of `n` bytes as a word for each row, `stride` bytes apart. */
export function interleaveCodes(n: usize, columns: usize, to: usize, stride: usize): void {
  for (const end = columns + n; columns < end; columns++, to += stride) {
    const low = (<u32>load<u8>(columns)) | ((<u32>load<u8>(columns + n)) << 8);
    const high = (<u32>load<u8>(columns + 2 * n)) | ((<u32>load<u8>(columns + 3 * n)) << 8);
    store<u32>(to, low | (high << 16));
  }
}

/** A gathered row is its pair and up to 32 codes. */
const GATHERED_BYTES: usize = 48;

/** Reads from memory overlap in a loop that does nothing else, so rows are fetched before they are summed. */
function gatherRows(
  n: usize,
  rows: usize,
  pairs: usize,
  slab: usize,
  stride: usize,
  to: usize,
): void {
  for (const end = rows + (n << 2); rows < end; rows += 4, to += GATHERED_BYTES) {
    const row = load<usize>(rows);
    const codes = slab + row * stride;
    v128.store(to, v128.load(pairs + (row << 4)));
    v128.store(to, v128.load(codes), 16);
    v128.store(to, v128.load(codes, 16), 32);
  }
}

/** Adds gathered rows to the histograms of the four bundles from `lane` on. */
function addGathered(
  n: usize,
  gathered: usize,
  lane: usize,
  starts: usize,
  histogram: usize,
): void {
  const first = histogram + (load<usize>(starts) << 4);
  const second = histogram + (load<usize>(starts, 4) << 4);
  const third = histogram + (load<usize>(starts, 8) << 4);
  const fourth = histogram + (load<usize>(starts, 12) << 4);
  for (const end = gathered + n * GATHERED_BYTES; gathered < end; gathered += GATHERED_BYTES) {
    const pair = v128.load(gathered);
    const codes = load<usize>(gathered + lane, 16);
    addPair(first + ((codes << 4) & 0xff0), pair);
    addPair(second + ((codes >> 4) & 0xff0), pair);
    addPair(third + ((codes >> 12) & 0xff0), pair);
    addPair(fourth + ((codes >> 20) & 0xff0), pair);
  }
}

/**
 * Adds the pairs of `rows` to the histograms of a slab's `stride` bundles, which begin `starts` bins
 * into `histogram`. `gathered` is room for six numbers a row. It reads up to 32 bytes past the slab.
 */
export function addToHistograms(
  n: usize,
  rows: usize,
  pairs: usize,
  slab: usize,
  stride: usize,
  starts: usize,
  histogram: usize,
  gathered: usize,
): void {
  gatherRows(n, rows, pairs, slab, stride, gathered);
  for (let lane: usize = 0; lane < stride; lane += 4) {
    addGathered(n, gathered, lane, starts + (lane << 2), histogram);
  }
}

/** Empties `n` bins. On memory that threads share, this is far quicker than an array's `fill`. */
export function clearBins(n: usize, bins: usize): void {
  for (const end = bins + (n << 4); bins < end; bins += 16) {
    v128.store(bins, f64x2.splat(0));
  }
}

/** Adds the pairs of `rows` to a histogram, by their 32-bit `codes`. */
export function addToWideHistogram(
  n: usize,
  rows: usize,
  pairs: usize,
  codes: usize,
  histogram: usize,
): void {
  for (const end = rows + (n << 2); rows < end; rows += 4) {
    const row = load<usize>(rows);
    addPair(histogram + (load<usize>(codes + (row << 2)) << 4), v128.load(pairs + (row << 4)));
  }
}

/** For each of `n` moves, which are two bin numbers, adds the first bin to the second. */
export function spreadBins(n: usize, moves: usize, histogram: usize): void {
  for (const end = moves + (n << 3); moves < end; moves += 8) {
    const pair = v128.load(histogram + (load<usize>(moves) << 4));
    addPair(histogram + (load<usize>(moves, 4) << 4), pair);
  }
}

/** 1 if the row that is listed `at` this address goes left, else 0. */
function sideOf(at: usize, codes: usize, goesLeft: usize): usize {
  return <usize>load<u8>(goesLeft + load<u8>(codes + load<usize>(at)));
}

/**
 * Moves the rows whose code has a 1 in `goesLeft` to the front, in order, and counts them. For each
 * mask of four bits, `swizzles` has the 16 bytes that move its rows to the front of four.
 */
export function partitionRows(
  n: usize,
  rows: usize,
  codes: usize,
  goesLeft: usize,
  swizzles: usize,
  spare: usize,
): usize {
  let left = rows;
  let right = spare;
  let at = rows;
  const end = rows + (n << 2);
  for (; at + 16 <= end; at += 16) {
    const four = v128.load(at);
    const low = sideOf(at, codes, goesLeft) | (sideOf(at + 4, codes, goesLeft) << 1);
    const high = sideOf(at + 8, codes, goesLeft) | (sideOf(at + 12, codes, goesLeft) << 1);
    const mask = low | (high << 2);
    v128.store(left, i8x16.swizzle(four, v128.load(swizzles + (mask << 4))));
    v128.store(right, i8x16.swizzle(four, v128.load(swizzles + ((mask ^ 15) << 4))));
    const step = popcnt(mask) << 2;
    left += step;
    right += 16 - step;
  }
  for (; at < end; at += 4) {
    const row = load<usize>(at);
    const step = sideOf(at, codes, goesLeft) << 2;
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

/**
 * Whether Σ g²/h is below `floor` for both of two cuts, which have these sums on their left. It
 * needs no division. Limits on the values only lower a score.
 */
function bothFallShort(one: v128, next: v128, total: v128, lambda: v128, floor: v128): bool {
  const leftGradients = v128.shuffle<f64>(one, next, 0, 2);
  const leftHessians = v128.shuffle<f64>(one, next, 1, 3);
  const rightGradients = f64x2.sub(v128.shuffle<f64>(total, total, 0, 0), leftGradients);
  const rightHessians = f64x2.sub(v128.shuffle<f64>(total, total, 1, 1), leftHessians);
  const left = f64x2.add(leftHessians, lambda);
  const right = f64x2.add(rightHessians, lambda);
  const ofLeft = f64x2.mul(f64x2.mul(leftGradients, leftGradients), right);
  const ofRight = f64x2.mul(f64x2.mul(rightGradients, rightGradients), left);
  const toReach = f64x2.mul(floor, f64x2.mul(left, right));
  return i64x2.bitmask(f64x2.lt(f64x2.add(ofLeft, ofRight), toReach)) === 3;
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
  let floor = f64x2.splat(toBeat / TIE);
  let best = -1;
  let left = missing ? v128.load(missing) : f64x2.splat(0);
  for (let bin = 0; bin < n; bin++) {
    // Nearly all cuts are passed over here, two at a time.
    for (; bin + 1 < n; bin += 2) {
      const one = f64x2.add(left, v128.load(bins + ((<usize>bin) << 4)));
      const next = f64x2.add(one, v128.load(bins + ((<usize>bin) << 4), 16));
      if (!inline.always(bothFallShort(one, next, total, lambda, floor))) {
        break;
      }
      left = next;
    }
    if (bin === n) {
      break;
    }
    left = f64x2.add(left, v128.load(bins + ((<usize>bin) << 4)));
    const right = f64x2.sub(total, left);
    const gradients = v128.shuffle<f64>(left, right, 0, 2);
    const curvatures = f64x2.add(v128.shuffle<f64>(left, right, 1, 3), lambda);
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
      floor = f64x2.splat(toBeat / TIE);
      best = bin;
      store<f64>(search, score, 56);
      v128.store(search, left, 64);
    }
  }
  return best;
}
