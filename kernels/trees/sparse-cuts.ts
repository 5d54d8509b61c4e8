/*
 * Scores the cuts of a listed sparse column. The rows that have the fill are never visited: the side
 * that holds them is the node less the other side.
 */

import { Entries, entry, itemAt } from '../common/sort';
import { span } from '../common/span';
import { scanClasses, sumClasses, tryLefts } from './classes';
import { cells } from './columns';
import { scanMeans, sumPairs, trySums } from './means';
import { FILL, nListed, positions } from './sparse-columns';
import { Node, Plan, reserve } from './state';

/** The rows that a random cut parts from the fill. */
let parted = span<u64>(0);
/** For means.ts: the sums of the left side in hand. */
let left = f64x2(0, 0);

export function reserveSparseCuts(): void {
  parted = reserve<u64>(Plan.nEntries > 0 ? Plan.nRows : 0);
}

/** Puts the `n` rows of `entries` on the left, or all others. Gives how many rows that makes. */
function setLeft(entries: Entries, n: i32, takesOthers: bool): i32 {
  if (Plan.usesMeans) {
    left = sumPairs(entries, n, takesOthers);
  } else {
    sumClasses(entries, n, takesOthers);
  }
  return takesOthers ? Node.size - n : n;
}

function tryLeft(count: i32): bool {
  return Plan.usesMeans ? trySums(count, left) : tryLefts(count);
}

function scan(sorted: Entries, n: i32, nBefore: i32): i32 {
  return Plan.usesMeans ? scanMeans(sorted, n, nBefore, left) : scanClasses(sorted, n, nBefore);
}

/** As `scanMeans`, for the sorted list. Cuts are tried in the order of a dense column's. */
export function scanAroundFill(sorted: Entries): i32 {
  let fill = 0;
  while (itemAt(sorted, fill) !== FILL) {
    fill++;
  }
  let best = 0;
  if (fill > 0) {
    best = scan(sorted, fill, setLeft(sorted, 0, false));
    best = tryLeft(setLeft(sorted, fill, false)) ? fill : best;
  }
  const above = sorted.from(fill + 1);
  const nAbove = nListed - fill - 1;
  if (nAbove > 0) {
    const nBefore = setLeft(above, nAbove, true);
    best = tryLeft(nBefore) ? fill + 1 : best;
    const cut = scan(above, nAbove, nBefore);
    best = cut > 0 ? fill + 1 + cut : best;
  }
  return best;
}

function goesLeft(value: f64, threshold: f64, missingLeft: bool): bool {
  return isNaN(value) ? missingLeft : value <= threshold;
}

/** As `tryMeansAt`, for the listed numbers. */
export function tryListAt(threshold: f64, missingLeft: bool): bool {
  const values = span<f64>(cells);
  const isFillLeft = goesLeft(values[nListed - 1], threshold, missingLeft);
  let n = 0;
  for (let i = 0; i < nListed - 1; i++) {
    parted[n] = entry(0, positions[i]);
    n += i32(goesLeft(values[i], threshold, missingLeft) !== isFillLeft);
  }
  return tryLeft(setLeft(parted, n, isFillLeft));
}
