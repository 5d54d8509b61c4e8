/*
 * A sparse column is a run of entries, each a row and its cell. The first is the column's fill, which
 * stands for all rows that have no entry. The others ascend by row, and none equals the fill.
 *
 * Where few of a node's rows have entries, `cells` lists only those and the fill, so trying the feature
 * costs nothing for the other rows. Where many have, `cells` is filled in as for a dense column.
 */

import { bitLength } from '../common/sort';
import { span } from '../common/span';
import { cells, featureAt, Range } from './columns';
import { Node, Plan, reserve } from './state';

/** The position given to the fill. Not −1: the optimiser widens a loaded item with its sign, into the key. */
export const FILL = i32.MAX_VALUE;

export let entryRows = span<i32>(0);
/** Keys, or numbers for random cuts. */
export let entryCells: usize = 0;
/** By row: where it lies among the tree's rows, or −1. */
let places = span<i32>(0);
/** The entries that the open node has of the feature in hand, and the positions of their rows. */
let found = span<i32>(0);
export let positions = span<i32>(0);
/** The length of `cells` if that is such a list, with the fill last. Otherwise 0. */
export let nListed = 0;

export function reserveSparseColumns(): void {
  const nRows = Plan.nEntries > 0 ? Plan.nRows + 1 : 0;
  entryRows = reserve<i32>(Plan.nEntries);
  entryCells = reserve<u8>(<i64>Plan.nEntries * (Plan.cutsAtRandom ? 8 : 4)).at(0);
  places = reserve<i32>(nRows);
  found = reserve<i32>(nRows);
  positions = reserve<i32>(nRows);
  nListed = 0;
}

/** Takes all rows out of the tree. */
export function clearPlaces(): void {
  memory.fill(places.at(0), 0xff, 4 * <usize>Plan.nRows);
}

/** Notes that the open node's rows lie from `start` on, in their present order. */
export function notePlaces(start: i32): void {
  const rows = Node.rows;
  const size = Node.size;
  const to = places;
  for (let i = 0; i < size; i++) {
    to[rows[i]] = start + i;
  }
}

function findByScanning(first: i32, end: i32, start: i32): i32 {
  const rows = entryRows;
  const byRow = places;
  const size = <u32>Node.size;
  let n = 0;
  for (let at = first; at < end; at++) {
    const position = byRow[rows[at]] - start;
    found[n] = at;
    positions[n] = position;
    n += i32(<u32>position < size);
  }
  return n;
}

function findByBisecting(first: i32, end: i32): i32 {
  const rows = entryRows;
  let n = 0;
  for (let i = 0; i < Node.size; i++) {
    const row = Node.rows[i];
    let at = first;
    for (let length = end - first; length > 1; length -= length >> 1) {
      const middle = at + (length >> 1);
      at = select<i32>(middle, at, rows[middle] <= row);
    }
    found[n] = at;
    positions[n] = i;
    n += i32(rows[at] === row);
  }
  return n;
}

/** Finds the entries in the node whose rows begin at `start`, and gives their number. */
function findEntries(feature: i32, start: i32): i32 {
  const first = featureAt(feature).offset + 1;
  const end = featureAt(feature).end;
  return Node.size < (end - first) / (2 * bitLength(end - first) + 1)
    ? findByBisecting(first, end)
    : findByScanning(first, end, start);
}

/** Writes the cell of every position, given the `n` entries found. */
function expand<T>(feature: i32, n: i32, to: usize): void {
  const fill = span<T>(entryCells)[featureAt(feature).offset];
  const size = Node.size;
  for (let i = 0; i < size; i++) {
    span<T>(to)[i] = fill;
  }
  for (let i = 0; i < n; i++) {
    span<T>(to)[positions[i]] = span<T>(entryCells)[found[i]];
  }
}

function expandFound(feature: i32, n: i32, to: usize): void {
  if (Plan.cutsAtRandom) {
    expand<f64>(feature, n, to);
  } else {
    expand<i32>(feature, n, to);
  }
}

/** Writes to `to` what a dense column would give in the node whose rows begin at `start`. */
export function expandColumn(feature: i32, start: i32, to: usize): void {
  expandFound(feature, findEntries(feature, start), to);
}

function listKeys(n: i32): void {
  let least = i32.MAX_VALUE;
  let most = 0;
  for (let i = 0; i < n; i++) {
    const key = span<i32>(entryCells)[found[i]];
    span<i32>(cells)[i] = key;
    least = min(least, key);
    most = max(most, key);
  }
  Range.leastKey = least;
  Range.mostKey = most;
}

function listNumbers(n: i32): void {
  Range.least = Infinity;
  Range.most = -Infinity;
  Range.nMissing = 0;
  for (let i = 0; i < n; i++) {
    const value = span<f64>(entryCells)[found[i]];
    span<f64>(cells)[i] = value;
    if (isNaN(value)) {
      Range.nMissing += positions[i] === FILL ? Node.size - i : 1;
    } else {
      Range.least = min(Range.least, value);
      Range.most = max(Range.most, value);
    }
  }
}

/** As `gatherKeys` or `gatherNumbers`, but gives false at once if the node has no entries. */
export function gatherEntries(feature: i32, start: i32): bool {
  const n = findEntries(feature, start);
  if (n === 0) {
    return false;
  }
  found[n] = featureAt(feature).offset;
  positions[n] = FILL;
  const length = n + i32(n < Node.size);
  if (Plan.cutsAtRandom) {
    listNumbers(length);
  } else {
    listKeys(length);
  }
  if (2 * n < Node.size) {
    nListed = length;
  } else {
    expandFound(feature, n, cells);
  }
  return true;
}

/** Says that `cells` will be by position again. */
export function endList(): void {
  nListed = 0;
}
