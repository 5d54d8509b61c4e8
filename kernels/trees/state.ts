// What the parts of the grower share. An instance of the kernels serves one training set at a time.

import { Span, span } from '../common/span';

/** The gain of no split. Real gains are never negative, so a split that gains nothing beats it. */
export const NO_GAIN: f64 = -1;
/** Gains closer than this share of a node's impurity are a tie, so rounding never picks the split. */
export const TIE_SHARE: f64 = 1e-12;

/** Where missing values go. */
export const enum Missing {
  Right,
  Left,
  /** The node has none, so they follow the heavier child. */
  Unseen,
}

/** The shape of the training set, and the options. */
export class Plan {
  static nRows: i32 = 0;
  static nFeatures: i32 = 0;
  /** The entries of all sparse columns. 0 for a dense table. */
  static nEntries: i32 = 0;
  /** 0 for regression. */
  static nClasses: i32 = 0;
  /** The most keys that a column of levels has, that of missing values included. */
  static maxGroups: i32 = 0;
  static cutsAtRandom: bool = false;
  static usesEntropy: bool = false;
  /** Whether means.ts scores the splits, rather than classes.ts. */
  static usesMeans: bool = false;
  static maxFeatures: i32 = 0;
  static maxDepth: i32 = 0;
  static minSamplesLeaf: i32 = 0;
  static minSamplesSplit: i32 = 0;
  static minImpurityDecrease: f64 = 0;
}

/** The open node. Its rows are known by their positions, from 0 to `size` − 1. */
export class Node {
  static size: i32 = 0;
  /** By position: the row's number, ascending so that reads of a column go forward through memory. */
  static rows: Span<i32> = changetype<Span<i32>>(0);
  /** By position: the row's weight and target. */
  static samples: Span<v128> = changetype<Span<v128>>(0);
  static weight: f64 = 0;
  static isPure: bool = false;
  /** Impurity times weight. No split gains more. */
  static impurity: f64 = 0;
  /** What it predicts as a leaf. */
  static values: Span<f64> = changetype<Span<f64>>(0);
}

/** The open node's best split so far. */
export class Best {
  /** The fall in impurity times weight. */
  static gain: f64 = 0;
  /** The gain that another split must exceed. */
  static bar: f64 = 0;
  static leftWeight: f64 = 0;
  static feature: i32 = 0;
  static missing: Missing = Missing.Unseen;
  /** The ranks on either side of an exact cut. */
  static below: i32 = 0;
  static above: i32 = 0;
  /** That of a random cut. */
  static threshold: f64 = 0;
}

/** Whether a split with `count` rows on its left leaves both sides enough. */
export function isAllowed(count: i32): bool {
  return min(count, Node.size - count) >= Plan.minSamplesLeaf;
}

/** Takes a split for the best so far if it clears the bar, which then rises by `tie` above it. */
export function tryGain(gain: f64, leftWeight: f64, tie: f64): bool {
  if (!(gain > Best.bar)) {
    return false;
  }
  Best.gain = gain;
  Best.leftWeight = leftWeight;
  Best.bar = gain + tie;
  return true;
}

export function weightAt(pairs: Span<v128>, i: i32): f64 {
  return load<f64>(pairs.at(i));
}

export function targetAt(samples: Span<v128>, i: i32): f64 {
  return load<f64>(samples.at(i), 8);
}

/** Wide, so that a plan beyond the 4 GiB of a memory still gets its true size. */
let reserved: u64 = 0;

/** Gives up the room of the last training set. */
export function resetReserve(): void {
  reserved = 0;
}

/** Room for `count` items, which holds anything. */
export function reserve<T>(count: i64): Span<T> {
  const address = ((__heap_base + 63) & ~63) + <usize>reserved;
  reserved += (count * sizeof<T>() + 63) & ~63;
  return span<T>(address);
}

/** What all calls of `reserve` need after the heap's base. */
export function reservedBytes(): f64 {
  return <f64>(reserved + 64);
}
