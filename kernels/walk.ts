// Walks rows down small trees, sixteen to an instruction. src/models/boosting/split-records.ts
// describes the records. A row's place in a tree is one byte: the number of its node.

const RECORD_BYTES: usize = 32;
/** The rows that pass a split together. */
const GROUP_ROWS: usize = 64;
/** Ranks are kept this much too low, as only signed bytes compare in one instruction. */
const RANK_SHIFT: u32 = 128;
const PLACES = memory.data(<i32>GROUP_ROWS, 16);

/**
 * Writes for `n` values how many `thresholds` lie below: to `high` with NaN last, and to `low` with
 * NaN first. There are `size` thresholds, a power of 2, padded with at least one Infinity.
 */
export function rankValues(
  n: usize,
  values: usize,
  size: usize,
  thresholds: usize,
  high: usize,
  low: usize,
): void {
  memory.fill(low, 0, n);
  // Step by step for all rows, no row waits for another.
  for (let half = size >> 1; half > 0; half >>= 1) {
    const middles = thresholds + ((half - 1) << 3);
    for (let row: usize = 0; row < n; row++) {
      const rank = <usize>load<u8>(low + row);
      const isAbove = <usize>(load<f64>(values + (row << 3)) > load<f64>(middles + (rank << 3)));
      store<u8>(low + row, rank + (half & (0 - isAbove)));
    }
  }
  for (let row: usize = 0; row < n; row++) {
    const rank = (<u32>load<u8>(low + row)) ^ RANK_SHIFT;
    store<u8>(low + row, rank);
    store<u8>(high + row, isNaN(load<f64>(values + (row << 3))) ? RANK_SHIFT - 1 : rank);
  }
}

/** Writes for `n` level codes which byte of a set holds each, and which bit. NaN is in no byte. */
export function locateLevels(n: usize, values: usize, bytes: usize, bits: usize): void {
  for (let row: usize = 0; row < n; row++) {
    const value = load<f64>(values + (row << 3));
    const code = value < 128 ? <u32>value : 128;
    store<u8>(bytes + row, code >> 3);
    store<u8>(bits + row, (<u32>1) << (code & 7));
  }
}

/** Children have greater numbers than their parent, so the rows at `node` move and no others. */
function moved(places: v128, node: v128, children: v128): v128 {
  return i8x16.max_u(places, v128.and(i8x16.eq(places, node), children));
}

function byRank(ranks: usize, left: v128, last: v128): v128 {
  return i8x16.sub(left, i8x16.gt_s(v128.load(ranks), last));
}

function byLevel(bytes: usize, bits: usize, record: usize): v128 {
  const byte = i8x16.swizzle(v128.load(record, 16), v128.load(bytes));
  const isOutside = i8x16.eq(v128.and(byte, v128.load(bits)), i8x16.splat(0));
  return v128.bitselect(v128.load32_splat(record, 8), v128.load32_splat(record, 12), isOutside);
}

/** Leaves in `PLACES` the leaves of the group of rows whose first cell is at `cells`. */
function walkGroup(cells: usize, blockRows: usize, records: usize, end: usize): void {
  let a = i8x16.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let record = records; record < end; record += RECORD_BYTES) {
    const offset = load<usize>(record);
    const node = v128.load32_splat(record, 4);
    if (offset & 1) {
      const bytes = cells + offset - 1;
      const bits = bytes + blockRows;
      a = moved(a, node, inline.always(byLevel(bytes, bits, record)));
      b = moved(b, node, inline.always(byLevel(bytes + 16, bits + 16, record)));
      c = moved(c, node, inline.always(byLevel(bytes + 32, bits + 32, record)));
      d = moved(d, node, inline.always(byLevel(bytes + 48, bits + 48, record)));
    } else {
      const left = v128.load32_splat(record, 8);
      const last = v128.load32_splat(record, 12);
      a = moved(a, node, byRank(cells + offset, left, last));
      b = moved(b, node, byRank(cells + offset + 16, left, last));
      c = moved(c, node, byRank(cells + offset + 32, left, last));
      d = moved(d, node, byRank(cells + offset + 48, left, last));
    }
  }
  v128.store(PLACES, a);
  v128.store(PLACES, b, 16);
  v128.store(PLACES, c, 32);
  v128.store(PLACES, d, 48);
}

function addLeaf(sum: usize, values: usize, node: usize): void {
  store<f64>(sum, load<f64>(sum) + load<f64>(values + (node << 3)));
}

/**
 * Adds a tree to the first of the `stride` sums of each of `n` rows, rounded up to whole groups.
 * The value of each node follows the tree's records. A column of `cells` has `blockRows` bytes.
 */
export function walkTree(
  n: usize,
  cells: usize,
  blockRows: usize,
  records: usize,
  nSplits: usize,
  sums: usize,
  stride: usize,
): void {
  const values = records + nSplits * RECORD_BYTES;
  const step = stride << 3;
  for (let first: usize = 0; first < n; first += GROUP_ROWS) {
    walkGroup(cells + first, blockRows, records, values);
    for (let i: usize = 0; i < GROUP_ROWS; i += 4, sums += 4 * step) {
      addLeaf(sums, values, load<u8>(PLACES + i));
      addLeaf(sums + step, values, load<u8>(PLACES + i, 1));
      addLeaf(sums + 2 * step, values, load<u8>(PLACES + i, 2));
      addLeaf(sums + 3 * step, values, load<u8>(PLACES + i, 3));
    }
  }
}
