// Grows a tree depth first and left first. It keeps no state on the call stack, so it can stop
// between any two features of a node.

import { copy, Span, span } from '../common/span';
import { openClasses } from './classes';
import { enterTier, leaveTiers } from './columns';
import { hasDraws } from './draws';
import { hasRoom, writeLeaf, writeSplit } from './journal';
import { openMeans } from './means';
import { beginSearch, isSearchOver, markLeft, resetFeatures, tryNextFeature } from './search';
import { clearPlaces, notePlaces } from './sparse-columns';
import { Best, NO_GAIN, Node, Plan, reserve, TIE_SHARE } from './state';

/** Rows to look at in a slice of work: a millisecond or two. */
const ROWS_PER_SLICE = 400_000;
const NONE = -1;

/** The tree's rows and their samples, those of each node together. */
let rows = span<i32>(0);
let samples = span<v128>(0);
let rightRows = span<i32>(0);
let rightSamples = span<v128>(0);
let goesLeft = span<i32>(0);
/** Three numbers for each node still to open: its number, depth and end. */
let pending = span<i32>(0);
let nPending = 0;
let nSplits = 0;
let rootWeight: f64 = 0;
/** The open node. */
let node = NONE;
let depth = 0;
let start = 0;

export function reserveGrowth(): void {
  rows = reserve<i32>(Plan.nRows);
  samples = reserve<v128>(Plan.nRows);
  rightRows = reserve<i32>(Plan.nRows);
  rightSamples = reserve<v128>(Plan.nRows);
  goesLeft = reserve<i32>(Plan.nRows);
  pending = reserve<i32>(<i64>3 * (Plan.nRows + 1));
  Node.values = reserve<f64>(max(1, Plan.nClasses));
}

function push(number: i32, ownDepth: i32, end: i32): void {
  const top = pending.from(3 * nPending++);
  top[0] = number;
  top[1] = ownDepth;
  top[2] = end;
}

/** Begins a tree on the rows that have weight. */
export function plantRoot(weights: Span<f64>, targets: Span<f64>): void {
  let size = 0;
  for (let row = 0; row < Plan.nRows; row++) {
    rows[size] = row;
    samples[size] = f64x2(weights[row], targets[row]);
    size += i32(weights[row] > 0);
  }
  resetFeatures();
  leaveTiers(Plan.nRows);
  nPending = 0;
  nSplits = 0;
  node = NONE;
  start = 0;
  push(0, 0, size);
  if (Plan.nEntries > 0) {
    Node.rows = rows;
    Node.size = size;
    clearPlaces();
    notePlaces(0);
  }
}

function closeAsLeaf(): void {
  writeLeaf(node);
  start += Node.size;
  node = NONE;
}

function open(): void {
  const top = pending.from(3 * --nPending);
  node = top[0];
  depth = top[1];
  Node.size = top[2] - start;
  Node.rows = rows.from(start);
  Node.samples = samples.from(start);
  if (Plan.usesMeans) {
    openMeans();
  } else {
    openClasses();
  }
  if (node === 0) {
    rootWeight = Node.weight;
  }
  const isSmall = Node.size < Plan.minSamplesSplit || Node.size >> 1 < Plan.minSamplesLeaf;
  if (Node.isPure || isSmall || depth >= Plan.maxDepth) {
    closeAsLeaf();
    return;
  }
  leaveTiers(start);
  enterTier(start + Node.size);
  beginSearch();
}

/** Moves the rows that go left to the front, keeping both sides in order, and gives their number. */
function partition(): i32 {
  const ownRows = Node.rows;
  const ownSamples = Node.samples;
  const otherRows = rightRows;
  const otherSamples = rightSamples;
  const sides = goesLeft;
  const size = Node.size;
  let nLeft = 0;
  for (let i = 0; i < size; i++) {
    const row = ownRows[i];
    const sample = ownSamples[i];
    ownRows[nLeft] = row;
    ownSamples[nLeft] = sample;
    otherRows[i - nLeft] = row;
    otherSamples[i - nLeft] = sample;
    nLeft += sides[i];
  }
  copy(otherRows, ownRows.from(nLeft), size - nLeft);
  copy(otherSamples, ownSamples.from(nLeft), size - nLeft);
  return nLeft;
}

function close(): void {
  const decrease = Best.gain / rootWeight;
  if (Best.gain === NO_GAIN || decrease * (1 + TIE_SHARE) < Plan.minImpurityDecrease) {
    closeAsLeaf();
    return;
  }
  markLeft(start, goesLeft);
  writeSplit(node, decrease);
  const left = 2 * nSplits++ + 1;
  push(left + 1, depth + 1, start + Node.size);
  push(left, depth + 1, start + partition());
  if (Plan.nEntries > 0) {
    notePlaces(start);
  }
  node = NONE;
}

export function isComplete(): bool {
  return node === NONE && nPending === 0;
}

/** Works until the tree is complete, the slice is over, or the caller is needed. */
export function growSlice(): void {
  let done = 0;
  while (done < ROWS_PER_SLICE && hasDraws() && hasRoom() && !isComplete()) {
    if (node === NONE) {
      open();
      done += Node.size;
    } else if (isSearchOver()) {
      close();
      done += Node.size;
    } else {
      done += tryNextFeature(start);
    }
  }
}
