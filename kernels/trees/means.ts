/*
 * Scores by squared error, and by Gini impurity for two classes, which is twice the squared error of
 * the codes. With targets centred on the node's mean, a split gains S²·W / (Wleft·Wright), where S is
 * the weighted sum on the left. So one running sum is enough, and large means cost no precision.
 */

import { Entries, itemAt, keyAt } from '../common/sort';
import { span } from '../common/span';
import { cells } from './columns';
import {
  Best,
  isAllowed,
  Node,
  Plan,
  reserve,
  targetAt,
  TIE_SHARE,
  tryGain,
  weightAt,
} from './state';

/** By position: the weight, and the amount, which is the weight times the centred target. */
export let pairs = span<v128>(0);
/** What turns S² / (Wleft·Wright) into a gain. */
export let scale: f64 = 0;
/** How far a target lies from the node's mean at most. */
export let maxDeviation: f64 = 0;

/** The sums of some rows. */
@unmanaged
export class Sums {
  weight: f64;
  total: f64;
  count: f64;
  /** The sum of the amounts' absolute values. */
  spread: f64;

  /** The weight and the total. */
  @inline
  get pair(): v128 {
    return v128.load(changetype<usize>(this));
  }

  /** The count and the spread. */
  @inline
  get extent(): v128 {
    return v128.load(changetype<usize>(this), 16);
  }

  @inline
  put(pair: v128, extent: v128): void {
    v128.store(changetype<usize>(this), pair);
    v128.store(changetype<usize>(this), extent, 16);
  }

  @inline
  addRow(pair: v128): void {
    const extent = v128.or(v128.and(pair, i64x2(0, i64.MAX_VALUE)), f64x2(1, 0));
    this.put(f64x2.add(this.pair, pair), f64x2.add(this.extent, extent));
  }
}

export function reserveMeans(): void {
  pairs = reserve<v128>(Plan.nRows);
}

/** Fills `pairs`, and gives the weighted sum of squares. */
function centre(first: f64, meanOffset: f64): f64 {
  const samples = Node.samples;
  const size = Node.size;
  const to = pairs;
  let squares: f64 = 0;
  for (let i = 0; i < size; i++) {
    const deviation = targetAt(samples, i) - first - meanOffset;
    const amount = weightAt(samples, i) * deviation;
    to[i] = f64x2.replace_lane(samples[i], 1, amount);
    squares += amount * deviation;
  }
  return squares;
}

function setValues(first: f64, meanOffset: f64): void {
  if (Plan.nClasses === 0) {
    Node.values[0] = first + meanOffset;
  } else {
    Node.values[0] = 1 - first - meanOffset;
    Node.values[1] = first + meanOffset;
  }
}

/** Takes up the open node. */
export function openMeans(): void {
  const samples = Node.samples;
  const size = Node.size;
  const first = targetAt(samples, 0);
  let least = samples[0];
  let most = least;
  let weight: f64 = 0;
  let total: f64 = 0;
  for (let i = 0; i < size; i++) {
    weight += weightAt(samples, i);
    total += weightAt(samples, i) * (targetAt(samples, i) - first);
    least = f64x2.pmin(least, samples[i]);
    most = f64x2.pmax(most, samples[i]);
  }
  const meanOffset = total / weight;
  const lowest = f64x2.extract_lane(least, 1) - first;
  const highest = f64x2.extract_lane(most, 1) - first;
  Node.weight = weight;
  Node.isPure = lowest === highest;
  setValues(first, meanOffset);
  if (!Node.isPure) {
    const width = <f64>max(1, Plan.nClasses);
    scale = weight * width;
    maxDeviation = max(highest - meanOffset, meanOffset - lowest);
    Node.impurity = centre(first, meanOffset) * width;
  }
}

/** Whether a split with the sums `left` has an S² / (Wleft·Wright) above `bar`, with no division. */
export function exceeds(left: v128, weight: f64, bar: f64): bool {
  const leftWeight = f64x2.extract_lane(left, 0);
  const total = f64x2.extract_lane(left, 1);
  return total * total > bar * leftWeight * (weight - leftWeight);
}

