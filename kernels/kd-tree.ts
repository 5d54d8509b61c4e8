// A balanced k-d tree. Node i has the children 2i + 1 and 2i + 2, which halve its range of `order`.
// Separations are summed in the order of a plain loop, so they have its bits, and rounding cannot
// lift that of a box above that of a point inside.
import { Span, span } from './common/span';

let width = 0;
let height = 0;
let leafSize = 0;
let isManhattan = false;
let order = span<i32>(0);
/** The points in the tree's order, column after column, and one more number. */
let coordinates = span<f64>(0);
/** For each pair of siblings and each column: both lower bounds, then both upper bounds. */
let boxes = span<f64>(0);
/** Each node's lowest row. It lets a search pass over many equal points. */
let firstRows = span<i32>(0);

let query = span<f64>(0);
let excluded = -1;
let found = span<i32>(0);
let separations = span<f64>(0);
/** The place of the farthest neighbour in `found`. */
let last = 0;

/** Names the arrays of the tree for the calls that follow. */
export function useKdTree(
  rows: i32,
  columns: i32,
  mostInLeaf: i32,
  manhattan: bool,
  orderAt: usize,
  coordinatesAt: usize,
  boxesAt: usize,
  firstRowsAt: usize,
): void {
  height = rows;
  width = columns;
  leafSize = mostInLeaf;
  isManhattan = manhattan;
  order = span<i32>(orderAt);
  coordinates = span<f64>(coordinatesAt);
  boxes = span<f64>(boxesAt);
  firstRows = span<i32>(firstRowsAt);
}

function swapPoints(a: i32, b: i32): void {
  const row = order[a];
  order[a] = order[b];
  order[b] = row;
  for (let j = 0; j < width; j++) {
    const column = coordinates.from(j * height);
    const value = column[a];
    column[a] = column[b];
    column[b] = value;
  }
}

/** Rearranges the points from `low` to `high` so that none before `middle` has a greater key than any after. */
function selectMedian(keys: Span<f64>, low: i32, high: i32, middle: i32): void {
  // Scattered pivots keep sorted and other patterned data from taking quadratic time.
  for (let round: u32 = 1; low < high; round++) {
    const pivot = keys[low + <i32>((round * 2654435769) % <u32>(high - low + 1))];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[i] < pivot) {
        i++;
      }
      while (keys[j] > pivot) {
        j--;
      }
      if (i <= j) {
        inline.always(swapPoints(i++, j--));
      }
    }
    low = j < middle ? i : low;
    high = middle < i ? j : high;
  }
}

/** Records a node's box, and gives the column in which it is widest. */
function enclose(node: i32, start: i32, end: i32): i32 {
  const box = boxes.from(((node + 1) >> 1) * 4 * width + ((node + 1) & 1));
  let widest = 0;
  let greatestRange: f64 = 0;
  for (let j = 0; j < width; j++) {
    const column = coordinates.from(j * height);
    let lows = v128.load64_splat(column.at(end - 1));
    let highs = lows;
    for (let i = start; i + 1 < end; i += 2) {
      lows = f64x2.pmin(lows, v128.load(column.at(i)));
      highs = f64x2.pmax(highs, v128.load(column.at(i)));
    }
    const lower = min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1));
    const upper = max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1));
    box[4 * j] = lower;
    box[4 * j + 2] = upper;
    if (upper - lower > greatestRange) {
      greatestRange = upper - lower;
      widest = j;
    }
  }
  return widest;
}

/** Records a node, and unless it is a leaf, parts its points between its children. */
export function splitKdNode(node: i32, start: i32, end: i32): void {
  let firstRow = height;
  for (let i = start; i < end; i++) {
    firstRow = min(firstRow, order[i]);
  }
  firstRows[node] = firstRow;
  const widest = enclose(node, start, end);
  if (end - start > leafSize) {
    selectMedian(coordinates.from(widest * height), start, end - 1, (start + end) >> 1);
  }
}

function addGaps(sums: v128, gaps: v128): v128 {
  return f64x2.add(sums, isManhattan ? f64x2.abs(gaps) : f64x2.mul(gaps, gaps));
}

/** The separations of the query from the boxes of a node's children. */
function toChildren(node: i32): v128 {
  const box = boxes.from((node + 1) * 4 * width);
  let sums = f64x2.splat(0);
  for (let j = 0; j < width; j++) {
    const x = v128.load64_splat(query.at(j));
    const lower = v128.load(box.at(4 * j));
    const upper = v128.load(box.at(4 * j), 16);
    sums = inline.always(addGaps(sums, f64x2.sub(f64x2.pmin(f64x2.pmax(x, lower), upper), x)));
  }
  return sums;
}

