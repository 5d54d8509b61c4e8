// Stable sorts in linear time. An entry has an unsigned key in its high half and an item in its low.

import { copy, Span, span } from './span';

export type Entries = Span<u64>;

const FEW_BITS = 6;
const FEW = 1 << FEW_BITS;
const SOME = 320;
const MAX_DIGIT_BITS = 11;

const STARTS = memory.data(4 << MAX_DIGIT_BITS, 16);
const PACKED = memory.data(4 * FEW, 16);

export function entry(key: u32, item: i32): u64 {
  return ((<u64>key) << 32) | (<u64>(<u32>item));
}

export function keyAt(entries: Entries, i: i32): u32 {
  return load<u32>(entries.at(i), 4);
}

export function itemAt(entries: Entries, i: i32): i32 {
  return load<i32>(entries.at(i));
}

export function bitLength(value: u32): i32 {
  return 32 - clz(value);
}

/** An entry's place is the number of smaller ones. Counting those takes no branch to guess. */
function placeByCounting(from: Entries, to: Entries, n: i32, least: u32): void {
  const packed = span<i32>(PACKED);
  const places = span<i32>(STARTS);
  for (let i = 0; i < n; i++) {
    packed[i] = (((keyAt(from, i) - least) << FEW_BITS) | i) ^ i32.MIN_VALUE;
  }
  for (let i = 0; i < n; i += 8) {
    const first = v128.load(packed.at(i));
    const second = v128.load(packed.at(i), 16);
    let belowFirst = i32x4.splat(0);
    let belowSecond = i32x4.splat(0);
    for (let j = 0; j < n; j++) {
      const other = v128.load32_splat(packed.at(j));
      belowFirst = i32x4.sub(belowFirst, i32x4.gt_s(first, other));
      belowSecond = i32x4.sub(belowSecond, i32x4.gt_s(second, other));
    }
    v128.store(places.at(i), belowFirst);
    v128.store(places.at(i), belowSecond, 16);
  }
  for (let i = 0; i < n; i++) {
    to[places[i]] = from[i];
  }
}

function insert(entries: Entries, n: i32): void {
  for (let i = 1; i < n; i++) {
    const moved = entries[i];
    let to = i;
    while (to > 0 && keyAt(entries, to - 1) > <u32>(moved >> 32)) {
      entries[to] = entries[to - 1];
      to--;
    }
    entries[to] = moved;
  }
}

/** One pass of a radix sort. */
function distribute(from: Entries, to: Entries, n: i32, least: u32, shift: i32, bits: i32): void {
  const starts = span<i32>(STARTS);
  const mask = (1 << bits) - 1;
  for (let digit = 0; digit <= mask; digit += 4) {
    v128.store(starts.at(digit), i32x4.splat(0));
  }
  for (let i = 0; i < n; i++) {
    const digit = ((keyAt(from, i) - least) >> shift) & mask;
    starts[digit] = starts[digit] + 1;
  }
  let total = 0;
  for (let digit = 0; digit <= mask; digit++) {
    const count = starts[digit];
    starts[digit] = total;
    total += count;
  }
  for (let i = 0; i < n; i++) {
    const digit = ((keyAt(from, i) - least) >> shift) & mask;
    const place = starts[digit];
    starts[digit] = place + 1;
    to[place] = from[i];
  }
}

function sortByDigits(from: Entries, to: Entries, n: i32, least: u32, bits: i32): Entries {
  const nPasses = (bits + MAX_DIGIT_BITS - 1) / MAX_DIGIT_BITS;
  const digitBits = (bits + nPasses - 1) / nPasses;
  for (let shift = 0; shift < bits; shift += digitBits) {
    distribute(from, to, n, least, shift, digitBits);
    const sorted = to;
    to = from;
    from = sorted;
  }
  return from;
}

/** Sorts by keys from `least` to `most`. Gives `entries` or `spare`, whichever holds the result. */
export function sortEntries(
  entries: Entries,
  spare: Entries,
  n: i32,
  least: u32,
  most: u32,
): Entries {
  const bits = bitLength(most - least);
  if (bits === 0) {
    return entries;
  }
  if (n <= FEW && bits + FEW_BITS <= 32) {
    placeByCounting(entries, spare, n, least);
    return spare;
  }
  if (n > SOME) {
    return sortByDigits(entries, spare, n, least, bits);
  }
  // Ranks are spread evenly, so a bucket or two a key leaves very little out of order.
  const digitBits = min(bits, bitLength(n));
  distribute(entries, spare, n, least, bits - digitBits, digitBits);
  if (digitBits < bits) {
    insert(spare, n);
  }
  return spare;
}

/** Bits whose unsigned order is that of the numbers, with NaN last. */
function orderedBits(value: f64): u64 {
  const bits = reinterpret<i64>(value);
  return value === value ? bits ^ ((bits >> 63) | i64.MIN_VALUE) : u64.MAX_VALUE;
}

/** Sorts entries in place by the half of their items' values that begins at bit `shift`. */
function sortByHalf(values: Span<f64>, entries: Entries, spare: Entries, n: i32, shift: u64): void {
  let least = u32.MAX_VALUE;
  let most: u32 = 0;
  for (let i = 0; i < n; i++) {
    const item = itemAt(entries, i);
    const key = <u32>(orderedBits(values[item]) >> shift);
    entries[i] = entry(key, item);
    least = min(least, key);
    most = max(most, key);
  }
  if (least < most && sortEntries(entries, spare, n, least, most) === spare) {
    copy(spare, entries, n);
  }
}

/** Makes the items of `entries` the positions of `values`, from the least to the greatest. */
export function sortNumbers(values: Span<f64>, entries: Entries, spare: Entries, n: i32): void {
  for (let i = 0; i < n; i++) {
    entries[i] = i;
  }
  sortByHalf(values, entries, spare, n, 32);
  let start = 0;
  for (let end = 1; end <= n; end++) {
    if (end === n || keyAt(entries, end) !== keyAt(entries, start)) {
      if (end - start > 1) {
        sortByHalf(values, entries.from(start), spare, end - start, 0);
      }
      start = end;
    }
  }
}
