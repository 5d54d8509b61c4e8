// A float32 screen for neighbour searches. A panel is eight points side by side: a row of offsets,
// then a row for each coordinate. A group is four queries side by side: a row of thresholds, then a
// row for each coordinate. A pair passes if its offset plus its closeness reaches the threshold.

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function subtractGap(sum: v128, a: v128, b: v128): v128 {
  return f32x4.sub(sum, f32x4.abs(f32x4.sub(a, b)));
}

function passes(low: v128, high: v128, threshold: v128): i32 {
  return i32x4.bitmask(f32x4.ge(low, threshold)) | (i32x4.bitmask(f32x4.ge(high, threshold)) << 4);
}

function anyPasses(low: v128, high: v128, threshold: v128): v128 {
  return f32x4.ge(f32x4.pmax(low, high), threshold);
}

/**
 * Gives the first panel from `first` and before `end` in which a pair passes, or else `end`. It
 * stores at `mask` a bit for each pair that does: eight for each query. Closeness is the dot
 * product, or minus the Manhattan distance.
 */
export function screenPanels(
  isManhattan: i32,
  depth: usize,
  panels: usize,
  first: usize,
  end: usize,
  group: usize,
  mask: usize,
): usize {
  const groupEnd = group + ((depth + 1) << 4);
  let at = panels + ((first * (depth + 1)) << 5);
  for (let panel = first; panel < end; panel++) {
    let c00 = v128.load(at);
    let c01 = v128.load(at, 16);
    let c10 = c00;
    let c11 = c01;
    let c20 = c00;
    let c21 = c01;
    let c30 = c00;
    let c31 = c01;
    let query = group + 16;
    at += 32;
    if (isManhattan) {
      do {
        const b0 = v128.load(at);
        const b1 = v128.load(at, 16);
        let x = v128.load32_splat(query);
        c00 = subtractGap(c00, x, b0);
        c01 = subtractGap(c01, x, b1);
        x = v128.load32_splat(query, 4);
        c10 = subtractGap(c10, x, b0);
        c11 = subtractGap(c11, x, b1);
        x = v128.load32_splat(query, 8);
        c20 = subtractGap(c20, x, b0);
        c21 = subtractGap(c21, x, b1);
        x = v128.load32_splat(query, 12);
        c30 = subtractGap(c30, x, b0);
        c31 = subtractGap(c31, x, b1);
        at += 32;
        query += 16;
      } while (query < groupEnd);
    } else {
      do {
        const b0 = v128.load(at);
        const b1 = v128.load(at, 16);
        let x = v128.load32_splat(query);
        c00 = addProduct(c00, x, b0);
        c01 = addProduct(c01, x, b1);
        x = v128.load32_splat(query, 4);
        c10 = addProduct(c10, x, b0);
        c11 = addProduct(c11, x, b1);
        x = v128.load32_splat(query, 8);
        c20 = addProduct(c20, x, b0);
        c21 = addProduct(c21, x, b1);
        x = v128.load32_splat(query, 12);
        c30 = addProduct(c30, x, b0);
        c31 = addProduct(c31, x, b1);
        at += 32;
        query += 16;
      } while (query < groupEnd);
    }
    const t0 = v128.load32_splat(group);
    const t1 = v128.load32_splat(group, 4);
    const t2 = v128.load32_splat(group, 8);
    const t3 = v128.load32_splat(group, 12);
    const early = v128.or(anyPasses(c00, c01, t0), anyPasses(c10, c11, t1));
    const late = v128.or(anyPasses(c20, c21, t2), anyPasses(c30, c31, t3));
    if (v128.any_true(v128.or(early, late))) {
      const low = passes(c00, c01, t0) | (passes(c10, c11, t1) << 8);
      store<i32>(mask, low | (passes(c20, c21, t2) << 16) | (passes(c30, c31, t3) << 24));
      return panel;
    }
  }
  return end;
}

/** out[i] = ‖row i of A − x‖², in float64. */
export function squaredDistancesTo(
  rows: usize,
  columns: usize,
  a: usize,
  x: usize,
  out: usize,
): void {
  const bytes = columns << 3;
  const whole = (columns & ~3) << 3;
  for (const end = out + (rows << 3); out < end; out += 8) {
    let even = f64x2.splat(0);
    let odd = even;
    let at: usize = 0;
    for (; at < whole; at += 32) {
      const low = f64x2.sub(v128.load(a + at), v128.load(x + at));
      const high = f64x2.sub(v128.load(a + at, 16), v128.load(x + at, 16));
      even = f64x2.add(even, f64x2.mul(low, low));
      odd = f64x2.add(odd, f64x2.mul(high, high));
    }
    const both = f64x2.add(even, odd);
    let sum = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
    for (; at < bytes; at += 8) {
      const gap = load<f64>(a + at) - load<f64>(x + at);
      sum += gap * gap;
    }
    store<f64>(out, sum);
    a += bytes;
  }
}