/** The separations of the query from the points at `i` and `i + 1`. */
function toPair(i: i32): v128 {
  let sums = f64x2.splat(0);
  for (let j = 0; j < width; j++) {
    const pair = v128.load(coordinates.at(j * height + i));
    sums = inline.always(addGaps(sums, f64x2.sub(pair, v128.load64_splat(query.at(j)))));
  }
  return sums;
}

/** Whether a point comes before the neighbour in `place`. Of equally near ones, the lower row does. */
function precedes(separation: f64, row: i32, place: i32): bool {
  const held = separations[place];
  return separation < held || (separation === held && row < found[place]);
}

function insert(separation: f64, row: i32): void {
  if (!inline.always(precedes(separation, row, last)) || row === excluded) {
    return;
  }
  let place = last;
  for (; place > 0 && inline.always(precedes(separation, row, place - 1)); place--) {
    separations[place] = separations[place - 1];
    found[place] = found[place - 1];
  }
  separations[place] = separation;
  found[place] = row;
}

function insertLeaf(start: i32, end: i32): void {
  for (let i = start; i < end; i += 2) {
    const pair = inline.always(toPair(i));
    if (v128.any_true(f64x2.le(pair, v128.load64_splat(separations.at(last))))) {
      inline.always(insert(f64x2.extract_lane(pair, 0), order[i]));
      if (i + 1 < end) {
        inline.always(insert(f64x2.extract_lane(pair, 1), order[i + 1]));
      }
    }
  }
}

function visitNearest(node: i32, start: i32, end: i32): void {
  if (end - start <= leafSize) {
    insertLeaf(start, end);
    return;
  }
  const middle = (start + end) >> 1;
  const both = inline.always(toChildren(node));
  const toLeft = f64x2.extract_lane(both, 0);
  const toRight = f64x2.extract_lane(both, 1);
  const left = 2 * node + 1;
  const isRightFirst = toRight < toLeft;
  if (isRightFirst && inline.always(precedes(toRight, firstRows[left + 1], last))) {
    visitNearest(left + 1, middle, end);
  }
  if (inline.always(precedes(toLeft, firstRows[left], last))) {
    visitNearest(left, start, middle);
  }
  if (!isRightFirst && inline.always(precedes(toRight, firstRows[left + 1], last))) {
    visitNearest(left + 1, middle, end);
  }
}

/** Writes the `k` rows nearest to a point, and their separations, leaving out the row `self`. */
export function kdNearest(point: usize, self: i32, k: i32, rows: usize, out: usize): void {
  query = span<f64>(point);
  excluded = self;
  found = span<i32>(rows);
  separations = span<f64>(out);
  last = k - 1;
  for (let place = 0; place < k; place++) {
    separations[place] = Infinity;
    found[place] = i32.MAX_VALUE;
  }
  visitNearest(0, 0, height);
}

/** Every row is written, and kept by counting it, which takes no branch to guess. */
function listLeaf(start: i32, end: i32, limit: f64, count: i32): i32 {
  for (let i = start; i < end; i += 2) {
    const within = i64x2.bitmask(f64x2.le(inline.always(toPair(i)), f64x2.splat(limit)));
    found[count] = order[i];
    count += within & 1;
    found[count] = order[i + 1];
    count += (within >> 1) & (<i32>(i + 1 < end));
  }
  return count;
}

function visitWithin(node: i32, start: i32, end: i32, limit: f64, count: i32): i32 {
  if (end - start <= leafSize) {
    return listLeaf(start, end, limit, count);
  }
  const middle = (start + end) >> 1;
  const both = inline.always(toChildren(node));
  if (f64x2.extract_lane(both, 0) <= limit) {
    count = visitWithin(2 * node + 1, start, middle, limit, count);
  }
  if (f64x2.extract_lane(both, 1) <= limit) {
    count = visitWithin(2 * node + 2, middle, end, limit, count);
  }
  return count;
}

/** Writes the rows of a separation up to `limit` from a point, and counts them. It needs room for one more. */
export function kdWithin(point: usize, limit: f64, rows: usize): i32 {
  query = span<f64>(point);
  found = span<i32>(rows);
  return visitWithin(0, 0, height, limit, 0);
}
