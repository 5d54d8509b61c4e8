// Stochastic gradient descent on a linear model. Its state is global, so a descent keeps its workspace
// to itself. Penalties are applied lazily, so that a step touches only its row's entries.

import { huberLoss, insensitiveLoss, logisticLoss, softmaxLoss } from './descent/losses';
import {
  addRow,
  columnOfEntry,
  dotRow,
  entryCount,
  expandRows,
  selectRow,
  setRows,
  settleVector,
  touchRow,
} from './descent/rows';
import { scale } from './vector';

const HUBER = 0;
const INSENSITIVE = 1;
const LOGISTIC = 2;
/** The steps after which the rate begins to fall in earnest. */
const DECAY_STEPS: f64 = 100;
const MIN_SHRINKAGE: f64 = 1e-9;
const TOUCHED_ROWS: usize = 16;
/** Where what `touchRow` read goes, so that the compiler keeps the reads. */
const SINK = memory.data(4);

let width: usize = 0;
let nOutputs: usize = 0;
/** The coefficients of each output are its vector, times `shrinkage`. */
let vectors: usize = 0;
let shrinkage: f64 = 1;
/** The L1 penalty that each coefficient has received, by sign, of what is `due` to all. */
let paid: usize = 0;
let due: f64 = 0;
let intercepts: usize = 0;
let outputs: usize = 0;

let lossKind = HUBER;
let bend: f64 = 0;
let curvature: f64 = 1;
let targets: usize = 0;
let weights: usize = 0;

function vectorAt(k: usize): usize {
  return vectors + ((k * (width + 2)) << 3);
}

/**
 * Sets the rows. `starts` is 0 for dense ones, and `offsets` for none. An L1 penalty must see every
 * coefficient that a step moves, so with offsets it needs `room` for twice `columns` numbers. Otherwise that is 0.
 */
export function setDescentRows(
  columns: usize,
  starts: usize,
  indices: usize,
  values: usize,
  offsets: usize,
  room: usize,
): void {
  width = columns;
  setRows(columns, starts, indices, values, offsets);
  if (room) {
    expandRows(room);
  }
}

/** Sets the loss: Huber's, the insensitive, the logistic or the softmax one. `rowWeights` is 0 for none. */
export function setDescentLoss(
  kind: i32,
  epsilon: f64,
  bound: f64,
  y: usize,
  rowWeights: usize,
): void {
  lossKind = kind;
  bend = epsilon;
  curvature = bound;
  targets = y;
  weights = rowWeights;
}

/** Sets the model. Each output's coefficients are followed by two zeros. `zeros` has as many numbers, and one more an output. */
export function setDescentModel(
  count: usize,
  coefficients: usize,
  constants: usize,
  zeros: usize,
): void {
  nOutputs = count;
  vectors = coefficients;
  intercepts = constants;
  outputs = zeros;
  paid = zeros + (count << 3);
  shrinkage = 1;
  due = 0;
  settleDescent();
}

/** The cumulative penalty of Tsuruoka, Tsujii and Ananiadou, under which noise does not lift a zero. */
function pay(coefficient: usize): void {
  const received = paid + (coefficient - vectors);
  const value = load<f64>(coefficient) * shrinkage;
  const sign = Math.sign(value);
  const change = -sign * min(abs(value), due + sign * load<f64>(received));
  store<f64>(received, load<f64>(received) + change);
  store<f64>(coefficient, (value + change) / shrinkage);
}

function payRow(vector: usize): void {
  for (let at: usize = 0; at < entryCount(); at++) {
    const column = columnOfEntry(at);
    if (column >= 0) {
      pay(vector + ((<usize>column) << 3));
    }
  }
}

function applyShrinkage(): void {
  scale(nOutputs * (width + 2), shrinkage, vectors);
  shrinkage = 1;
}

/** Ends a pass: the vectors hold the coefficients themselves, and all that is due is paid. */
export function settleDescent(): void {
  if (due > 0) {
    const bytes = vectorAt(nOutputs) - vectors;
    for (let at: usize = 0; at < bytes; at += 8) {
      pay(vectors + at);
    }
    memory.fill(paid, 0, bytes);
    due = 0;
  }
  applyShrinkage();
  for (let k: usize = 0; k < nOutputs; k++) {
    settleVector(vectorAt(k));
  }
}

/** The loss of the current row. It leaves the derivatives in `outputs`. */
function lossAt(target: f64): f64 {
  for (let k: usize = 0; k < nOutputs; k++) {
    store<f64>(
      outputs + (k << 3),
      dotRow(vectorAt(k)) * shrinkage + load<f64>(intercepts + (k << 3)),
    );
  }
  switch (lossKind) {
    case HUBER:
      return huberLoss(outputs, target, bend);
    case INSENSITIVE:
      return insensitiveLoss(outputs, target, bend);
    case LOGISTIC:
      return logisticLoss(outputs, target);
    default:
      return nOutputs ? softmaxLoss(outputs, nOutputs, target) : 0;
  }
}

/** Applies both penalties, and moves against the derivatives. */
function move(size: f64, l1: f64, l2: f64, bias: f64): void {
  due += l1;
  shrinkage /= 1 + l2;
  if (shrinkage < MIN_SHRINKAGE) {
    applyShrinkage();
  }
  const factor = -size / shrinkage;
  for (let k: usize = 0; k < nOutputs; k++) {
    const slope = load<f64>(outputs + (k << 3));
    const intercept = intercepts + (k << 3);
    addRow(vectorAt(k), factor * slope);
    store<f64>(intercept, load<f64>(intercept) - bias * size * slope);
    if (due > 0) {
      payRow(vectorAt(k));
    }
  }
}

function touchRows(count: usize, order: usize): void {
  let total: usize = 0;
  for (let i: usize = 0; i < count; i++) {
    const row = load<usize>(order + (i << 2));
    total ^= touchRow(row) ^ load<usize>(targets + (row << 3));
  }
  store<usize>(SINK, total);
}

/** Steps on the `count` rows of `order`, after so many `steps`, and gives the sum of their losses. */
export function descendRows(
  count: usize,
  order: usize,
  steps: f64,
  learningRate: f64,
  decay: f64,
  l1: f64,
  l2: f64,
  bias: f64,
): f64 {
  let total: f64 = 0;
  for (let i: usize = 0; i < count; i++) {
    if (i % TOUCHED_ROWS === 0) {
      touchRows(min(TOUCHED_ROWS, count - i), order + (i << 2));
    }
    const row = load<usize>(order + (i << 2));
    const weight = weights ? load<f64>(weights + (row << 3)) : 1;
    const age = 1 + (steps + <f64>i) / DECAY_STEPS;
    // A general power takes as long as the rest of a step.
    const nominal = learningRate / (decay === 0.5 ? sqrt(age) : Math.pow(age, decay));
    // As in an implicit step, no row can be overshot, so no rate diverges.
    const rate = nominal / (1 + nominal * weight * curvature * (selectRow(row) + bias));
    total += weight * lossAt(load<f64>(targets + (row << 3)));
    move(rate * weight, rate * l1, rate * l2, bias);
  }
  return total;
}
