// A panel holds four rows or columns of a matrix, interleaved, so that a product reads it in order.

/** The four lie side by side in the matrix already. */
function copyPanel(to: usize, depth: usize, from: usize, step: usize): void {
  for (const end = to + (depth << 5); to < end; to += 32) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    from += step;
  }
}

/** Each of the four is contiguous, so two steps at a time are transposed in registers. */
function interleavePanel(to: usize, depth: usize, from: usize, gap: usize): void {
  for (const end = to + (depth << 5); to < end; to += 64) {
    const first = v128.load(from);
    const second = v128.load(from + gap);
    const third = v128.load(from + 2 * gap);
    const fourth = v128.load(from + 3 * gap);
    v128.store(to, v128.shuffle<f64>(first, second, 0, 2));
    v128.store(to, v128.shuffle<f64>(third, fourth, 0, 2), 16);
    v128.store(to, v128.shuffle<f64>(first, second, 1, 3), 32);
    v128.store(to, v128.shuffle<f64>(third, fourth, 1, 3), 48);
    from += 16;
  }
}

function gatherPanel(
  to: usize,
  depth: usize,
  count: usize,
  from: usize,
  step: usize,
  gap: usize,
): void {
  for (const end = to + (depth << 5); to < end; to += 32) {
    store<f64>(to, load<f64>(from));
    store<f64>(to, count > 1 ? load<f64>(from + gap) : 0, 8);
    store<f64>(to, count > 2 ? load<f64>(from + 2 * gap) : 0, 16);
    store<f64>(to, count > 3 ? load<f64>(from + 3 * gap) : 0, 24);
    from += step;
  }
}

/** Packs up to four of `count` vectors, `gap` bytes apart, whose entries are `step` bytes apart. The rest are zeros. */
export function packPanel(
  to: usize,
  depth: usize,
  count: usize,
  from: usize,
  step: usize,
  gap: usize,
): void {
  if (count >= 4 && gap === 8) {
    copyPanel(to, depth, from, step);
    return;
  }
  const paired: usize = count >= 4 && step === 8 ? depth & ~1 : 0;
  interleavePanel(to, paired, from, gap);
  gatherPanel(to + (paired << 5), depth - paired, count, from + paired * step, step, gap);
}

/** Multiplies each step of a panel by alpha and by its weight. `weights` is 0 for none. */
export function scalePanel(panel: usize, depth: usize, alpha: f64, weights: usize): void {
  for (let p: usize = 0; p < depth; p++) {
    const factor = f64x2.splat(weights ? alpha * load<f64>(weights + (p << 3)) : alpha);
    v128.store(panel, f64x2.mul(factor, v128.load(panel)));
    v128.store(panel, f64x2.mul(factor, v128.load(panel, 16)), 16);
    panel += 32;
  }
}
