import { laneSum } from './common/numbers';

const LONG_ROW: usize = 4096;

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Σ x·y. */
export function dot(n: usize, x: usize, y: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let at: usize = 0;
  for (; at < (n & ~7) << 3; at += 64) {
    s0 = addProduct(s0, v128.load(x + at), v128.load(y + at));
    s1 = addProduct(s1, v128.load(x + at, 16), v128.load(y + at, 16));
    s2 = addProduct(s2, v128.load(x + at, 32), v128.load(y + at, 32));
    s3 = addProduct(s3, v128.load(x + at, 48), v128.load(y + at, 48));
  }
  let sum = laneSum(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; at < n << 3; at += 8) {
    sum += load<f64>(x + at) * load<f64>(y + at);
  }
  return sum;
}

/** Σ w·x·y. */
export function weightedDot(n: usize, x: usize, y: usize, w: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let at: usize = 0;
  for (; at < (n & ~3) << 3; at += 32) {
    s0 = addProduct(s0, f64x2.mul(v128.load(w + at), v128.load(x + at)), v128.load(y + at));
    const next = f64x2.mul(v128.load(w + at, 16), v128.load(x + at, 16));
    s1 = addProduct(s1, next, v128.load(y + at, 16));
  }
  let sum = laneSum(f64x2.add(s0, s1));
  for (; at < n << 3; at += 8) {
    sum += load<f64>(w + at) * load<f64>(x + at) * load<f64>(y + at);
  }
  return sum;
}

/** y += alpha·x. */
export function axpy(n: usize, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  let at: usize = 0;
  for (; at < (n & ~3) << 3; at += 32) {
    v128.store(y + at, addProduct(v128.load(y + at), factor, v128.load(x + at)));
    v128.store(y + at, addProduct(v128.load(y + at, 16), factor, v128.load(x + at, 16)), 16);
  }
  for (; at < n << 3; at += 8) {
    store<f64>(y + at, load<f64>(y + at) + alpha * load<f64>(x + at));
  }
}

/** x *= alpha. */
export function scale(n: usize, alpha: f64, x: usize): void {
  const factor = f64x2.splat(alpha);
  let at: usize = 0;
  for (; at < (n & ~1) << 3; at += 16) {
    v128.store(x + at, f64x2.mul(factor, v128.load(x + at)));
  }
  if (n & 1) {
    store<f64>(x + at, alpha * load<f64>(x + at));
  }
}

/** y = the products of the four rows at `a` with x. One pass over x serves all four. */
function dotFourRows(columns: usize, a: usize, x: usize, y: usize): void {
  const stride = columns << 3;
  const paired = (columns & ~1) << 3;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let at: usize = 0; at < paired; at += 16) {
    const pair = v128.load(x + at);
    s0 = addProduct(s0, pair, v128.load(a + at));
    s1 = addProduct(s1, pair, v128.load(a + at + stride));
    s2 = addProduct(s2, pair, v128.load(a + at + 2 * stride));
    s3 = addProduct(s3, pair, v128.load(a + at + 3 * stride));
  }
  if (columns & 1) {
    const last = v128.load64_zero(x + paired);
    s0 = addProduct(s0, last, v128.load64_zero(a + paired));
    s1 = addProduct(s1, last, v128.load64_zero(a + paired + stride));
    s2 = addProduct(s2, last, v128.load64_zero(a + paired + 2 * stride));
    s3 = addProduct(s3, last, v128.load64_zero(a + paired + 3 * stride));
  }
  store<f64>(y, laneSum(s0));
  store<f64>(y, laneSum(s1), 8);
  store<f64>(y, laneSum(s2), 16);
  store<f64>(y, laneSum(s3), 24);
}

/** y = A x. */
export function multiplyVector(rows: usize, columns: usize, a: usize, x: usize, y: usize): void {
  let i: usize = 0;
  // Only long rows gain, and short ones round alike wherever they lie in A.
  for (; columns >= LONG_ROW && i + 4 <= rows; i += 4) {
    dotFourRows(columns, a + ((i * columns) << 3), x, y + (i << 3));
  }
  for (; i < rows; i++) {
    store<f64>(y + (i << 3), dot(columns, a + ((i * columns) << 3), x));
  }
}

/** y += the four rows at `a`, times the four numbers at `x`. One pass over y serves all four. */
function addFourRows(columns: usize, a: usize, x: usize, y: usize): void {
  const stride = columns << 3;
  const x0 = v128.load64_splat(x);
  const x1 = v128.load64_splat(x, 8);
  const x2 = v128.load64_splat(x, 16);
  const x3 = v128.load64_splat(x, 24);
  const paired = (columns & ~1) << 3;
  for (let at: usize = 0; at < paired; at += 16) {
    let sum = addProduct(v128.load(y + at), x0, v128.load(a + at));
    sum = addProduct(sum, x1, v128.load(a + at + stride));
    sum = addProduct(sum, x2, v128.load(a + at + 2 * stride));
    v128.store(y + at, addProduct(sum, x3, v128.load(a + at + 3 * stride)));
  }
  if (columns & 1) {
    let last = load<f64>(y + paired);
    for (let i: usize = 0; i < 4; i++) {
      last += load<f64>(x + (i << 3)) * load<f64>(a + paired + i * stride);
    }
    store<f64>(y + paired, last);
  }
}

/** y = Aᵀ x. */
export function multiplyTransposed(
  rows: usize,
  columns: usize,
  a: usize,
  x: usize,
  y: usize,
): void {
  memory.fill(y, 0, columns << 3);
  let i: usize = 0;
  for (; i + 4 <= rows; i += 4) {
    addFourRows(columns, a + ((i * columns) << 3), x + (i << 3), y);
  }
  for (; i < rows; i++) {
    axpy(columns, load<f64>(x + (i << 3)), a + ((i * columns) << 3), y);
  }
}

/** x += amount. */
export function addConstant(n: usize, amount: f64, x: usize): void {
  const pair = f64x2.splat(amount);
  let at: usize = 0;
  for (; at < (n & ~3) << 3; at += 32) {
    v128.store(x + at, f64x2.add(pair, v128.load(x + at)));
    v128.store(x + at, f64x2.add(pair, v128.load(x + at, 16)), 16);
  }
  for (; at < n << 3; at += 8) {
    store<f64>(x + at, amount + load<f64>(x + at));
  }
}

/** y[i] = x[places[i]], for 32-bit places. */
export function gather(n: usize, x: usize, places: usize, y: usize): void {
  for (let i: usize = 0; i < n; i++) {
    store<f64>(y + (i << 3), load<f64>(x + (load<usize>(places + (i << 2)) << 3)));
  }
}
