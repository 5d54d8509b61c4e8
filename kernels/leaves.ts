/*
 * Finds the leaves of rows in trees of any depth. src/models/trees/tree.ts describes the input.
 *
 * Values become whole numbers, called cells, so that every split is one test with no branch: a row
 * goes left if `(cell & mask) <= limit`. Numbers keep their order, and a level becomes a single bit.
 * Only a wide column, one with too many levels for that, keeps its codes and is looked up in the set.
 *
 * A row is a slot, in which it notes where it is, and then its cells. Rows lie `rowBytes` apart, and
 * are read in order, so the processor fetches them ahead.
 */

import { whole } from './common/numbers';
import { Span, span } from './common/span';

const MISSING_LEFT = 1;
const ON_LEVELS = 2;
/** The flag of the offset of a wide column. */
const WIDE: usize = 1;
/** The bit of a missing level. Other levels have those below. */
const MISSING_BIT = 62;
/** Few enough rows for their cells to stay in the first cache. */
const N_WALKERS = 192;
/** Few enough for them to be in the second cache still, when their leaves are added. */
const BLOCK_ROWS = 1024;
const STEPS_PER_CHECK = 4;

/** For each row still walking: the step that it has reached, and its slot. */
const WALKERS = memory.data(8 * (N_WALKERS + 4), 16);

/** A split, laid out for one read. For a wide column: the address of the set, and `MISSING_LEFT`. */
@unmanaged
class Step {
  mask: i64;
  limit: i64;
  offset: usize;
  /** The next steps. In place of a leaf there is the step itself. */
  left: usize;
  right: usize;
  /** The two children in the tree's `nodes`. */
  children: Span<i32>;
}

function cellOf(value: f64): i64 {
  // Adding zero turns −0 into 0.
  const bits = reinterpret<i64>(value + 0);
  return bits ^ ((bits >> 63) >>> 1);
}

/** A missing value gets the cell `missing`. Gives whether there was one. */
function encodeNumbers(n: i32, values: Span<f64>, missing: i64, cells: usize, rowBytes: i32): bool {
  let hasMissing = false;
  for (let i = 0; i < n; i++) {
    const value = values[i];
    store<i64>(cells + i * rowBytes, cellOf(value));
    if (isNaN(value)) {
      store<i64>(cells + i * rowBytes, missing);
      hasMissing = true;
    }
  }
  return hasMissing;
}

function encodeCodes(n: i32, values: Span<f64>, cells: usize, rowBytes: i32): void {
  for (let i = 0; i < n; i++) {
    store<i64>(cells + i * rowBytes, values[i] >= 0 ? whole(values[i]) : i32.MAX_VALUE);
  }
}

/** Gives whether the column is wide. */
function encodeLevels(n: i32, values: Span<f64>, cells: usize, rowBytes: i32): bool {
  for (let i = 0; i < n; i++) {
    const value = values[i];
    if (value >= MISSING_BIT) {
      encodeCodes(n, values, cells, rowBytes);
      return true;
    }
    store<i64>(
      cells + i * rowBytes,
      (<i64>1) << select<i32>(whole(value), MISSING_BIT, value >= 0),
    );
  }
  return false;
}

/**
 * Writes `n` values as the cells at `offset`, for `test`. Its twin, which sends missing values left,
 * gets cells of its own in the next `n` rows if it needs them. Notes both `offsets`, by test, and
 * gives whether the column is wide.
 */
export function encodeCells(
  n: i32,
  values: usize,
  test: i32,
  slots: usize,
  rowBytes: i32,
  offset: usize,
  offsets: usize,
): bool {
  const numbers = span<f64>(values);
  let twin = offset;
  if (test & ON_LEVELS) {
    offset |= encodeLevels(n, numbers, slots + offset, rowBytes) ? WIDE : 0;
    twin = offset;
  } else if (encodeNumbers(n, numbers, i64.MAX_VALUE, slots + offset, rowBytes)) {
    twin += n * rowBytes;
    encodeNumbers(n, numbers, i64.MIN_VALUE, slots + twin, rowBytes);
  }
  span<usize>(offsets)[test] = offset;
  span<usize>(offsets)[test | MISSING_LEFT] = twin;
  return (offset & WIDE) !== 0;
}

/** A set holds the levels that go the other way than missing values. */
function setLevels(step: Step, missingLeft: i32, set: Span<u32>): void {
  if (step.offset & WIDE) {
    step.mask = set.at(0);
    step.limit = missingLeft;
    return;
  }
  const low = select<u64>(set[1], 0, set[0] > 0);
  const high = select<u64>(set[2], 0, set[0] > 1);
  const levels = (low | (high << 32)) & (((<u64>1) << MISSING_BIT) - 1);
  step.mask = select<u64>(levels, ~levels, missingLeft);
  step.limit = 0;
}

