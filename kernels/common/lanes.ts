/** The sum of both numbers. */
export function laneSum(both: v128): f64 {
  return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
}