/** S² / (Wleft·Wright) of a split with `count` rows on its left, or −∞ if it is not allowed. */
export function ratioOf(count: i32, left: v128): f64 {
  const leftWeight = f64x2.extract_lane(left, 0);
  const total = f64x2.extract_lane(left, 1);
  const product = leftWeight * (Node.weight - leftWeight);
  return isAllowed(count) && product > 0 ? (total * total) / product : -Infinity;
}

/** Whether a split with these sums on its left is the best so far. */
export function trySums(count: i32, left: v128): bool {
  const gain = inline.always(ratioOf(count, left)) * scale;
  return inline.always(tryGain(gain, f64x2.extract_lane(left, 0), TIE_SHARE * Node.impurity));
}

/**
 * Tries a cut wherever the keys of `n` sorted entries change, after `nBefore` rows whose sums are
 * `left`. If one is the best split so far, gives the number of entries before it, and otherwise 0.
 */
export function scanMeans(sorted: Entries, n: i32, nBefore: i32, left: v128): i32 {
  const byPosition = pairs;
  const weight = Node.weight;
  let bar = Best.bar / scale;
  let best = 0;
  for (let cut = 1; cut < n; cut++) {
    left = f64x2.add(left, byPosition[itemAt(sorted, cut - 1)]);
    if (
      inline.always(exceeds(left, weight, bar)) &&
      keyAt(sorted, cut) !== keyAt(sorted, cut - 1)
    ) {
      if (inline.always(trySums(nBefore + cut, left))) {
        bar = Best.bar / scale;
        best = cut;
      }
    }
  }
  return best;
}

/** The sums of the `n` rows of `entries`, or of all others. The node's amounts add up to 0. */
export function sumPairs(entries: Entries, n: i32, takesOthers: bool): v128 {
  let sums = f64x2.splat(0);
  for (let i = 0; i < n; i++) {
    sums = f64x2.add(sums, pairs[itemAt(entries, i)]);
  }
  return takesOthers ? f64x2.sub(f64x2(Node.weight, 0), sums) : sums;
}

/** All ones in the lanes whose values go left. */
export function leftMask(values: v128, threshold: v128, missingLeft: bool): v128 {
  return missingLeft ? v128.not(f64x2.gt(values, threshold)) : f64x2.le(values, threshold);
}

function tryMasked(threshold: v128, missingLeft: bool): bool {
  const values = span<f64>(cells);
  const byPosition = pairs;
  const size = Node.size;
  let even = f64x2.splat(0);
  let odd = even;
  let counts = even;
  for (let i = size & 1; i < size; i += 2) {
    const mask = inline.always(leftMask(v128.load(values.at(i)), threshold, missingLeft));
    const two = byPosition.at(i);
    even = f64x2.add(even, v128.and(v128.load(two), i32x4.shuffle(mask, mask, 0, 1, 0, 1)));
    odd = f64x2.add(odd, v128.and(v128.load(two, 16), i32x4.shuffle(mask, mask, 2, 3, 2, 3)));
    counts = i64x2.sub(counts, mask);
  }
  const ofFirst = inline.always(leftMask(v128.load64_splat(values.at(0)), threshold, missingLeft));
  const alone = v128.and(ofFirst, i32x4.splat(-(size & 1)));
  const inPairs = i32x4.extract_lane(counts, 0) + i32x4.extract_lane(counts, 2);
  const left = f64x2.add(f64x2.add(even, odd), v128.and(byPosition[0], alone));
  return inline.always(trySums(inPairs - i32x4.extract_lane(alone, 0), left));
}

/** Whether sending left the numbers in hand up to `threshold` is the best split so far. */
export function tryMeansAt(threshold: f64, missingLeft: bool): bool {
  return missingLeft
    ? inline.always(tryMasked(f64x2.splat(threshold), true))
    : inline.always(tryMasked(f64x2.splat(threshold), false));
}