/** Writes a tree's `steps`, which is room for 4 numbers a split. */
export function layOutSteps(
  nSplits: i32,
  nodes: usize,
  tests: usize,
  thresholds: usize,
  levelSets: usize,
  offsets: usize,
  steps: usize,
): void {
  for (let split = 0; split < nSplits; split++) {
    const step = changetype<Step>(steps + (split << 5));
    const test = span<i32>(tests)[split];
    const threshold = span<f64>(thresholds)[split];
    const children = span<i32>(nodes).from(2 * split + 1);
    step.offset = span<usize>(offsets)[test];
    step.left = steps + (select<i32>(children[0], split, children[0] >= 0) << 5);
    step.right = steps + (select<i32>(children[1], split, children[1] >= 0) << 5);
    step.children = children;
    if (test & ON_LEVELS) {
      setLevels(step, test & MISSING_LEFT, span<u32>(levelSets).from(<i32>threshold));
    } else {
      step.mask = -1;
      step.limit = cellOf(threshold);
    }
  }
}

function wideGoesLeft(step: Step, slot: usize): bool {
  const code = load<u32>(slot + step.offset - WIDE);
  const set = span<u32>(<usize>step.mask);
  const word = code >> 5 < set[0] ? set[1 + (code >> 5)] : 0;
  return ((word >> code) & 1) !== <u32>step.limit;
}

function goesLeft(step: Step, slot: usize, hasWide: bool): bool {
  if (hasWide && step.offset & WIDE) {
    return wideGoesLeft(step, slot);
  }
  return (load<i64>(slot + step.offset) & step.mask) <= step.limit;
}

function next(walker: usize, hasWide: bool): usize {
  const step = load<Step>(walker);
  const slot = load<usize>(walker, 4);
  return select<usize>(step.left, step.right, inline.always(goesLeft(step, slot, hasWide)));
}

/** Takes the walkers one step down, four at a time. None waits for another. */
function advance(end: usize, hasWide: bool): void {
  for (let walker = WALKERS; walker < end; walker += 32) {
    store<usize>(walker, inline.always(next(walker, hasWide)));
    store<usize>(walker, inline.always(next(walker + 8, hasWide)), 8);
    store<usize>(walker, inline.always(next(walker + 16, hasWide)), 16);
    store<usize>(walker, inline.always(next(walker + 24, hasWide)), 24);
  }
}

/** As `advance`, but drops the walkers that stay where they are. Gives where the others end. */
function advanceAndDrop(end: usize, hasWide: bool): usize {
  let kept = WALKERS;
  for (let walker = WALKERS; walker < end; walker += 8) {
    const from = load<usize>(walker);
    const slot = load<usize>(walker, 4);
    const to = inline.always(next(walker, hasWide));
    store<usize>(kept, to);
    store<usize>(kept, slot, 4);
    store<usize>(slot, to);
    kept += usize(to !== from) << 3;
  }
  return kept;
}

function advanceSeveral(end: usize, hasWide: bool): usize {
  for (let turn = 1; turn < STEPS_PER_CHECK; turn++) {
    inline.always(advance(end, hasWide));
  }
  return inline.always(advanceAndDrop(end, hasWide));
}

function placeWalker(walker: usize, root: usize, slot: usize): void {
  store<usize>(walker, root);
  store<usize>(walker, slot, 4);
}

/** Leaves each row's last step in its slot. New rows replace those that arrive. */
function walk(n: i32, slots: usize, rowBytes: i32, root: usize, hasWide: bool): void {
  const lastSlot = slots + n * rowBytes;
  let slot = slots;
  let end = WALKERS;
  while (slot < lastSlot || end > WALKERS) {
    for (; slot < lastSlot && end < WALKERS + 8 * N_WALKERS; slot += rowBytes) {
      placeWalker(end, root, slot);
      end += 8;
    }
    // Idle walkers fill up the last four.
    for (let idle = end; idle < end + 24; idle += 8) {
      placeWalker(idle, root, slots);
    }
    end = hasWide
      ? inline.always(advanceSeveral(end, true))
      : inline.always(advanceSeveral(end, false));
  }
}

/** The leaf of a row that has walked. */
function leafOf(slot: usize, hasWide: bool): i32 {
  const step = load<Step>(slot);
  const isLeft = inline.always(goesLeft(step, slot, hasWide));
  return ~step.children[1 - i32(isLeft)];
}

/**
 * Adds the `width` values of each row's leaf to its `sums`, of which it has `stride`. `root` is the
 * first step, or 0 if the tree is one leaf.
 */
export function addLeaves(
  n: i32,
  slots: usize,
  rowBytes: i32,
  root: usize,
  hasWide: bool,
  values: usize,
  width: i32,
  sums: usize,
  stride: i32,
): void {
  for (let first = 0; first < n; first += BLOCK_ROWS) {
    const end = min(n, first + BLOCK_ROWS);
    if (root) {
      walk(end - first, slots + first * rowBytes, rowBytes, root, hasWide);
    }
    for (let i = first; i < end; i++) {
      const leaf = root ? leafOf(slots + i * rowBytes, hasWide) : 0;
      const own = span<f64>(sums).from(i * stride);
      for (let k = 0; k < width; k++) {
        own[k] = own[k] + span<f64>(values)[leaf * width + k];
      }
    }
  }
}
