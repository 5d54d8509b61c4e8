// The symmetric eigenproblem: reflections make the matrix tridiagonal, rotations make that diagonal,
// and both are then undone on unit vectors. The matrix must be scaled to entries of about 1.
import { laneSum } from './common/numbers';
import { axpy, dot, scale } from './vector';

/** A smaller sum of squares may have lost digits to underflow, and is negligible. */
const LEAST_SQUARE = 1e-280;

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function addTo(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) + amount);
}

/** Adds to y what four rows of an upper triangle and their mirror images give. The first has `length` entries, an even number. */
function addFourRows(length: usize, a: usize, stride: usize, x: usize, y: usize): void {
  const x0 = v128.load64_splat(x);
  const x1 = v128.load64_splat(x, 8);
  const x2 = v128.load64_splat(x, 16);
  const x3 = v128.load64_splat(x, 24);
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let at: usize = 32; at < length << 3; at += 16) {
    const pair = v128.load(x + at);
    const a0 = v128.load(a + at);
    const a1 = v128.load(a + at + stride);
    const a2 = v128.load(a + at + 2 * stride);
    const a3 = v128.load(a + at + 3 * stride);
    s0 = addProduct(s0, a0, pair);
    s1 = addProduct(s1, a1, pair);
    s2 = addProduct(s2, a2, pair);
    s3 = addProduct(s3, a3, pair);
    const half = addProduct(addProduct(v128.load(y + at), a0, x0), a1, x1);
    v128.store(y + at, addProduct(addProduct(half, a2, x2), a3, x3));
  }
  addTo(y, laneSum(s0));
  addTo(y + 8, laneSum(s1));
  addTo(y + 16, laneSum(s2));
  addTo(y + 24, laneSum(s3));
  for (let i: usize = 0; i < 4; i++) {
    addOneRow(4 - i, a + i * (stride + 8), x + (i << 3), y + (i << 3));
  }
}

function addOneRow(length: usize, a: usize, x: usize, y: usize): void {
  addTo(y, dot(length, a, x));
  axpy(length - 1, load<f64>(x), a + 8, y + 8);
}

/** y = A x, from the upper triangle of A, which is read once. */
function multiplySymmetric(n: usize, a: usize, stride: usize, x: usize, y: usize): void {
  memory.fill(y, 0, n << 3);
  let i: usize = 0;
  for (; i < (n & 3); i++) {
    addOneRow(n - i, a + i * (stride + 8), x + (i << 3), y + (i << 3));
  }
  for (; i < n; i += 4) {
    addFourRows(n - i, a + i * (stride + 8), stride, x + (i << 3), y + (i << 3));
  }
}

/** Turns x into the v for which (I − v vᵀ) x is zero but for its first entry, and gives that entry. */
export function makeReflection(length: usize, x: usize): f64 {
  const head = load<f64>(x);
  const rest = dot(length - 1, x + 8, x + 8);
  if (rest < LEAST_SQUARE) {
    memory.fill(x, 0, length << 3);
    return head;
  }
  const image = -copysign(sqrt(head * head + rest), head);
  store<f64>(x, head - image);
  scale(length, 1 / sqrt(image * (image - head)), x);
  return image;
}

/**
 * Replaces row k of the upper triangle of A, after the diagonal, by its reflection v, and gives the entry
 * beside the diagonal. The rest of A still lacks −v wᵀ − w vᵀ for each row from `first`, whose w are the rows of `pending`.
 */
export function reduceRow(n: usize, k: usize, first: usize, a: usize, pending: usize): f64 {
  const stride = n << 3;
  const row = a + k * (stride + 8);
  for (let i = first; i < k; i++) {
    const earlierV = a + i * stride + (k << 3);
    const earlierW = pending + (i - first) * stride + (k << 3);
    axpy(n - k, -load<f64>(earlierV), earlierW, row);
    axpy(n - k, -load<f64>(earlierW), earlierV, row);
  }
  const length = n - k - 1;
  if (length === 0) {
    return 0;
  }
  const v = row + 8;
  const w = pending + (k - first) * stride + ((k + 1) << 3);
  const beside = makeReflection(length, v);
  multiplySymmetric(length, v + stride, stride, v, w);
  for (let i = first; i < k; i++) {
    const earlierV = a + i * stride + ((k + 1) << 3);
    const earlierW = pending + (i - first) * stride + ((k + 1) << 3);
    axpy(length, -dot(length, earlierV, v), earlierW, w);
    axpy(length, -dot(length, earlierW, v), earlierV, w);
  }
  axpy(length, -dot(length, w, v) / 2, v, w);
  return beside;
}

/** The first place from `first` whose entry beside the diagonal is negligible. The last one must be 0. */
export function endOfBlock(first: usize, diagonal: usize, beside: usize): usize {
  let at = first << 3;
  while (
    abs(load<f64>(beside + at)) >
    f64.EPSILON * (abs(load<f64>(diagonal + at)) + abs(load<f64>(diagonal + at, 8)) + 1e-6)
  ) {
    at += 8;
  }
  return at >> 3;
}

