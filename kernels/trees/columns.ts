/*
 * The columns hold keys (ranks or level codes, with missing values last), or numbers for random cuts.
 *
 * The rows of a small node lie far apart, so every read of every node below would miss the cache.
 * Such a node is copied to a compact tier, whose rows are numbered anew. Tier 0 is the whole training
 * set, and the last one fits a core's own cache. The copies change no result.
 */

import { Span, span } from '../common/span';
import { Node, Plan, reserve } from './state';

const SMALLEST_TIER_BYTES = 600_000;
const TIER_RATIO = 8;
/** A larger copy would hold up the event loop. */
const LARGEST_TIER_BYTES = SMALLEST_TIER_BYTES * TIER_RATIO * TIER_RATIO;
const MAX_TIERS = 4;
/** Smaller nodes have too few levels below them to pay for a copy. */
const MIN_ROWS = 256;
/** All columns are copied, which pays only if this many levels of splits read as many. */
const MAX_LEVELS_TO_PAY = 8;

@unmanaged
export class Feature {
  /** The bytes that one row takes in the columns before it. For a sparse column, its first entry. */
  offset: i32;
  /** Where the entries of a sparse column end. 0 for a dense one. */
  end: i32;
  missingKey: i32;
  hasLevels: bool;
  holdsNumbers: bool;
}

@unmanaged
class Tier {
  cells: usize;
  capacity: i32;
  /** The end of the node that it holds. */
  end: i32;
}

let features = span<v128>(0);
let tiers = span<v128>(0);
let nTiers = 0;
let current = 0;
let rowBytes = 0;

/** By position: the keys or numbers of the feature in hand, and those of the best split. */
export let cells: usize = 0;
export let bestCells: usize = 0;

/** The range of the cells in hand. */
export class Range {
  static leastKey: i32 = 0;
  static mostKey: i32 = 0;
  static least: f64 = 0;
  static most: f64 = 0;
  static nMissing: i32 = 0;
}

export function featureAt(feature: i32): Feature {
  return changetype<Feature>(features.at(feature));
}

function tierAt(tier: i32): Tier {
  return changetype<Tier>(tiers.at(tier));
}

function addTier(capacity: i32, bytesOfRow: i32): void {
  const tier = changetype<Tier>(tiers.at(nTiers++));
  tier.capacity = (capacity + 1) & ~1;
  tier.cells = reserve<u8>(<i64>tier.capacity * bytesOfRow).at(0);
}

/** `bytesOfRow` is the sum over all dense columns. */
export function reserveColumns(bytesOfRow: i32): void {
  tiers = span<v128>(memory.data(16 * MAX_TIERS, 16));
  nTiers = 0;
  current = 0;
  rowBytes = 0;
  features = reserve<v128>(Plan.nFeatures);
  cells = reserve<f64>(Plan.nRows).at(0);
  bestCells = reserve<f64>(Plan.nRows).at(0);
  addTier(Plan.nRows, bytesOfRow);
  // Entries know their rows by number, which a tier would change.
  if (Plan.nEntries > 0 || Plan.nFeatures > MAX_LEVELS_TO_PAY * Plan.maxFeatures) {
    return;
  }
  for (let bytes = LARGEST_TIER_BYTES; bytes >= SMALLEST_TIER_BYTES; bytes /= TIER_RATIO) {
    const capacity = bytes / max(bytesOfRow, 16);
    if (capacity >= MIN_ROWS && 4 * capacity <= Plan.nRows) {
      addTier(capacity, bytesOfRow);
    }
  }
}

function columnIn(tier: i32, feature: i32): usize {
  return tierAt(tier).cells + <usize>tierAt(tier).capacity * featureAt(feature).offset;
}

/** Declares the next dense feature, and gives the address of its column. */
export function addColumn(index: i32, missingKey: i32, hasLevels: bool): usize {
  const feature = featureAt(index);
  feature.offset = rowBytes;
  feature.end = 0;
  feature.missingKey = missingKey;
  feature.hasLevels = hasLevels;
  feature.holdsNumbers = Plan.cutsAtRandom && !hasLevels;
  rowBytes += feature.holdsNumbers ? 8 : 4;
  return columnIn(0, index);
}

/** Declares a feature whose column is the entries from `first` up to `end`. */
export function addSparseColumn(index: i32, missingKey: i32, first: i32, end: i32): void {
  const feature = featureAt(index);
  feature.offset = first;
  feature.end = end;
  feature.missingKey = missingKey;
  feature.hasLevels = false;
  feature.holdsNumbers = Plan.cutsAtRandom;
}

