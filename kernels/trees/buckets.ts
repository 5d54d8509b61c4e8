/*
 * Finds the same cut as a full sort, while sorting few rows. One pass sums the rows into buckets of
 * neighbouring keys. The sums give the gain of a cut between buckets, and a bound on that of any cut
 * within one. Only the buckets whose bound reaches the best known gain are sorted and scanned.
 */

import { whole } from '../common/numbers';
import { bitLength, Entries, entry, keyAt, sortEntries } from '../common/sort';
import { span } from '../common/span';
import { cells, Range } from './columns';
import { exceeds, maxDeviation, pairs, ratioOf, scale, scanMeans, Sums, trySums } from './means';
import { Best, Node, reserve } from './state';

/** Below this many rows, sorting them all is quicker, unless they have only a few keys. */
const MIN_ROWS = 48;
const MAX_BUCKETS = 1024;
/** A bucket is dropped only if it falls short by more than rounding or a tie could explain. */
const SAFETY: f64 = 1 - 1e-6;

/** Bucket after bucket, led by zeros: first each one's own sums, then the sums up to its end. */
let sums: usize = 0;
let isKept = span<u8>(0);

export function reserveBuckets(): void {
  sums = reserve<v128>(2 * (MAX_BUCKETS + 1)).at(2);
  isKept = reserve<u8>(MAX_BUCKETS + 1);
}

function bucketAt(first: usize, bucket: i32): Sums {
  return changetype<Sums>(first + (bucket << 5));
}

export function prepareBuckets(): void {
  bucketAt(sums, -1).put(f64x2.splat(0), f64x2.splat(0));
}

/** Whether the keys in hand are few enough for a bucket each. */
function hasFewKeys(): bool {
  return Range.mostKey - Range.leastKey < min(Node.size, MAX_BUCKETS);
}

/** Whether it is the quicker way for the keys in hand. */
export function suitsBuckets(): bool {
  return Node.size >= MIN_ROWS || hasFewKeys();
}

function fill(nBuckets: i32, shift: i32): void {
  const keys = span<i32>(cells);
  const byPosition = pairs;
  const first = sums;
  const least = Range.leastKey;
  const size = Node.size;
  for (let bucket = 0; bucket < nBuckets; bucket++) {
    bucketAt(first, bucket).put(f64x2.splat(0), f64x2.splat(0));
  }
  for (let i = 0; i < size; i++) {
    bucketAt(first, (keys[i] - least) >> shift).addRow(byPosition[i]);
  }
}

/** With one key a bucket, the cuts between buckets are all the cuts there are. */
function scanBuckets(nBuckets: i32): bool {
  const first = sums;
  const weight = Node.weight;
  let bar = Best.bar / scale;
  let left = f64x2.splat(0);
  let count: f64 = 0;
  let best = -1;
  for (let bucket = 0; bucket < nBuckets - 1; bucket++) {
    left = f64x2.add(left, bucketAt(first, bucket).pair);
    count += bucketAt(first, bucket).count;
    if (inline.always(exceeds(left, weight, bar)) && inline.always(trySums(whole(count), left))) {
      bar = Best.bar / scale;
      best = bucket;
    }
  }
  if (best < 0) {
    return false;
  }
  Best.below = Range.leastKey + best;
  do {
    best++;
  } while (bucketAt(first, best).count === 0);
  Best.above = Range.leastKey + best;
  return true;
}

/** Makes the sums cumulative, but for the spread. Gives the best ratio known, with their cuts. */
function accumulate(nBuckets: i32): f64 {
  const first = sums;
  const weight = Node.weight;
  let known = max(0, Best.bar / scale);
  let left = f64x2.splat(0);
  let count: f64 = 0;
  for (let bucket = 0; bucket < nBuckets; bucket++) {
    const own = bucketAt(first, bucket);
    left = f64x2.add(left, own.pair);
    count += own.count;
    v128.store(changetype<usize>(own), left);
    own.count = count;
    if (inline.always(exceeds(left, weight, known))) {
      known = max(known, inline.always(ratioOf(whole(count), left)));
    }
  }
  return known;
}

/**
 * Within a bucket, the running total stays within half the spread of the mean of its two ends, and
 * the product of the sides' weights is least at an end. That product nears 0 in the outer buckets,
 * but a total is also at most `maxDeviation` times the weight of either side. The bounds cover both
 * ends, so a good cut between two buckets keeps both.
 */
function canReach(from: Sums, to: Sums, weight: f64, floor: f64): bool {
  const reach = 0.5 * (abs(from.total + to.total) + to.spread);
  const atStart = from.weight * (weight - from.weight);
  const atEnd = to.weight * (weight - to.weight);
  if (reach * reach < floor * atStart && reach * reach < floor * atEnd) {
    return false;
  }
  return reach * maxDeviation >= floor * max(from.weight, weight - to.weight);
}

/** Marks the buckets that may hold a cut with a ratio of `floor`, and gives whether any does. */
function keepPromising(nBuckets: i32, floor: f64): bool {
  const first = sums;
  const weight = Node.weight;
  let keepsAny = false;
  for (let bucket = 0; bucket < nBuckets; bucket++) {
    isKept[bucket] = 0;
    if (canReach(bucketAt(first, bucket - 1), bucketAt(first, bucket), weight, floor)) {
      isKept[bucket] = 1;
      keepsAny = true;
    }
  }
  isKept[nBuckets] = 0;
  return keepsAny;
}

/** Lists the rows of kept buckets, and gives their number. */
function listKept(entries: Entries, shift: i32): i32 {
  const keys = span<i32>(cells);
  const kept = isKept;
  const least = Range.leastKey;
  const size = Node.size;
  let n = 0;
  for (let i = 0; i < size; i++) {
    const key = keys[i];
    entries[n] = entry(key, i);
    n += kept[(key - least) >> shift];
  }
  return n;
}

/** Scans each run of kept buckets, starting from the sums of all rows before it. */
function scanKept(sorted: Entries, nBuckets: i32): bool {
  let found = false;
  for (let bucket = 0; bucket < nBuckets; bucket++) {
    if (!isKept[bucket]) {
      continue;
    }
    const before = bucketAt(sums, bucket - 1);
    while (isKept[bucket + 1]) {
      bucket++;
    }
    const n = whole(bucketAt(sums, bucket).count - before.count);
    const cut = scanMeans(sorted, n, whole(before.count), before.pair);
    if (cut > 0) {
      Best.below = keyAt(sorted, cut - 1);
      Best.above = keyAt(sorted, cut);
      found = true;
    }
    sorted = sorted.from(n);
  }
  return found;
}

/** Whether a cut of the keys in hand is the best split so far. If so, records the ranks beside it. */
export function searchBuckets(entries: Entries, spare: Entries): bool {
  const range = Range.mostKey - Range.leastKey;
  const wanted = min(<i32>(4 * sqrt(<f64>Node.size)), MAX_BUCKETS);
  const shift = hasFewKeys() ? 0 : bitLength(range / wanted);
  const nBuckets = (range >> shift) + 1;
  fill(nBuckets, shift);
  if (shift === 0) {
    return scanBuckets(nBuckets);
  }
  if (!keepPromising(nBuckets, accumulate(nBuckets) * SAFETY)) {
    return false;
  }
  const n = listKept(entries, shift);
  return scanKept(sortEntries(entries, spare, n, Range.leastKey, Range.mostKey), nBuckets);
}
