// The nodes that a slice of work has closed. src/models/trees/journal.ts describes and reads them.

import { span } from '../common/span';
import { featureAt } from './columns';
import { bestKeys, nBestKeys, nLeftKeys } from './levels';
import { Best, Missing, Node, Plan, reserve, TIE_SHARE } from './state';

const FULL = 4096;
const LEAF = -1;

export let journal = span<f64>(0);
export let journalLength = 0;

export function reserveJournal(): void {
  journal = reserve<f64>(FULL + 8 + max(Plan.nClasses, Plan.maxGroups));
}

export function clearJournal(): void {
  journalLength = 0;
}

/** Whether one more node is sure to fit. */
export function hasRoom(): bool {
  return journalLength <= FULL;
}

function write(value: f64): void {
  store<f64>(journal.at(journalLength++), value);
}

function writeHead(node: i32, feature: i32): void {
  inline.always(write(node));
  inline.always(write(Node.weight));
  inline.always(write(feature));
}

export function writeLeaf(node: i32): void {
  writeHead(node, LEAF);
  for (let k = 0; k < max(1, Plan.nClasses); k++) {
    inline.always(write(Node.values[k]));
  }
}

function writeKeys(start: i32, end: i32): void {
  write(end - start);
  for (let place = start; place < end; place++) {
    write(bestKeys[place]);
  }
}

/** Writes the best split, which lowers the impurity of the tree by `decrease`. */
export function writeSplit(node: i32, decrease: f64): void {
  // Equal weights are a tie in whatever order they were added up.
  const isLeftHeavier = 2 * Best.leftWeight >= Node.weight * (1 - TIE_SHARE);
  const missingLeft =
    Best.missing === Missing.Unseen ? isLeftHeavier : Best.missing === Missing.Left;
  writeHead(node, Best.feature);
  write(decrease);
  write(i32(missingLeft));
  if (featureAt(Best.feature).hasLevels) {
    writeKeys(missingLeft ? nLeftKeys : 0, missingLeft ? nBestKeys : nLeftKeys);
  } else if (Plan.cutsAtRandom) {
    write(Best.threshold);
  } else {
    write(Best.below);
    write(Best.above);
  }
}
