import type { Random } from '../../support/random.js';

/** `size` different numbers below `n`, by Floyd's method, whose cost does not grow with `n`. */
export function randomSubset(random: Random, n: number, size: number): Int32Array {
  const chosen = new Set<number>();
  for (let top = n - size; top < n; top++) {
    const drawn = random.integer(top + 1);
    chosen.add(chosen.has(drawn) ? top : drawn);
  }
  return new Int32Array([...chosen]);
}

/** How many subsets of `size` there are among `n`. */
export function subsetCount(n: number, size: number): number {
  let count = 1;
  for (let k = 1; k <= size; k++) {
    count = (count * (n - size + k)) / k;
  }
  return count;
}

/** Every subset of `size` numbers below `n`. The array is reused. */
export function* allSubsets(n: number, size: number): Generator<Int32Array> {
  const subset = Int32Array.from({ length: size }, (_, k) => k);
  for (;;) {
    yield subset;
    const last = subset.findLastIndex((value, k) => value < n - size + k);
    if (last < 0) {
      return;
    }
    subset[last]++;
    for (let k = last + 1; k < size; k++) {
      subset[k] = subset[k - 1] + 1;
    }
  }
}
