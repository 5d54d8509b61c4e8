// The innermost loop of a matrix product: a 4 × 4 tile of the result, which stays in registers.

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function addSquaredGap(sum: v128, a: v128, b: v128): v128 {
  const gap = f64x2.sub(a, b);
  return f64x2.add(sum, f64x2.mul(gap, gap));
}

/** Adds the first `width` of four numbers to a row of the result. */
function addRow(to: usize, width: usize, left: v128, right: v128): void {
  if (width === 1) {
    store<f64>(to, load<f64>(to) + f64x2.extract_lane(left, 0));
    return;
  }
  v128.store(to, f64x2.add(v128.load(to), left));
  if (width === 3) {
    store<f64>(to, load<f64>(to, 16) + f64x2.extract_lane(right, 0), 16);
  } else if (width > 3) {
    v128.store(to, f64x2.add(v128.load(to, 16), right), 16);
  }
}

function addPair(to: usize, pair: v128): void {
  v128.store(to, f64x2.add(v128.load(to), pair));
}

/** Adds the product of two panels, or their squared distances, to the first `height` rows and `width` columns at `c`. */
export function addTile(
  isDistance: bool,
  height: usize,
  width: usize,
  depth: usize,
  a: usize,
  b: usize,
  c: usize,
  cRow: usize,
): void {
  const end = b + (depth << 5);
  let c00 = f64x2.splat(0);
  let c01 = f64x2.splat(0);
  let c10 = f64x2.splat(0);
  let c11 = f64x2.splat(0);
  let c20 = f64x2.splat(0);
  let c21 = f64x2.splat(0);
  let c30 = f64x2.splat(0);
  let c31 = f64x2.splat(0);
  if (isDistance) {
    for (; b < end; b += 32) {
      const left = v128.load(b);
      const right = v128.load(b, 16);
      let x = v128.load64_splat(a);
      c00 = addSquaredGap(c00, x, left);
      c01 = addSquaredGap(c01, x, right);
      x = v128.load64_splat(a, 8);
      c10 = addSquaredGap(c10, x, left);
      c11 = addSquaredGap(c11, x, right);
      x = v128.load64_splat(a, 16);
      c20 = addSquaredGap(c20, x, left);
      c21 = addSquaredGap(c21, x, right);
      x = v128.load64_splat(a, 24);
      c30 = addSquaredGap(c30, x, left);
      c31 = addSquaredGap(c31, x, right);
      a += 32;
    }
  } else {
    // Two steps a turn halve the loop's own cost. Without the exit between them, V8 would do the
    // loads of both first, and run out of registers.
    const last = end - 32;
    for (; b < end; b += 64) {
      let left = v128.load(b);
      let right = v128.load(b, 16);
      let x = v128.load64_splat(a);
      c00 = addProduct(c00, x, left);
      c01 = addProduct(c01, x, right);
      x = v128.load64_splat(a, 8);
      c10 = addProduct(c10, x, left);
      c11 = addProduct(c11, x, right);
      x = v128.load64_splat(a, 16);
      c20 = addProduct(c20, x, left);
      c21 = addProduct(c21, x, right);
      x = v128.load64_splat(a, 24);
      c30 = addProduct(c30, x, left);
      c31 = addProduct(c31, x, right);
      if (b === last) {
        break;
      }
      left = v128.load(b, 32);
      right = v128.load(b, 48);
      x = v128.load64_splat(a, 32);
      c00 = addProduct(c00, x, left);
      c01 = addProduct(c01, x, right);
      x = v128.load64_splat(a, 40);
      c10 = addProduct(c10, x, left);
      c11 = addProduct(c11, x, right);
      x = v128.load64_splat(a, 48);
      c20 = addProduct(c20, x, left);
      c21 = addProduct(c21, x, right);
      x = v128.load64_splat(a, 56);
      c30 = addProduct(c30, x, left);
      c31 = addProduct(c31, x, right);
      a += 64;
    }
  }
  if (height >= 4 && width >= 4) {
    addPair(c, c00);
    addPair(c + 16, c01);
    addPair(c + cRow, c10);
    addPair(c + cRow + 16, c11);
    addPair(c + 2 * cRow, c20);
    addPair(c + 2 * cRow + 16, c21);
    addPair(c + 3 * cRow, c30);
    addPair(c + 3 * cRow + 16, c31);
    return;
  }
  addRow(c, width, c00, c01);
  if (height > 1) {
    addRow(c + cRow, width, c10, c11);
  }
  if (height > 2) {
    addRow(c + 2 * cRow, width, c20, c21);
  }
  if (height > 3) {
    addRow(c + 3 * cRow, width, c30, c31);
  }
}
