// The scans of sequential minimal optimisation. They take variables in pairs, so an odd number of
// them must be followed by one that can neither rise nor fall. Of equals they choose the first.

/**
 * Takes amount · (risen − fallen) off the slopes. Writes to `extremes` the greatest slope of a
 * variable that can rise and the least of one that can fall, and gives the former variable, or −1.
 */
export function shiftSlopes(
  n: usize,
  amount: f64,
  risen: usize,
  fallen: usize,
  values: usize,
  lower: usize,
  upper: usize,
  slopes: usize,
  extremes: usize,
): i32 {
  const factor = f64x2.splat(amount);
  let highest = f64x2.splat(-Infinity);
  let lowest = f64x2.splat(Infinity);
  let riser = -1;
  for (let at: usize = 0; at < n << 3; at += 16) {
    const change = f64x2.mul(factor, f64x2.sub(v128.load(risen + at), v128.load(fallen + at)));
    const slope = f64x2.sub(v128.load(slopes + at), change);
    v128.store(slopes + at, slope);
    const value = v128.load(values + at);
    const isHigher = v128.and(f64x2.gt(slope, highest), f64x2.lt(value, v128.load(upper + at)));
    const isLower = v128.and(f64x2.lt(slope, lowest), f64x2.gt(value, v128.load(lower + at)));
    if (v128.any_true(v128.or(isHigher, isLower))) {
      const high = v128.bitselect(slope, highest, isHigher);
      const low = v128.bitselect(slope, lowest, isLower);
      riser = v128.any_true(isHigher) ? placeOfGreater(high, at) : riser;
      highest = f64x2.pmax(high, swapped(high));
      lowest = f64x2.pmin(low, swapped(low));
    }
  }
  store<f64>(extremes, f64x2.extract_lane(highest, 0));
  store<f64>(extremes, f64x2.extract_lane(lowest, 0), 8);
  return riser;
}

/** The variable whose fall gains most to second order, with the rise of `i`, whose row is given. */
export function bestPartner(
  n: usize,
  i: usize,
  leastCurvature: f64,
  row: usize,
  diagonal: usize,
  values: usize,
  lower: usize,
  slopes: usize,
): i32 {
  const slope = v128.load64_splat(slopes + (i << 3));
  const own = v128.load64_splat(diagonal + (i << 3));
  const least = f64x2.splat(leastCurvature);
  const zero = f64x2.splat(0);
  let bestGain = f64x2.splat(-1);
  let best = 0;
  for (let at: usize = 0; at < n << 3; at += 16) {
    const gap = f64x2.sub(slope, v128.load(slopes + at));
    const shared = v128.load(row + at);
    const bend = f64x2.sub(f64x2.add(own, v128.load(diagonal + at)), f64x2.add(shared, shared));
    const gain = f64x2.div(f64x2.mul(gap, gap), v128.bitselect(bend, least, f64x2.gt(bend, zero)));
    const canFall = f64x2.gt(v128.load(values + at), v128.load(lower + at));
    const isBetter = v128.and(f64x2.gt(gain, bestGain), v128.and(f64x2.gt(gap, zero), canFall));
    if (v128.any_true(isBetter)) {
      const gains = v128.bitselect(gain, bestGain, isBetter);
      best = placeOfGreater(gains, at);
      bestGain = f64x2.pmax(gains, swapped(gains));
    }
  }
  return best;
}

function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

/** The index of the greater of a pair that lies `at` bytes into its array. */
function placeOfGreater(pair: v128, at: usize): i32 {
  return <i32>(at >> 3) + <i32>(f64x2.extract_lane(pair, 1) > f64x2.extract_lane(pair, 0));
}
