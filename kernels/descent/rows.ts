// The standardised rows that stochastic gradient descent steps on, one of which is the current one.
// They are dense, row after row, or sparse: stored entries s, less offsets m that all rows share.

import { sparseAxpy, sparseDot } from '../sparse';
import { axpy, dot } from '../vector';

let width: usize = 0;
let starts: usize = 0;
let indices: usize = 0;
let values: usize = 0;
let offsets: usize = 0;
let squaredOffsets: f64 = 0;
/** If rows are written out: how many columns have an offset, and each column's place among those, or −1. */
let nCentred: usize = 0;
let places: usize = 0;

/** The current row: its entries from `first` and before `end`, and s·m. */
let rowIndices: usize = 0;
let rowValues: usize = 0;
let first: usize = 0;
let end: usize = 0;
let overlap: f64 = 0;

function placeAt(array: usize, i: usize): usize {
  return load<usize>(array + (i << 2));
}

/** `rowStarts` is 0 for dense rows, and `shared` is 0 for no offsets. */
export function setRows(
  columns: usize,
  rowStarts: usize,
  stored: usize,
  cells: usize,
  shared: usize,
): void {
  width = columns;
  starts = rowStarts;
  indices = stored;
  values = cells;
  offsets = shared;
  squaredOffsets = shared ? dot(columns, shared, shared) : 0;
  rowIndices = stored;
  rowValues = cells;
  places = 0;
}

/** From now on each row is written out with its offsets. `room` is for twice as many numbers as there are columns. */
export function expandRows(room: usize): void {
  rowValues = room;
  rowIndices = room + (width << 3);
  places = rowIndices + (width << 2);
  nCentred = 0;
  for (let j: usize = 0; j < width; j++) {
    const isCentred = load<f64>(offsets + (j << 3)) !== 0;
    store<i32>(places + (j << 2), isCentred ? <i32>nCentred : -1);
    store<usize>(rowIndices + (nCentred << 2), j);
    nCentred += <usize>isCentred;
  }
}

function expand(): void {
  let count = nCentred;
  for (let at: usize = 0; at < count; at++) {
    store<f64>(rowValues + (at << 3), -load<f64>(offsets + (placeAt(rowIndices, at) << 3)));
  }
  for (let at = first; at < end; at++) {
    const value = load<f64>(values + (at << 3));
    const place = placeAt(places, placeAt(indices, at));
    if (<i32>place < 0) {
      store<usize>(rowIndices + (count << 2), placeAt(indices, at));
      store<f64>(rowValues + (count << 3), value);
      count++;
    } else {
      store<f64>(rowValues + (place << 3), load<f64>(rowValues + (place << 3)) + value);
    }
  }
  first = 0;
  end = count;
}

/** Whether a vector stands for v − a·m, so that a step costs only the stored entries. It is followed by a and v·m. */
function isImplicit(): bool {
  return offsets !== 0 && places === 0;
}

function startOf(row: usize): usize {
  return starts ? placeAt(starts, row) : row * width;
}

/** Reads a word of each cache line of a row. Many rows are then fetched side by side, not one after another. */
export function touchRow(row: usize): usize {
  const last = startOf(row + 1);
  let total: usize = 0;
  for (let at = startOf(row); at < last; at += 8) {
    total ^= load<usize>(values + (at << 3));
    total ^= starts ? placeAt(indices, at) : at;
  }
  return total;
}

/** Makes a row the current one, and gives its squared length. */
export function selectRow(row: usize): f64 {
  first = startOf(row);
  end = startOf(row + 1);
  if (places) {
    expand();
  }
  const cells = rowValues + (first << 3);
  const squares = dot(end - first, cells, cells);
  if (!isImplicit()) {
    return squares;
  }
  overlap = sparseDot(first, end, indices, values, offsets);
  return max<f64>(0, squares - 2 * overlap + squaredOffsets);
}

/** The product of the current row with a vector. */
export function dotRow(vector: usize): f64 {
  if (!starts) {
    return dot(width, values + (first << 3), vector);
  }
  const product = sparseDot(first, end, rowIndices, rowValues, vector);
  if (!isImplicit()) {
    return product;
  }
  const spare = vector + (width << 3);
  return product - load<f64>(spare) * (overlap - squaredOffsets) - load<f64>(spare, 8);
}

/** vector += factor · the current row. */
export function addRow(vector: usize, factor: f64): void {
  if (!starts) {
    axpy(width, factor, values + (first << 3), vector);
    return;
  }
  sparseAxpy(first, end, rowIndices, rowValues, factor, vector);
  if (isImplicit()) {
    const spare = vector + (width << 3);
    store<f64>(spare, load<f64>(spare) + factor);
    store<f64>(spare, load<f64>(spare, 8) + factor * overlap, 8);
  }
}

/** How many entries the current row has. */
export function entryCount(): usize {
  return end - first;
}

/** The column of one of them, or −1 if it is 0. */
export function columnOfEntry(at: usize): i32 {
  const column = starts ? placeAt(rowIndices, first + at) : at;
  return load<f64>(rowValues + ((first + at) << 3)) === 0 ? -1 : <i32>column;
}

/** Makes a vector hold the numbers that it stands for, and readies it for more steps. */
export function settleVector(vector: usize): void {
  if (isImplicit()) {
    const spare = vector + (width << 3);
    axpy(width, -load<f64>(spare), offsets, vector);
    store<f64>(spare, 0);
    store<f64>(spare, dot(width, vector, offsets), 8);
  }
}
