/*
 * Scores by Gini impurity or entropy, for any number of classes. Both follow from a side's weight and
 * one sum over its classes, which a row changes in one term, so a scan costs no more for many classes.
 */

import { whole } from '../common/numbers';
import { Entries, itemAt, keyAt } from '../common/sort';
import { Span, span } from '../common/span';
import { cells } from './columns';
import {
  Best,
  isAllowed,
  NO_GAIN,
  Node,
  Plan,
  reserve,
  targetAt,
  TIE_SHARE,
  tryGain,
  weightAt,
} from './state';

/** Entropy takes x·log₂x of class weights, which are mostly small whole numbers. */
const TABULATED = 4096;

let xLogXs = span<f64>(0);
/** By position. */
export let codes = span<i32>(0);
/** By class: the weight in the node, and left of a split. */
let totals = span<f64>(0);
let lefts = span<f64>(0);
let nodeTerms: f64 = 0;

export function reserveClasses(): void {
  xLogXs = reserve<f64>(TABULATED);
  codes = reserve<i32>(Plan.nRows);
  totals = reserve<f64>(Plan.nClasses);
  lefts = reserve<f64>(Plan.nClasses);
}

/** Empties the table of logarithms, which fills as they are needed. */
export function prepareClasses(): void {
  memory.fill(xLogXs.at(0), 0, Plan.usesEntropy ? 8 * TABULATED : 0);
}

function xLogX(x: f64): f64 {
  return x > 0 ? x * Math.log2(x) : 0;
}

function entropyTerm(weight: f64): f64 {
  const index = whole(weight) & (TABULATED - 1);
  if (<f64>index !== weight) {
    return xLogX(weight);
  }
  if (index > 1 && xLogXs[index] === 0) {
    xLogXs[index] = xLogX(weight);
  }
  return xLogXs[index];
}

function term(weight: f64): f64 {
  return Plan.usesEntropy ? entropyTerm(weight) : weight * weight;
}

/** Impurity times weight. */
function impurityOf(weight: f64, terms: f64): f64 {
  return Plan.usesEntropy ? entropyTerm(weight) - terms : weight - terms / weight;
}

function gainOf(leftWeight: f64, leftTerms: f64, rightTerms: f64): f64 {
  const ofLeft = inline.always(impurityOf(leftWeight, leftTerms));
  const ofRight = inline.always(impurityOf(Node.weight - leftWeight, rightTerms));
  return leftWeight < Node.weight ? max(0, Node.impurity - ofLeft - ofRight) : NO_GAIN;
}

function clear(byClass: Span<f64>): void {
  for (let k = 0; k < Plan.nClasses; k++) {
    byClass[k] = 0;
  }
}

/** Takes up the open node. */
export function openClasses(): void {
  clear(totals);
  for (let i = 0; i < Node.size; i++) {
    const code = whole(targetAt(Node.samples, i));
    codes[i] = code;
    totals[code] = totals[code] + weightAt(Node.samples, i);
  }
  let weight: f64 = 0;
  let nPresent = 0;
  nodeTerms = 0;
  for (let k = 0; k < Plan.nClasses; k++) {
    weight += totals[k];
    nodeTerms += term(totals[k]);
    nPresent += i32(totals[k] > 0);
  }
  for (let k = 0; k < Plan.nClasses; k++) {
    Node.values[k] = totals[k] / weight;
  }
  Node.weight = weight;
  Node.isPure = nPresent === 1;
  Node.impurity = impurityOf(weight, nodeTerms);
}

/** Whether a split with `count` rows and these class weights on its left is the best so far. */
export function tryClasses(count: i32, left: Span<f64>): bool {
  let leftWeight: f64 = 0;
  let leftTerms: f64 = 0;
  let rightTerms: f64 = 0;
  for (let k = 0; k < Plan.nClasses; k++) {
    leftWeight += left[k];
    leftTerms += inline.always(term(left[k]));
    rightTerms += inline.always(term(totals[k] - left[k]));
  }
  const gain = gainOf(leftWeight, leftTerms, rightTerms);
  return isAllowed(count) && tryGain(gain, leftWeight, TIE_SHARE * Node.weight);
}

/** Makes the left side the `n` rows of `entries`, or all others. */
export function sumClasses(entries: Entries, n: i32, takesOthers: bool): void {
  clear(lefts);
  for (let i = 0; i < n; i++) {
    const position = itemAt(entries, i);
    lefts[codes[position]] = lefts[codes[position]] + weightAt(Node.samples, position);
  }
  for (let k = 0; takesOthers && k < Plan.nClasses; k++) {
    // Rounding must not leave a class with less than no weight.
    lefts[k] = max(0, totals[k] - lefts[k]);
  }
}

/** As `tryClasses`, for the left side that `sumClasses` made. */
export function tryLefts(count: i32): bool {
  return tryClasses(count, lefts);
}

/** What a sum of terms gains when one of its weights goes from `before` to `after`. */
function change(before: f64, after: f64): f64 {
  return inline.always(term(after)) - inline.always(term(before));
}

/** As `scanMeans`, after the `nBefore` rows that `sumClasses` put on the left. */
export function scanClasses(sorted: Entries, n: i32, nBefore: i32): i32 {
  const last = min(n - 1, Node.size - Plan.minSamplesLeaf - nBefore);
  let leftWeight: f64 = 0;
  let leftTerms: f64 = 0;
  let rightTerms = nodeTerms;
  let best = 0;
  for (let k = 0; nBefore > 0 && k < Plan.nClasses; k++) {
    leftWeight += lefts[k];
    leftTerms += term(lefts[k]);
    rightTerms += change(totals[k], totals[k] - lefts[k]);
  }
  for (let cut = 1; cut <= last; cut++) {
    const code = codes[itemAt(sorted, cut - 1)];
    const weight = weightAt(Node.samples, itemAt(sorted, cut - 1));
    const before = lefts[code];
    const after = before + weight;
    lefts[code] = after;
    leftWeight += weight;
    leftTerms += inline.always(change(before, after));
    rightTerms += inline.always(change(totals[code] - before, totals[code] - after));
    if (keyAt(sorted, cut) !== keyAt(sorted, cut - 1)) {
      // The running sums drift, so what looks best is worked out afresh before it counts.
      const gain = inline.always(gainOf(leftWeight, leftTerms, rightTerms));
      if (gain > Best.bar && tryClasses(nBefore + cut, lefts)) {
        best = cut;
      }
    }
  }
  return best;
}

/** As `tryMeansAt`. */
export function tryClassesAt(threshold: f64, missingLeft: bool): bool {
  const values = span<f64>(cells);
  let count = 0;
  clear(lefts);
  for (let i = 0; i < Node.size; i++) {
    const isLeft = missingLeft ? 1 - i32(values[i] > threshold) : i32(values[i] <= threshold);
    count += isLeft;
    lefts[codes[i]] = lefts[codes[i]] + <f64>isLeft * weightAt(Node.samples, i);
  }
  return tryClasses(count, lefts);
}
