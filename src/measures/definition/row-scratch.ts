/** A longer array is not worth keeping. */
const MAX_KEPT = 2 ** 16;

let kept = new Float64Array();

/**
 * Room for a value of each row, until the next call. A holdout is measured at every step of
 * training, where a new array each time would cost more than the measure.
 */
export function rowScratch(nRows: number): Float64Array {
  if (nRows > MAX_KEPT) {
    return new Float64Array(nRows);
  }
  if (kept.length !== nRows) {
    kept = new Float64Array(nRows);
  }
  return kept;
}

/** `values`, or a copy of them if they lie in the scratch. */
export function lasting(values: Float64Array): Float64Array {
  return values === kept ? values.slice() : values;
}