/** Goes back to the tier of the node whose rows begin at `start`. */
export function leaveTiers(start: i32): void {
  while (current > 0 && start >= tierAt(current).end) {
    current--;
  }
}

function gather<T>(column: usize, to: usize): void {
  const rows = Node.rows;
  const size = Node.size;
  for (let i = 0; i < size; i++) {
    span<T>(to)[i] = span<T>(column)[rows[i]];
  }
}

/** Copies the open node, which ends at `end`, to the next tier, if that pays. */
export function enterTier(end: i32): void {
  const size = Node.size;
  if (current + 1 === nTiers || size < MIN_ROWS || size > tierAt(current + 1).capacity) {
    return;
  }
  for (let feature = 0; feature < Plan.nFeatures; feature++) {
    if (featureAt(feature).holdsNumbers) {
      gather<f64>(columnIn(current, feature), columnIn(current + 1, feature));
    } else {
      gather<i32>(columnIn(current, feature), columnIn(current + 1, feature));
    }
  }
  for (let i = 0; i < size; i++) {
    Node.rows[i] = i;
  }
  tierAt(++current).end = end;
}

function fourKeys(column: Span<i32>, rows: Span<i32>): v128 {
  let four = v128.load32_zero(column.at(load<i32>(rows.at(0))));
  four = v128.load32_lane(column.at(load<i32>(rows.at(0), 4)), four, 1);
  four = v128.load32_lane(column.at(load<i32>(rows.at(0), 8)), four, 2);
  return v128.load32_lane(column.at(load<i32>(rows.at(0), 12)), four, 3);
}

/** Reads the node's keys of a feature into `cells`, and finds their range. */
export function gatherKeys(feature: i32): void {
  const column = span<i32>(columnIn(current, feature));
  const keys = span<i32>(cells);
  const rows = Node.rows;
  const size = Node.size;
  let least = v128.load32_splat(column.at(rows[0]));
  let most = least;
  let i = 0;
  for (; i + 4 <= size; i += 4) {
    const four = inline.always(fourKeys(column, rows.from(i)));
    v128.store(keys.at(i), four);
    least = i32x4.min_s(least, four);
    most = i32x4.max_s(most, four);
  }
  for (; i < size; i++) {
    const one = v128.load32_splat(column.at(rows[i]));
    keys[i] = i32x4.extract_lane(one, 0);
    least = i32x4.min_s(least, one);
    most = i32x4.max_s(most, one);
  }
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  most = i32x4.max_s(most, i32x4.shuffle(most, most, 2, 3, 0, 1));
  Range.leastKey = min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1));
  Range.mostKey = max(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
}

/** As `gatherKeys`, for numbers. The range leaves out missing values. */
export function gatherNumbers(feature: i32): void {
  const column = span<f64>(columnIn(current, feature));
  const values = span<f64>(cells);
  const rows = Node.rows;
  const size = Node.size;
  let least = f64x2.splat(Infinity);
  let most = f64x2.splat(-Infinity);
  let nMissing = i64x2.splat(0);
  // The first row is read alone, in case their number is odd.
  let two = v128.load64_splat(column.at(rows[0]));
  values[0] = f64x2.extract_lane(two, 0);
  least = f64x2.pmin(least, two);
  most = f64x2.pmax(most, two);
  for (let i = size & 1; i < size; i += 2) {
    two = v128.load64_zero(column.at(rows[i]));
    two = v128.load64_lane(column.at(load<i32>(rows.at(i), 4)), two, 1);
    v128.store(values.at(i), two);
    least = f64x2.pmin(least, two);
    most = f64x2.pmax(most, two);
    nMissing = i64x2.sub(nMissing, f64x2.ne(two, two));
  }
  Range.least = f64x2.extract_lane(f64x2.pmin(least, i64x2.shuffle(least, least, 1, 0)), 0);
  Range.most = f64x2.extract_lane(f64x2.pmax(most, i64x2.shuffle(most, most, 1, 0)), 0);
  const inPairs = i32x4.extract_lane(nMissing, 0) + i32x4.extract_lane(nMissing, 2);
  Range.nMissing = inPairs + (size & i32(isNaN(values[0])));
}

/** Puts the cells in hand aside, as those of the best split. */
export function keepCells(): void {
  const kept = cells;
  cells = bestCells;
  bestCells = kept;
}
