// A screen for k-means, on a grid of 16-bit integers. A panel is eight rows side by side, and a group
// four centres: first half their squared lengths, then their coordinates in twos. Those of centres
// are stored with the sign changed.

import { whole } from './common/numbers';

/** Half the squared distances from a panel to a group, less half the rows' squared lengths. */
const SCORES = memory.data(4 * 32, 16);
/** For each row of a panel, the score of its own centre, and then the least of the others. */
const BEST = memory.data(2 * 32, 16);

/** The words that follow an item's length. */
function depthOf(p: usize): usize {
  return (p + 1) >> 1;
}

/** Writes `n` rows, times `factor` and rounded, side by side in sets of `width`. `out` holds zeros. */
export function packSideBySide(
  n: usize,
  p: usize,
  rows: usize,
  factor: f64,
  width: usize,
  out: usize,
): void {
  for (let i: usize = 0; i < n; i++) {
    const lane = i & (width - 1);
    const to = out + (((i - lane) * (depthOf(p) + 1) + lane) << 2);
    let square = 0;
    for (let j: usize = 0; j < p; j++) {
      const cell = whole(factor * load<f64>(rows + ((i * p + j) << 3)));
      square += cell * cell;
      store<i16>(to + ((((j >> 1) + 1) * width) << 2) + ((j & 1) << 1), <i16>cell);
    }
    store<i32>(to, square >> 1);
  }
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

function scoreGroup(depth: usize, panel: usize, group: usize): void {
  let low0 = v128.load32_splat(group);
  let low1 = v128.load32_splat(group, 4);
  let low2 = v128.load32_splat(group, 8);
  let low3 = v128.load32_splat(group, 12);
  let high0 = low0;
  let high1 = low1;
  let high2 = low2;
  let high3 = low3;
  const last = group + (depth << 4);
  do {
    panel += 32;
    group += 16;
    const low = v128.load(panel);
    const high = v128.load(panel, 16);
    let centre = v128.load32_splat(group);
    low0 = addProduct(low0, centre, low);
    high0 = addProduct(high0, centre, high);
    centre = v128.load32_splat(group, 4);
    low1 = addProduct(low1, centre, low);
    high1 = addProduct(high1, centre, high);
    centre = v128.load32_splat(group, 8);
    low2 = addProduct(low2, centre, low);
    high2 = addProduct(high2, centre, high);
    centre = v128.load32_splat(group, 12);
    low3 = addProduct(low3, centre, low);
    high3 = addProduct(high3, centre, high);
  } while (group < last);
  v128.store(SCORES, low0);
  v128.store(SCORES, high0, 16);
  v128.store(SCORES, low1, 32);
  v128.store(SCORES, high1, 48);
  v128.store(SCORES, low2, 64);
  v128.store(SCORES, high2, 80);
  v128.store(SCORES, low3, 96);
  v128.store(SCORES, high3, 112);
}

/** Takes the scores of the centres from `first` to `end` into BEST, for half of a panel. */
function keepBest(first: usize, end: usize, labels: v128, half: usize): void {
  let own = v128.load(BEST + half);
  let other = v128.load(BEST + half, 32);
  for (let c = first; c < end; c++) {
    const score = v128.load(SCORES + half + ((c - first) << 5));
    const isOwn = i32x4.eq(labels, i32x4.splat(<i32>c));
    own = v128.bitselect(score, own, isOwn);
    other = v128.bitselect(other, i32x4.min_s(other, score), isOwn);
  }
  v128.store(BEST + half, own);
  v128.store(BEST + half, other, 32);
}

function distancesOf(scores: v128, halfSquares: v128): v128 {
  const halves = f32x4.convert_i32x4_s(i32x4.max_s(i32x4.add(scores, halfSquares), i32x4.splat(0)));
  return f32x4.sqrt(f32x4.add(halves, halves));
}

/** Lower bounds on the margins of half of a panel, in steps of the grid. */
function provenMargins(panel: usize, half: usize, slack: f32): v128 {
  const halfSquares = v128.load(panel + half);
  const own = distancesOf(v128.load(BEST + half), halfSquares);
  const other = distancesOf(v128.load(BEST + half, 32), halfSquares);
  return f32x4.sub(f32x4.sub(other, own), f32x4.splat(slack));
}

function raisePair(margins: usize, bounds: v128, unit: f64): void {
  const proven = f64x2.mul(f64x2.promote_low_f32x4(bounds), f64x2.splat(unit));
  v128.store(margins, f64x2.pmax(v128.load(margins), proven));
}

/** Takes each row's loss off its margin, and tells whether a row of the panel has none left. */
function spendMargins(labels: usize, margins: usize, losses: usize): bool {
  let spent = 0;
  for (let i: usize = 0; i < 8; i++) {
    const loss = load<f64>(losses + (load<usize>(labels + (i << 2)) << 3));
    const margin = load<f64>(margins + (i << 3)) - loss;
    store<f64>(margins + (i << 3), margin);
    spent |= <i32>(margin <= 0);
  }
  return spent !== 0;
}

/**
 * Takes each centre's `losses` entry off the `margins` of its rows, in whole panels from row `first`
 * on. Where one is used up, it raises the margins of that panel as far as the grid can prove.
 * `slack` is what rounding can add to a margin there, and `unit` the data's length of one step.
 */
export function renewMargins(
  first: usize,
  end: usize,
  p: usize,
  k: usize,
  panels: usize,
  groups: usize,
  slack: f32,
  unit: f64,
  labels: usize,
  margins: usize,
  losses: usize,
): void {
  const depth = depthOf(p);
  for (let row = first; row < end; row += 8) {
    const own = labels + (row << 2);
    if (!spendMargins(own, margins + (row << 3), losses)) {
      continue;
    }
    const panel = panels + ((row * (depth + 1)) << 2);
    v128.store(BEST, i32x4.splat(i32.MAX_VALUE), 32);
    v128.store(BEST, i32x4.splat(i32.MAX_VALUE), 48);
    for (let c: usize = 0; c < k; c += 4) {
      scoreGroup(depth, panel, groups + ((c * (depth + 1)) << 2));
      keepBest(c, min(k, c + 4), v128.load(own), 0);
      keepBest(c, min(k, c + 4), v128.load(own, 16), 16);
    }
    for (let half: usize = 0; half < 32; half += 16) {
      const bounds = provenMargins(panel, half, slack);
      const to = margins + (row << 3) + 2 * half;
      raisePair(to, bounds, unit);
      raisePair(to + 16, v128.shuffle<f64>(bounds, bounds, 1, 0), unit);
    }
  }
}
