// A booster's sparse features. An entry is a row and a key, which is its feature times 256 plus its
// bin. The entries of a feature lie together. `search` is the block that `bestCut` describes.

import { clearBins } from './boosting';
import { addPair } from './common/numbers';

function keyOf(entry: usize): u32 {
  return load<u32>(entry, 4);
}

function pairOf(entry: usize, pairs: usize): v128 {
  return v128.load(pairs + (load<usize>(entry) << 4));
}

/**
 * Whether no cut of a feature can beat the score, given the `sums` of its entries and their sum of
 * absolute gradients. One side of any cut holds only entries, which bounds the sums of both sides.
 */
function isHopeless(sums: v128, absolute: f64, search: usize): bool {
  const gradient = f64x2.extract_lane(sums, 0);
  const hessian = f64x2.extract_lane(sums, 1);
  const lambda = load<f64>(search, 16);
  const least = load<f64>(search, 32);
  const ownGradient = (absolute + abs(gradient)) / 2;
  const otherGradient = abs(load<f64>(search) - gradient / 2) + absolute / 2;
  const otherHessian = max(load<f64>(search, 8) - hessian, least);
  const own = (ownGradient * ownGradient) / (least + lambda);
  const other = (otherGradient * otherGradient) / (otherHessian + lambda);
  return (i32(hessian < least) | i32(own + other < load<f64>(search, 56))) !== 0;
}

/** Counts the entries before the first feature that is a candidate with hope, or not below `limit`. */
export function countHopeless(
  n: usize,
  entries: usize,
  limit: u32,
  pairs: usize,
  isCandidate: usize,
  search: usize,
): usize {
  const end = entries + (n << 3);
  let first = entries;
  while (first < end && keyOf(first) >> 8 < limit) {
    const lastKey = keyOf(first) | 0xff;
    let sums = f64x2.splat(0);
    let absolutes = f64x2.splat(0);
    let at = first;
    do {
      const pair = pairOf(at, pairs);
      sums = f64x2.add(sums, pair);
      absolutes = f64x2.add(absolutes, f64x2.abs(pair));
      at += 8;
    } while (at < end && keyOf(at) <= lastKey);
    const absolute = f64x2.extract_lane(absolutes, 0);
    if (
      load<u8>(isCandidate + (lastKey >> 8)) &&
      !inline.always(isHopeless(sums, absolute, search))
    ) {
      break;
    }
    first = at;
  }
  return (first - entries) >> 3;
}

/**
 * Writes the histogram of the first feature of `entries`, and counts its entries. What they leave
 * of the node's sums goes to `fillBin`. Missing values have a bin after the `nBins` others.
 */
export function sumFeature(
  n: usize,
  entries: usize,
  pairs: usize,
  search: usize,
  nBins: usize,
  fillBin: usize,
  histogram: usize,
): usize {
  clearBins(nBins + 1, histogram);
  const lastKey = keyOf(entries) | 0xff;
  let rest = v128.load(search);
  let at = entries;
  for (const end = entries + (n << 3); at < end && keyOf(at) <= lastKey; at += 8) {
    const pair = pairOf(at, pairs);
    addPair(histogram + ((keyOf(at) & 0xff) << 4), pair);
    rest = f64x2.sub(rest, pair);
  }
  v128.store(histogram + (fillBin << 4), rest);
  return (at - entries) >> 3;
}

/** Moves the entries whose row has a 1 in `sides` to the front, in order, and counts them. */
export function partitionEntries(n: usize, entries: usize, sides: usize, spare: usize): usize {
  let left = entries;
  let right = spare;
  for (let at = entries, end = entries + (n << 3); at < end; at += 8) {
    const entry = load<u64>(at);
    const step = (<usize>load<u8>(sides + <usize>entry)) << 3;
    store<u64>(left, entry);
    store<u64>(right, entry);
    left += step;
    right += 8 - step;
  }
  memory.copy(left, spare, right - spare);
  return (left - entries) >> 3;
}