/** One implicit QL step, with Wilkinson's shift, on `count` + 1 rows of a tridiagonal matrix. It notes each cosine and sine. */
export function rotateBlock(count: usize, diagonal: usize, beside: usize, rotations: usize): void {
  const top = load<f64>(diagonal);
  const ratio = (load<f64>(diagonal, 8) - top) / (2 * load<f64>(beside));
  const shift = top - load<f64>(beside) / (ratio + copysign(sqrt(ratio * ratio + 1), ratio));
  let kept = load<f64>(diagonal + (count << 3)) - shift;
  let cos: f64 = 1;
  let sin: f64 = 1;
  let moved: f64 = 0;
  for (let at = (count << 3) - 8; <isize>at >= 0; at -= 8) {
    const bulge = sin * load<f64>(beside + at);
    const shared = cos * load<f64>(beside + at);
    const square = bulge * bulge + kept * kept;
    const isRotated = square > LEAST_SQUARE;
    const length = isRotated ? sqrt(square) : kept;
    cos = isRotated ? kept / length : 1;
    sin = isRotated ? bulge / length : 0;
    const below = load<f64>(diagonal + at, 8) - moved;
    const mixed = (load<f64>(diagonal + at) - below) * sin + 2 * cos * shared;
    moved = sin * mixed;
    kept = cos * mixed - shared;
    store<f64>(beside + at, length, 8);
    store<f64>(diagonal + at, below + moved, 8);
    store<f64>(rotations + 2 * at, cos);
    store<f64>(rotations + 2 * at, sin, 8);
  }
  store<f64>(diagonal, top - moved);
  store<f64>(beside, kept);
  store<f64>(beside + (count << 3), 0);
}

/** Rotates a pair of vectors at one place and the next. `upper` is their entries at the first, and it gives those at the next. */
function rotatePair(at: usize, upper: v128, cos: v128, sin: v128): v128 {
  const lower = v128.load(at, 64);
  v128.store(at, addProduct(f64x2.mul(cos, upper), sin, lower));
  return f64x2.sub(f64x2.mul(cos, lower), f64x2.mul(sin, upper));
}

function undoRotations(count: usize, rotations: usize, strip: usize): void {
  let x0 = v128.load(strip);
  let x1 = v128.load(strip, 16);
  let x2 = v128.load(strip, 32);
  let x3 = v128.load(strip, 48);
  for (const end = strip + (count << 6); strip < end; strip += 64) {
    const cos = v128.load64_splat(rotations);
    const sin = v128.load64_splat(rotations, 8);
    x0 = rotatePair(strip, x0, cos, sin);
    x1 = rotatePair(strip + 16, x1, cos, sin);
    x2 = rotatePair(strip + 32, x2, cos, sin);
    x3 = rotatePair(strip + 48, x3, cos, sin);
    rotations += 16;
  }
  v128.store(strip, x0);
  v128.store(strip, x1, 16);
  v128.store(strip, x2, 32);
  v128.store(strip, x3, 48);
}

function undoReflection(length: usize, v: usize, strip: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const end = strip + (length << 6);
  for (let at = strip, from = v; at < end; at += 64, from += 8) {
    const entry = v128.load64_splat(from);
    s0 = addProduct(s0, entry, v128.load(at));
    s1 = addProduct(s1, entry, v128.load(at, 16));
    s2 = addProduct(s2, entry, v128.load(at, 32));
    s3 = addProduct(s3, entry, v128.load(at, 48));
  }
  for (let at = strip, from = v; at < end; at += 64, from += 8) {
    const entry = v128.load64_splat(from);
    v128.store(at, f64x2.sub(v128.load(at), f64x2.mul(entry, s0)));
    v128.store(at, f64x2.sub(v128.load(at, 16), f64x2.mul(entry, s1)), 16);
    v128.store(at, f64x2.sub(v128.load(at, 32), f64x2.mul(entry, s2)), 32);
    v128.store(at, f64x2.sub(v128.load(at, 48), f64x2.mul(entry, s3)), 48);
  }
}

/**
 * Undoes the first `nSteps` QL steps on eight interleaved vectors. A step is three integers: its first row,
 * its number of rotations, and the number of all earlier rotations.
 */
export function undoSteps(nSteps: usize, steps: usize, rotations: usize, strip: usize): void {
  for (let step = steps + 12 * nSteps; step > steps; step -= 12) {
    const own = rotations + (load<usize>(step - 4) << 4);
    undoRotations(load<usize>(step - 8), own, strip + (load<usize>(step - 12) << 6));
  }
}

/** Undoes on eight interleaved vectors the reflections that `reduceRow` left in A. */
export function undoReflections(n: usize, a: usize, strip: usize): void {
  for (let k = n - 1; k > 0; k--) {
    undoReflection(n - k, a + (((k - 1) * n + k) << 3), strip + (k << 6));
  }
}
