// Finds the leaves of rows in trees of any depth. src/models/trees/tree.ts describes the input.

import { Span, span } from './common/span';

const MISSING_LEFT = 1;
const ON_LEVELS = 2;
const FLAG_BITS = 2;
/** Few enough rows for their cells to stay in the first cache. */
const BLOCK_ROWS = 256;
/** Added to a whole number, this leaves it in the low bits. */
const TWO_TO_52: f64 = 4503599627370496;

/** For each row still walking: the step that it has reached, and the address of its slot. */
const WALKERS = memory.data(8 * BLOCK_ROWS, 16);
/** A set of levels that has none. */
const EMPTY_SET = memory.data(8, 8);

/** A split, laid out for one read. A child is the address of a step, or twice a leaf's number plus 1. */
@unmanaged
class Step {
  /** NaN for a split on levels. */
  threshold: f64;
  /** From a row's slot to the cell that is tested. */
  offset: usize;
  /** The child of a value above the threshold, or outside the set. */
  failing: usize;
  passing: usize;
  missing: usize;
  /** Only trees with levels have the last two fields: the set's words, and how many codes they hold. */
  words: usize;
  nCodes: u32;
}

function childOf(split: i32, steps: usize, stepBytes: usize): usize {
  return select<usize>(steps + split * stepBytes, 2 * ~split + 1, split >= 0);
}

function setLevels(step: Step, test: i32, levelSets: Span<i32>): void {
  step.words = EMPTY_SET;
  step.nCodes = 0;
  if (test & ON_LEVELS) {
    const set = levelSets.from(<i32>step.threshold);
    const other = test & MISSING_LEFT ? step.failing : step.passing;
    step.threshold = NaN;
    step.words = set.at(1);
    step.nCodes = 32 * set[0];
    step.passing = other;
    step.failing = step.missing;
  }
}

/**
 * Writes a tree's `steps`, which is room for 4 numbers a split, and gives its root. `offsets` lead
 * from the slots to each column's cells. `levelSets` is 0 if the tree has none.
 */
export function layOutSteps(
  nSplits: i32,
  nodes: usize,
  tests: usize,
  thresholds: usize,
  levelSets: usize,
  offsets: usize,
  steps: usize,
): usize {
  const stepBytes: usize = levelSets ? offsetof<Step>() : offsetof<Step>('words');
  for (let split = 0; split < nSplits; split++) {
    const step = changetype<Step>(steps + split * stepBytes);
    const test = span<i32>(tests)[split];
    const left = inline.always(childOf(span<i32>(nodes)[2 * split + 1], steps, stepBytes));
    const right = inline.always(childOf(span<i32>(nodes)[2 * split + 2], steps, stepBytes));
    step.threshold = span<f64>(thresholds)[split];
    step.offset = span<usize>(offsets)[test >> FLAG_BITS];
    step.passing = left;
    step.failing = right;
    step.missing = select<usize>(left, right, test & MISSING_LEFT);
    if (levelSets) {
      setLevels(step, test, span<i32>(levelSets));
    }
  }
  return childOf(span<i32>(nodes)[0], steps, stepBytes);
}

function holds(step: Step, value: f64): u32 {
  const code = <u32>reinterpret<u64>(value + TWO_TO_52);
  const isKnown = u32(code < step.nCodes);
  return (span<u32>(step.words)[(code >> 5) & -isKnown] >> code) & isKnown;
}

function next(step: Step, row: usize, hasLevels: bool): usize {
  const value = load<f64>(row + step.offset);
  if (isNaN(value)) {
    return step.missing;
  }
  let passes = u32(value <= step.threshold);
  if (hasLevels) {
    passes |= inline.always(holds(step, value));
  }
  return load<usize>(changetype<usize>(step) + 4 * passes, offsetof<Step>('failing'));
}

/** Takes each walker one step down, and gives where those end that walk on. */
function advance(end: usize, hasLevels: bool): usize {
  let kept = WALKERS;
  for (let walker = WALKERS; walker < end; walker += 8) {
    const row = load<usize>(walker, 4);
    const child = inline.always(next(load<Step>(walker), row, hasLevels));
    store<usize>(kept, child);
    store<usize>(kept, row, 4);
    store<usize>(row, child);
    kept += (~child & 1) << 3;
  }
  return kept;
}

/** Level by level, no row waits for another, and only a missing value takes a branch. */
function walkBlock(n: i32, slots: usize, root: usize, hasLevels: bool): void {
  for (let i = 0; i < n; i++) {
    store<usize>(WALKERS + 8 * i, root);
    store<usize>(WALKERS + 8 * i, slots + 8 * i, 4);
    store<usize>(slots + 8 * i, root);
  }
  let end = root & 1 ? WALKERS : WALKERS + 8 * n;
  while (end > WALKERS) {
    end = hasLevels ? inline.always(advance(end, true)) : inline.always(advance(end, false));
  }
}

/**
 * For `n` rows, adds the `width` values of the leaf to the row's `sums`, of which each row has
 * `stride`. `slots` is room for `n` numbers, in which the rows note where they are.
 */
export function addLeaves(
  n: i32,
  slots: usize,
  root: usize,
  hasLevels: bool,
  values: usize,
  width: i32,
  sums: usize,
  stride: i32,
): void {
  for (let first = 0; first < n; first += BLOCK_ROWS) {
    const count = min(BLOCK_ROWS, n - first);
    walkBlock(count, slots + 8 * first, root, hasLevels);
    for (let i = 0; i < count; i++) {
      const leaf = span<f64>(values).from((load<i32>(slots + 8 * (first + i)) >> 1) * width);
      const own = span<f64>(sums).from((first + i) * stride);
      for (let k = 0; k < width; k++) {
        own[k] = own[k] + leaf[k];
      }
    }
  }
}
