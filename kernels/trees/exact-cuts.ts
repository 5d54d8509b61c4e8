/*
 * Finds the best cut of a feature exactly, by sorting the node's rows and trying every cut. The keys
 * are ranks, so the sort is linear, and no order has to be kept for features not drawn.
 */

import { Entries, entry, keyAt, sortEntries } from '../common/sort';
import { copy, Span, span } from '../common/span';
import { searchBuckets, suitsBuckets } from './buckets';
import { scanClasses, sumClasses } from './classes';
import { bestCells, cells, featureAt, Range } from './columns';
import { scanMeans } from './means';
import { nListed, positions } from './sparse-columns';
import { scanAroundFill } from './sparse-cuts';
import { Best, Missing, Node, Plan, reserve } from './state';

let entries = span<u64>(0);
let spare = span<u64>(0);

export function reserveExactCuts(): void {
  entries = reserve<u64>(Plan.nRows + 1);
  spare = reserve<u64>(Plan.nRows);
}

function cellCount(): i32 {
  return nListed > 0 ? nListed : Node.size;
}

/** The node's rows by their keys, of which none counts for more than `most`. */
function sortRows(most: i32): Entries {
  const keys = span<i32>(cells);
  const to = entries;
  const size = cellCount();
  if (nListed > 0) {
    for (let i = 0; i < size; i++) {
      to[i] = entry(min(keys[i], most), positions[i]);
    }
  } else {
    for (let i = 0; i < size; i++) {
      to[i] = entry(min(keys[i], most), i);
    }
  }
  return sortEntries(to, spare, size, Range.leastKey, most);
}

function scanAll(sorted: Entries): i32 {
  if (Plan.usesMeans) {
    return scanMeans(sorted, Node.size, 0, f64x2.splat(0));
  }
  sumClasses(sorted, 0, false);
  return scanClasses(sorted, Node.size, 0);
}

function tryCuts(sorted: Entries): bool {
  const cut = nListed > 0 ? scanAroundFill(sorted) : scanAll(sorted);
  if (cut > 0) {
    Best.below = keyAt(sorted, cut - 1);
    Best.above = keyAt(sorted, cut);
  }
  return cut > 0;
}

/** As `tryCuts`, where missing values have the key `standIn`, and go to `side` of other cuts. */
function tryCutsWithMissing(sorted: Entries, standIn: i32, side: Missing): bool {
  if (!tryCuts(sorted)) {
    return false;
  }
  Best.missing = side;
  if (Best.below === standIn || Best.above === standIn) {
    Best.below = standIn - 1;
    Best.above = Range.mostKey;
    Best.missing = Missing.Right;
  }
  return true;
}

/** Missing values are tried after all others, which includes a cut just before them, and first. */
function tryWithMissing(): bool {
  const keys = span<i32>(cells);
  const size = cellCount();
  let nPresent = 0;
  // A key next to the others keeps the range of the sort narrow.
  let standIn = 0;
  for (let i = 0; i < size; i++) {
    const isPresent = i32(keys[i] !== Range.mostKey);
    nPresent += isPresent;
    standIn = max(standIn, isPresent * (keys[i] + 1));
  }
  const sorted = sortRows(standIn);
  const foundRight = tryCutsWithMissing(sorted, standIn, Missing.Right);
  const rotated = sorted === entries ? spare : entries;
  copy(sorted.from(nPresent), rotated, size - nPresent);
  copy(sorted, rotated.from(size - nPresent), nPresent);
  return tryCutsWithMissing(rotated, standIn, Missing.Left) || foundRight;
}

/** Whether a cut of the keys in hand, which vary, is the best split so far. */
export function tryExactCuts(feature: i32): bool {
  if (Range.mostKey === featureAt(feature).missingKey) {
    return tryWithMissing();
  }
  const found =
    Plan.usesMeans && nListed === 0 && suitsBuckets()
      ? searchBuckets(entries, spare)
      : tryCuts(sortRows(Range.mostKey));
  if (found) {
    Best.missing = Missing.Unseen;
  }
  return found;
}

/** Marks the positions that the best split, an exact cut, sends left. */
export function markExactCut(goesLeft: Span<i32>): void {
  const keys = span<i32>(bestCells);
  const size = Node.size;
  const above = i32x4.splat(Best.below + 1);
  const missingKey = featureAt(Best.feature).missingKey;
  const alsoLeft = i32x4.splat(Best.missing === Missing.Left ? missingKey : -1);
  for (let i = 0; i < size; i += 4) {
    const four = v128.load(keys.at(i));
    const mask = v128.or(i32x4.gt_s(above, four), i32x4.eq(four, alsoLeft));
    v128.store(goesLeft.at(i), i32x4.shr_u(mask, 31));
  }
}
