// Draws and tries the features of the open node, one at a time.

import { Span, span } from '../common/span';
import { bestCells, featureAt, gatherKeys, gatherNumbers, keepCells, Range } from './columns';
import { integer, peekInteger } from './draws';
import { markExactCut, tryExactCuts } from './exact-cuts';
import { markLevels, tryLevels } from './levels';
import { markRandomCut, numbersVary, tryRandomCut } from './random-cuts';
import { endList, entryRows, expandColumn, gatherEntries } from './sparse-columns';
import { Best, NO_GAIN, Node, Plan, reserve } from './state';

const LOOK_AHEAD = 32;
const AHEAD = memory.data(4 * LOOK_AHEAD, 16);

/** The features, those that the open node has drawn coming first. */
let features = span<i32>(0);
/** By feature: the end of the last node in which it was constant, as it is in all nodes below. */
let constantUntil = span<i32>(0);
let nDrawn = 0;
/** How many of the draws have been looked at ahead. */
let nForeseen = 0;
let hasVaried = false;

export function reserveSearch(): void {
  features = reserve<i32>(Plan.nFeatures);
  constantUntil = reserve<i32>(Plan.nFeatures);
}

/** Forgets the last tree. */
export function resetFeatures(): void {
  for (let feature = 0; feature < Plan.nFeatures; feature++) {
    features[feature] = feature;
    constantUntil[feature] = 0;
  }
}

export function beginSearch(): void {
  nDrawn = 0;
  nForeseen = 0;
  hasVaried = false;
  Best.gain = NO_GAIN;
  Best.bar = NO_GAIN;
}

/** Constant features count as drawn, but the search goes on until one varies. */
export function isSearchOver(): bool {
  const hasEnough = nDrawn >= Plan.maxFeatures && hasVaried;
  return hasEnough || nDrawn === Plan.nFeatures || Best.bar > Node.impurity;
}

/**
 * Reads what the next draws will probably need, to no other end than having it in the cache. A sparse
 * column is so short that waiting for memory takes most of its time, and here the waits overlap.
 */
function prefetch(start: i32): void {
  const ahead = span<i32>(AHEAD);
  const n = min(LOOK_AHEAD, Plan.nFeatures - nDrawn);
  for (let k = 0; k < n; k++) {
    ahead[k] = features[nDrawn + k + peekInteger(k, Plan.nFeatures - nDrawn - k)];
  }
  for (let k = 0; k < n; k++) {
    const feature = featureAt(ahead[k]);
    const isRead = i32(feature.end > 0) & i32(start >= constantUntil[ahead[k]]);
    ahead[k] = feature.offset * isRead;
  }
  for (let k = 0; k < n; k++) {
    ahead[k] = entryRows[ahead[k] + 1];
  }
  nForeseen = nDrawn + n;
}

function drawFeature(): i32 {
  const pick = nDrawn + integer(Plan.nFeatures - nDrawn);
  const feature = features[pick];
  features[pick] = features[nDrawn];
  features[nDrawn++] = feature;
  return feature;
}

/** Reads a feature, and gives whether it varies in the node. */
function gather(feature: i32, start: i32): bool {
  endList();
  if (featureAt(feature).end > 0) {
    const hasEntries = gatherEntries(feature, start);
    return hasEntries && (Plan.cutsAtRandom ? numbersVary() : Range.leastKey < Range.mostKey);
  }
  if (featureAt(feature).holdsNumbers) {
    gatherNumbers(feature);
    return numbersVary();
  }
  gatherKeys(feature);
  return Range.leastKey < Range.mostKey;
}

function trySplits(feature: i32): bool {
  if (featureAt(feature).hasLevels) {
    return tryLevels();
  }
  return Plan.cutsAtRandom ? tryRandomCut() : tryExactCuts(feature);
}

function tryFeature(feature: i32, start: i32): void {
  if (!gather(feature, start)) {
    constantUntil[feature] = start + Node.size;
    return;
  }
  hasVaried = true;
  if (trySplits(feature)) {
    Best.feature = feature;
    keepCells();
  }
}

/** Tries one more feature in the node whose rows begin at `start`. Gives about how many rows it read. */
export function tryNextFeature(start: i32): i32 {
  if (Plan.nEntries > 0 && nDrawn >= nForeseen) {
    prefetch(start);
  }
  const feature = drawFeature();
  if (start < constantUntil[feature]) {
    return 1;
  }
  tryFeature(feature, start);
  const column = featureAt(feature);
  return column.end > 0 ? min(Node.size, column.end - column.offset) : Node.size;
}

/** Writes 1 for each position that the best split sends left, and 0 for the others. */
export function markLeft(start: i32, goesLeft: Span<i32>): void {
  if (featureAt(Best.feature).end > 0) {
    expandColumn(Best.feature, start, bestCells);
  }
  if (featureAt(Best.feature).hasLevels) {
    markLevels(goesLeft);
  } else if (Plan.cutsAtRandom) {
    markRandomCut(goesLeft);
  } else {
    markExactCut(goesLeft);
  }
}
