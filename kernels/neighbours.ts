// A screen for neighbour searches, on 16-bit coordinates that lie in twos. A panel is eight points side
// by side: a row of offsets, then a row for each two coordinates. A group is four queries side by side,
// with thresholds for offsets. A pair passes if its offset plus its closeness exceeds the threshold.

function addCloseness(sum: v128, a: v128, b: v128, isManhattan: bool): v128 {
  return isManhattan
    ? i32x4.add(sum, i32x4.dot_i16x8_s(i16x8.abs(i16x8.sub(a, b)), i16x8.splat(-1)))
    : i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

function passes(low: v128, high: v128, threshold: v128): i32 {
  const ofLow = i32x4.bitmask(i32x4.gt_s(low, threshold));
  return ofLow | (i32x4.bitmask(i32x4.gt_s(high, threshold)) << 4);
}

function anyPasses(low: v128, high: v128, threshold: v128): v128 {
  return i32x4.gt_s(i32x4.max_s(low, high), threshold);
}

/**
 * A bit for each pair of a panel and a group that passes: eight for each query. With an
 * address for `scores`, it writes their offsets plus closeness there instead.
 */
function screenPanel(
  isManhattan: bool,
  panel: usize,
  group: usize,
  groupEnd: usize,
  scores: usize,
): i32 {
  let c00 = v128.load(panel);
  let c01 = v128.load(panel, 16);
  let c10 = c00;
  let c11 = c01;
  let c20 = c00;
  let c21 = c01;
  let c30 = c00;
  let c31 = c01;
  let query = group + 16;
  do {
    panel += 32;
    const b0 = v128.load(panel);
    const b1 = v128.load(panel, 16);
    let x = v128.load32_splat(query);
    c00 = inline.always(addCloseness(c00, x, b0, isManhattan));
    c01 = inline.always(addCloseness(c01, x, b1, isManhattan));
    x = v128.load32_splat(query, 4);
    c10 = inline.always(addCloseness(c10, x, b0, isManhattan));
    c11 = inline.always(addCloseness(c11, x, b1, isManhattan));
    x = v128.load32_splat(query, 8);
    c20 = inline.always(addCloseness(c20, x, b0, isManhattan));
    c21 = inline.always(addCloseness(c21, x, b1, isManhattan));
    x = v128.load32_splat(query, 12);
    c30 = inline.always(addCloseness(c30, x, b0, isManhattan));
    c31 = inline.always(addCloseness(c31, x, b1, isManhattan));
    query += 16;
  } while (query < groupEnd);
  if (scores) {
    v128.store(scores, c00);
    v128.store(scores, c01, 16);
    v128.store(scores, c10, 32);
    v128.store(scores, c11, 48);
    v128.store(scores, c20, 64);
    v128.store(scores, c21, 80);
    v128.store(scores, c30, 96);
    v128.store(scores, c31, 112);
    return 0;
  }
  const t0 = v128.load32_splat(group);
  const t1 = v128.load32_splat(group, 4);
  const t2 = v128.load32_splat(group, 8);
  const t3 = v128.load32_splat(group, 12);
  const early = v128.or(anyPasses(c00, c01, t0), anyPasses(c10, c11, t1));
  const late = v128.or(anyPasses(c20, c21, t2), anyPasses(c30, c31, t3));
  if (!v128.any_true(v128.or(early, late))) {
    return 0;
  }
  const low = passes(c00, c01, t0) | (passes(c10, c11, t1) << 8);
  return low | (passes(c20, c21, t2) << 16) | (passes(c30, c31, t3) << 24);
}

/**
 * Gives the first panel from `first` and before `end` in which a pair passes, or else `end`. It
 * stores at `mask` which pairs do. `depth` counts the rows of coordinates. Closeness is the dot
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
  for (let panel = first; panel < end; panel++) {
    const at = panels + ((panel * (depth + 1)) << 5);
    const bits = isManhattan
      ? inline.always(screenPanel(true, at, group, groupEnd, 0))
      : inline.always(screenPanel(false, at, group, groupEnd, 0));
    if (bits) {
      store<i32>(mask, bits);
      return panel;
    }
  }
  return end;
}

/** Writes the offset plus closeness of each pair of a panel and a group: eight for each query. */
export function scorePanel(
  isManhattan: bool,
  depth: usize,
  panel: usize,
  group: usize,
  scores: usize,
): void {
  const groupEnd = group + ((depth + 1) << 4);
  if (isManhattan) {
    inline.always(screenPanel(true, panel, group, groupEnd, scores));
  } else {
    inline.always(screenPanel(false, panel, group, groupEnd, scores));
  }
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
