// exp(x) = 2^k · exp(r), with k the integer nearest to x / ln 2, and exp(r) from its Taylor series.

// ln 2 in two parts. The first has so few digits that its product with k is exact.
const LN2_HIGH: f64 = 0.693145751953125;
const LN2_LOW: f64 = 1.4286068203094173e-6;
// Adding this to a small whole number leaves its biased exponent in the lowest bits.
const EXPONENT_SHIFT: f64 = 6755399441055744.0 + 1023.0;
const SPARE = memory.data(16, 16);

function powerOfTwo(k: v128): v128 {
  return i64x2.shl(f64x2.add(k, f64x2.splat(EXPONENT_SHIFT)), 52);
}

function line(r: v128, constant: f64, slope: f64): v128 {
  return f64x2.add(f64x2.splat(constant), f64x2.mul(r, f64x2.splat(slope)));
}

function join(low: v128, power: v128, high: v128): v128 {
  return f64x2.add(low, f64x2.mul(power, high));
}

function expPairs(bytes: usize, from: usize, to: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = f64x2.pmin(f64x2.pmax(v128.load(from + at), f64x2.splat(-746)), f64x2.splat(710));
    const k = f64x2.nearest(f64x2.mul(x, f64x2.splat(Math.LOG2E)));
    const r = join(join(x, k, f64x2.splat(-LN2_HIGH)), k, f64x2.splat(-LN2_LOW));
    const r2 = f64x2.mul(r, r);
    const r4 = f64x2.mul(r2, r2);
    const low = join(line(r, 1.0 / 2, 1.0 / 6), r2, line(r, 1.0 / 24, 1.0 / 120));
    const middle = join(line(r, 1.0 / 720, 1.0 / 5040), r2, line(r, 1.0 / 40320, 1.0 / 362880));
    const top = line(r, 1.0 / 479001600, 1.0 / 6227020800.0);
    const high = join(line(r, 1.0 / 3628800, 1.0 / 39916800), r2, top);
    const series = f64x2.add(f64x2.splat(1), join(r, r2, join(low, r4, join(middle, r4, high))));
    // Two factors, as 2^k itself may lie outside the normal numbers.
    const half = f64x2.nearest(f64x2.mul(k, f64x2.splat(0.5)));
    const partial = f64x2.mul(series, powerOfTwo(half));
    v128.store(to + at, f64x2.mul(partial, powerOfTwo(f64x2.sub(k, half))));
  }
}

/** y = exp(x). They may be the same array. */
export function exp(n: usize, x: usize, y: usize): void {
  const paired = (n & ~1) << 3;
  expPairs(paired, x, y);
  if (n & 1) {
    v128.store(SPARE, v128.load64_splat(x + paired));
    expPairs(16, SPARE, SPARE);
    store<f64>(y + paired, load<f64>(SPARE));
  }
}

// log(2^k · m) = k ln 2 + 2 atanh((m − 1) / (m + 1)), with m between √½ and √2.
function logPairs(bytes: usize, from: usize, to: usize): void {
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = v128.load(from + at);
    const isNormal = v128.and(
      f64x2.ge(x, f64x2.splat(f64.MIN_NORMAL_VALUE)),
      f64x2.le(x, f64x2.splat(f64.MAX_VALUE)),
    );
    if (!i64x2.all_true(isNormal)) {
      store<f64>(to + at, Math.log(f64x2.extract_lane(x, 0)));
      store<f64>(to + at, Math.log(f64x2.extract_lane(x, 1)), 8);
      continue;
    }
    const exponent = i64x2.shr_s(i64x2.sub(x, f64x2.splat(Math.SQRT1_2)), 52);
    const m = i64x2.sub(x, i64x2.shl(exponent, 52));
    const shift = f64x2.splat(EXPONENT_SHIFT);
    const k = f64x2.sub(i64x2.add(shift, exponent), shift);
    const s = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
    const z = f64x2.mul(s, s);
    const z2 = f64x2.mul(z, z);
    const z4 = f64x2.mul(z2, z2);
    const low = join(line(z, 2.0 / 3, 2.0 / 5), z2, line(z, 2.0 / 7, 2.0 / 9));
    const middle = join(line(z, 2.0 / 11, 2.0 / 13), z2, line(z, 2.0 / 15, 2.0 / 17));
    const tail = join(low, z4, join(middle, z4, line(z, 2.0 / 19, 2.0 / 21)));
    const series = join(f64x2.add(s, s), f64x2.mul(s, z), tail);
    v128.store(to + at, join(join(series, k, f64x2.splat(LN2_LOW)), k, f64x2.splat(LN2_HIGH)));
  }
}

/** y = log(x). They may be the same array. */
export function log(n: usize, x: usize, y: usize): void {
  const paired = (n & ~1) << 3;
  logPairs(paired, x, y);
  if (n & 1) {
    v128.store(SPARE, v128.load64_splat(x + paired));
    logPairs(16, SPARE, SPARE);
    store<f64>(y + paired, load<f64>(SPARE));
  }
}
