// The per-row steps of a mixture of normal distributions.
import { span } from './common/span';
import { addMatrixProduct } from './product';

/** So many rows are multiplied at a time, straight from the cache. */
const SCATTER_ROWS = 128;
/** A row with less of a component's weight changes no digit of its covariance. */
const LEAST_WEIGHT = 1e-27;

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function sumOfSquares(a: v128, b: v128, c: v128, d: v128): v128 {
  return addProduct(addProduct(addProduct(f64x2.mul(a, a), b, b), c, c), d, d);
}

/** Writes four rows less the centre side by side. Rows from `count` on repeat the last. */
function packDeviations(count: i32, p: i32, rows: usize, centre: usize, panel: usize): void {
  const cells = span<f64>(rows);
  const second = cells.from(min(1, count - 1) * p);
  const third = cells.from(min(2, count - 1) * p);
  const fourth = cells.from(min(3, count - 1) * p);
  for (let j = 0; j < p; j++) {
    const middle = v128.load64_splat(span<f64>(centre).at(j));
    const low = v128.load64_lane(second.at(j), v128.load64_zero(cells.at(j)), 1);
    const high = v128.load64_lane(fourth.at(j), v128.load64_zero(third.at(j)), 1);
    v128.store(span<v128>(panel).at(2 * j), f64x2.sub(low, middle));
    v128.store(span<v128>(panel).at(2 * j), f64x2.sub(high, middle), 16);
  }
}

/** Adds to the four numbers at `out` the squared products of a panel's rows with a band of factors. */
function addBandSquares(depth: i32, panel: usize, band: usize, out: usize): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  const end = panel + ((<usize>depth) << 5);
  do {
    const low = v128.load(panel);
    const high = v128.load(panel, 16);
    let factor = v128.load64_splat(band);
    low0 = addProduct(low0, factor, low);
    high0 = addProduct(high0, factor, high);
    factor = v128.load64_splat(band, 8);
    low1 = addProduct(low1, factor, low);
    high1 = addProduct(high1, factor, high);
    factor = v128.load64_splat(band, 16);
    low2 = addProduct(low2, factor, low);
    high2 = addProduct(high2, factor, high);
    factor = v128.load64_splat(band, 24);
    low3 = addProduct(low3, factor, low);
    high3 = addProduct(high3, factor, high);
    panel += 32;
    band += 32;
  } while (panel < end);
  v128.store(out, f64x2.add(v128.load(out), sumOfSquares(low0, low1, low2, low3)));
  v128.store(out, f64x2.add(v128.load(out, 16), sumOfSquares(high0, high1, high2, high3)), 16);
}

function addScaledSquares(p: i32, panel: usize, factors: usize, out: usize): void {
  let lows = v128.load(out);
  let highs = v128.load(out, 16);
  for (let j = 0; j < p; j++) {
    const factor = v128.load64_splat(span<f64>(factors).at(j));
    const low = f64x2.mul(factor, span<v128>(panel)[2 * j]);
    const high = f64x2.mul(factor, span<v128>(panel)[2 * j + 1]);
    lows = addProduct(lows, low, low);
    highs = addProduct(highs, high, high);
  }
  v128.store(out, lows);
  v128.store(out, highs, 16);
}

/**
 * Adds ‖W (row − centre)‖² to `out` for `n` rows, rounded up to a multiple of 4. W is diagonal, or
 * lower triangular in bands of four rows side by side, each `p` deep. `panel` has room for 4p numbers.
 */
export function addMahalanobisSquares(
  n: i32,
  p: i32,
  rows: usize,
  centre: usize,
  isDiagonal: bool,
  whitener: usize,
  panel: usize,
  out: usize,
): void {
  for (let i = 0; i < n; i += 4) {
    const to = span<f64>(out).at(i);
    packDeviations(n - i, p, span<f64>(rows).at(i * p), centre, panel);
    if (isDiagonal) {
      addScaledSquares(p, panel, whitener, to);
      continue;
    }
    for (let first = 0; first < p; first += 4) {
      addBandSquares(min(p, first + 4), panel, span<f64>(whitener).at(first * p), to);
    }
  }
}

/** Writes √weight · (row − centre) for each row whose weight counts, and counts them. */
function gatherDeviations(
  n: i32,
  p: i32,
  rows: usize,
  centre: usize,
  weights: usize,
  out: usize,
): i32 {
  const middle = span<f64>(centre);
  let count = 0;
  for (let i = 0; i < n; i++) {
    const weight = span<f64>(weights)[i];
    if (weight > LEAST_WEIGHT) {
      const from = span<f64>(rows).from(i * p);
      const to = span<f64>(out).from(count++ * p);
      const root = sqrt(weight);
      for (let j = 0; j + 1 < p; j += 2) {
        const gap = f64x2.sub(v128.load(from.at(j)), v128.load(middle.at(j)));
        v128.store(to.at(j), f64x2.mul(f64x2.splat(root), gap));
      }
      to[p - 1] = root * (from[p - 1] - middle[p - 1]);
    }
  }
  return count;
}

/** Adds the squares in each column of `n` rows to `out`. */
function addColumnSquares(n: i32, p: i32, rows: usize, out: usize): void {
  const totals = span<f64>(out);
  for (let i = 0; i < n; i++) {
    const row = span<f64>(rows).from(i * p);
    for (let j = 0; j < p; j++) {
      totals[j] = totals[j] + row[j] * row[j];
    }
  }
}

/**
 * Adds Σ weight · (row − centre)(row − centre)ᵀ to the upper triangle of `out`, or only the diagonal to
 * its one row. `block` has room for 128 rows, and `buffer` is one for products.
 */
export function addScatter(
  n: i32,
  p: i32,
  rows: usize,
  centre: usize,
  weights: usize,
  isDiagonal: bool,
  block: usize,
  buffer: usize,
  out: usize,
): void {
  for (let first = 0; first < n; first += SCATTER_ROWS) {
    const from = span<f64>(rows).at(first * p);
    const by = span<f64>(weights).at(first);
    const count = gatherDeviations(min(SCATTER_ROWS, n - first), p, from, centre, by, block);
    if (isDiagonal) {
      addColumnSquares(count, p, block, out);
    } else {
      addMatrixProduct(buffer, true, p, p, count, block, 1, p, block, p, 1, 1, 0, out, p);
    }
  }
}
