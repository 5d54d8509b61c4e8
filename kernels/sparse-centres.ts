// K-means on sparse rows. Centres lie side by side in a table with a line for each column of the
// data, so that a stored cell meets them all in one read. Its width is a multiple of 4.
import { span } from './common/span';

/** A squared distance that is a smaller share of the two squared lengths is only rounding. */
const LEAST_SHARE = 1e-14;
/** So many centres keep their sums in registers. */
const GROUP = 12;

function addProduct(sum: v128, value: v128, from: usize): v128 {
  return f64x2.add(sum, f64x2.mul(value, v128.load(from)));
}

/** Writes the products of one row with up to GROUP centres. */
function groupProducts(
  count: i32,
  indices: usize,
  values: usize,
  width: i32,
  centres: usize,
  left: i32,
  out: usize,
): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  for (let at = 0; at < count; at++) {
    const value = v128.load64_splat(span<f64>(values).at(at));
    const line = span<f64>(centres).at(span<i32>(indices)[at] * width);
    s0 = addProduct(s0, value, line);
    s1 = addProduct(s1, value, line + 16);
    if (left > 4) {
      s2 = addProduct(s2, value, line + 32);
      s3 = addProduct(s3, value, line + 48);
    }
    if (left > 8) {
      s4 = addProduct(s4, value, line + 64);
      s5 = addProduct(s5, value, line + 80);
    }
  }
  v128.store(out, s0);
  v128.store(out, s1, 16);
  if (left > 4) {
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
  }
  if (left > 8) {
    v128.store(out, s4, 64);
    v128.store(out, s5, 80);
  }
}

/**
 * The squared distances from a row of `count` cells to all centres. Each is its column of the table
 * times its factor. `squares` holds the squared lengths of the columns.
 */
export function sparseRowToCentres(
  count: i32,
  indices: usize,
  values: usize,
  square: f64,
  width: i32,
  centres: usize,
  factors: usize,
  squares: usize,
  out: usize,
): void {
  for (let c = 0; c < width; c += GROUP) {
    const at = (<usize>c) << 3;
    groupProducts(count, indices, values, width, centres + at, width - c, out + at);
  }
  for (let at: usize = 0; at < (<usize>width) << 3; at += 16) {
    const factor = v128.load(factors + at);
    const ofCentre = f64x2.mul(factor, f64x2.mul(factor, v128.load(squares + at)));
    const both = f64x2.add(f64x2.splat(square), ofCentre);
    const product = f64x2.mul(factor, v128.load(out + at));
    const distance = f64x2.sub(both, f64x2.add(product, product));
    const isRounding = f64x2.lt(distance, f64x2.mul(both, f64x2.splat(LEAST_SHARE)));
    v128.store(out + at, v128.andnot(distance, isRounding));
  }
}

/**
 * Adds a row of `count` cells, times `weight`, to the column of a table that begins at `to`. Gives
 * the rise in that column's squared length.
 */
export function addSparseRow(
  count: i32,
  indices: usize,
  values: usize,
  weight: f64,
  width: i32,
  to: usize,
): f64 {
  const cells = span<f64>(to);
  let rise: f64 = 0;
  for (let at = 0; at < count; at++) {
    const cell = span<i32>(indices)[at] * width;
    const old = cells[cell];
    const change = weight * span<f64>(values)[at];
    cells[cell] = old + change;
    rise += change * (2 * old + change);
  }
  return rise;
}

/**
 * Over `p` lines, sets each centre to its sum times its factor, unless that is 0. Adds its squared
 * length to `squares`, and its squared move to `moves`.
 */
export function scaleSumsToCentres(
  p: i32,
  width: i32,
  sums: usize,
  factors: usize,
  centres: usize,
  squares: usize,
  moves: usize,
): void {
  const bytes = (<usize>width) << 3;
  for (let at: usize = 0; at < bytes; at += 16) {
    const factor = v128.load(factors + at);
    const stays = f64x2.eq(factor, f64x2.splat(0));
    let square = v128.load(squares + at);
    let move = v128.load(moves + at);
    for (let cell = at; cell < <usize>p * bytes; cell += bytes) {
      const old = v128.load(centres + cell);
      const next = v128.bitselect(old, f64x2.mul(factor, v128.load(sums + cell)), stays);
      const step = f64x2.sub(next, old);
      v128.store(centres + cell, next);
      square = f64x2.add(square, f64x2.mul(next, next));
      move = f64x2.add(move, f64x2.mul(step, step));
    }
    v128.store(squares + at, square);
    v128.store(moves + at, move);
  }
}
