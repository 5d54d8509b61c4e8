import { itemAt, sortNumbers } from './common/sort';
import { span } from './common/span';

/** Writes the positions of `values` in ascending order. `entries` and `order` are room for `n` numbers. */
export function orderNumbers(n: i32, values: usize, entries: usize, order: usize): void {
  sortNumbers(span<f64>(values), span<u64>(entries), span<u64>(order), n);
  for (let i = 0; i < n; i++) {
    span<i32>(order)[i] = itemAt(span<u64>(entries), i);
  }
}

/**
 * Writes each value's position among the `distinct` values, which ascend and always end with NaN,
 * and gives how many those are.
 */
export function rankNumbers(
  n: i32,
  values: usize,
  order: usize,
  ranks: usize,
  distinct: usize,
): i32 {
  let count = 0;
  let last: f64 = NaN;
  for (let i = 0; i < n; i++) {
    const position = span<i32>(order)[i];
    // Adding zero turns −0 into 0.
    const value = span<f64>(values)[position] + 0;
    span<f64>(distinct)[count] = value;
    count += i32(value !== last) & i32(value === value);
    span<i32>(ranks)[position] = count - i32(value === value);
    last = value;
  }
  span<f64>(distinct)[count] = NaN;
  return count + 1;
}
