/** The first position below `length` that passes `test`, or `length`. All later ones must pass too. */
export function firstWhere(length: number, test: (position: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

/** The first of `n` places from `first` whose value is not below `value`, or else the last. */
export function placeOf(sorted: Float64Array, n: number, value: number, first = 0): number {
  let place = first;
  for (let size = n; size > 1; size -= size >> 1) {
    const half = size >> 1;
    place += half & (0 - +(sorted[place + half - 1] < value));
  }
  return place;
}
