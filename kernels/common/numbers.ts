/** The sum of both numbers. */
export function laneSum(both: v128): f64 {
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
}

/** The nearest integer. Adding 1.5 · 2⁵² leaves it in the low bits, which is quicker than a conversion. */
export function whole(value: f64): i32 {
  return <i32>reinterpret<i64>(value + 6755399441055744.0);
}

/** Adds two numbers to the two at an address. */
export function addPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}
