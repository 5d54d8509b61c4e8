// Scores groups so that a good split of them is a cut in the order of the scores.

import { Span, span } from '../common/span';
import { classWeightsOf, groupKeys, nGroups, sumsOf } from './groups';
import { Node, Plan, reserve } from './state';

const ITERATIONS = 8;

/** By class. */
let axis = span<f64>(0);

export function reserveGroupScores(): void {
  axis = reserve<f64>(Plan.nClasses);
}

/** Sets each group's score: how far along `axis` its class shares lie from those of the node. */
function project(scores: Span<f64>): void {
  let centre: f64 = 0;
  for (let k = 0; k < Plan.nClasses; k++) {
    centre += Node.values[k] * axis[k];
  }
  for (let group = 0; group < nGroups; group++) {
    const weights = classWeightsOf(groupKeys[group]);
    let weight: f64 = 0;
    let total: f64 = 0;
    for (let k = 0; k < Plan.nClasses; k++) {
      weight += weights[k];
      total += weights[k] * axis[k];
    }
    scores[group] = total / weight - centre;
  }
}

/** Turns `axis` towards the classes that the scores tell apart. */
function turn(scores: Span<f64>): void {
  let largest: f64 = 0;
  for (let k = 0; k < Plan.nClasses; k++) {
    let total: f64 = 0;
    for (let group = 0; group < nGroups; group++) {
      total += classWeightsOf(groupKeys[group])[k] * scores[group];
    }
    axis[k] = total;
    largest = max(largest, abs(total));
  }
  for (let k = 0; k < Plan.nClasses; k++) {
    axis[k] = axis[k] / (largest > 0 ? largest : 1);
  }
}

/**
 * Scores along the first principal component of the class shares (Coppersmith, Hong and Hosking,
 * 1999), found by power iteration. With two classes, this orders them by share, which is optimal.
 */
function scoreByComponent(scores: Span<f64>): void {
  for (let k = 0; k < Plan.nClasses; k++) {
    // An irregular start, so that no symmetry of the data makes it orthogonal to the component.
    const root = sqrt(<f64>(k + 2));
    axis[k] = root - floor(root);
  }
  project(scores);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    turn(scores);
    project(scores);
  }
}

/** The best of all subsets is a cut in the order of the means (Fisher, 1958). */
function scoreByMean(scores: Span<f64>): void {
  for (let group = 0; group < nGroups; group++) {
    const sums = sumsOf(groupKeys[group]);
    scores[group] = sums.total / sums.weight;
  }
}

export function scoreGroups(scores: Span<f64>): void {
  if (Plan.usesMeans) {
    scoreByMean(scores);
  } else {
    scoreByComponent(scores);
  }
}
