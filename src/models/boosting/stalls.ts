/*
 * The slope of a robust loss tells the sign of a residual, but not its size. Shrunken steps near a
 * group of equal targets without ever crossing it, so its rows keep their slope when they are as
 * good as fitted. Every round then grows the same tree, which never parts them from rows that are
 * still far off. A round that lowers the loss too little therefore grows a second tree, on slopes that
 * fade for small residuals, and keeps it if it lowers the true loss much more.
 */
import { axpy, maxAbs } from '../../numerics/arrays/vector.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import type { GrownTree } from '../shared/trees/prune.js';
import type { Buffers, ResidualLoss } from './objective.js';

/** A tree may have stalled if it brings under this share of the fall in loss that it promised. */
const LEAST_SHARE = 0.25;
/** Slopes fade below this many times the geometric mean of a full step and a mean residual. */
const FADING_REACH = 30;
/** How many times as much the second tree must lower the loss. */
const ADVANTAGE = 2;
/** The share of the loss that its full step must take off. Fitting noise usually takes off less. */
const NOTABLE_SHARE = 0.2;
/** Its leaves must be this many times as heavy, or it would win by fitting single outliers. */
const LEAF_FACTOR = 5;

/** One round of a robust loss. */
export interface RobustRound {
  readonly loss: ResidualLoss;
  readonly buffers: Buffers;
  readonly weights: Float64Array | undefined;
  readonly learningRate: number;
  readonly minChildWeight: number;
  /** Grows a tree on the unweighted pairs, and adds its value for each row to `steps`. */
  grow(steps: Float64Array, minChildWeight: number): Promise<GrownTree>;
}

/**
 * The fall in loss that a tree's slopes promise. Where residuals are spread smoothly, a full step
 * takes off about the same share of the loss as the tree explains of the squared slopes.
 */
function promisedFall(
  { loss, weights, learningRate }: RobustRound,
  { tree, gains }: GrownTree,
): number {
  const { residuals } = loss;
  let total = 0;
  let slopes = 0;
  let squares = 0;
  for (let row = 0; row < residuals.length; row++) {
    const weight = weights ? weights[row] : 1;
    const slope = loss.slopeAt(residuals[row]);
    total += weight * loss.valueAt(residuals[row]);
    slopes += weight * slope;
    squares += weight * slope * slope;
  }
  const explained = sum(gains) + (slopes * slopes) / tree.weights[0];
  return (learningRate * total * explained) / squares;
}

/**
 * Residuals as small as the first tree's steps are as good as fitted. The size below which slopes
 * fade follows those steps down, so that in the end outliers pull no more than any unfitted row.
 */
function fadingReach({ loss, weights, learningRate }: RobustRound, steps: Float64Array): number {
  const { residuals } = loss;
  const meanSize = mean(residuals.map(Math.abs), weights);
  const fullStep = Math.max(maxAbs(steps) / learningRate, Number.EPSILON * meanSize);
  return Math.min(FADING_REACH * Math.sqrt(fullStep) * Math.sqrt(meanSize), maxAbs(residuals));
}

function writeFadedPairs({ loss, buffers }: RobustRound, reach: number): void {
  const { residuals } = loss;
  const [pairs] = buffers.pairs;
  for (let row = 0; row < residuals.length; row++) {
    const share = Math.min(1, Math.abs(residuals[row]) / reach);
    pairs[2 * row] = -share * loss.slopeAt(residuals[row]);
    pairs[2 * row + 1] = 1;
  }
}

/** The loss if no residual were beyond `reach`. */
function lossWithin({ loss, weights }: RobustRound, reach: number): number {
  const { residuals } = loss;
  let total = 0;
  for (let row = 0; row < residuals.length; row++) {
    const residual = Math.min(Math.max(residuals[row], -reach), reach);
    total += loss.valueAt(residual) * (weights ? weights[row] : 1);
  }
  return total;
}

function fallInLoss({ loss, weights }: RobustRound, steps: Float64Array): number {
  const { residuals } = loss;
  let fall = 0;
  for (let row = 0; row < steps.length; row++) {
    const ofRow = loss.valueAt(residuals[row]) - loss.valueAt(residuals[row] - steps[row]);
    fall += ofRow * (weights ? weights[row] : 1);
  }
  return fall;
}

/** Grows the round's tree, and adds it to the margins. */
export async function growPastStalls(round: RobustRound): Promise<GrownTree> {
  const [margins] = round.buffers.margins;
  const [steps] = round.buffers.scratch;
  const first = await round.grow(steps.fill(0), round.minChildWeight);
  const firstFall = fallInLoss(round, steps);
  const mayHaveStalled = firstFall <= LEAST_SHARE * promisedFall(round, first);
  if (!mayHaveStalled) {
    axpy(1, steps, margins);
    return first;
  }
  const firstSteps = steps.slice();
  const reach = fadingReach(round, firstSteps);
  writeFadedPairs(round, reach);
  const second = await round.grow(steps.fill(0), LEAF_FACTOR * round.minChildWeight);
  const notable = NOTABLE_SHARE * round.learningRate * lossWithin(round, reach);
  const isBetter = fallInLoss(round, steps) > Math.max(ADVANTAGE * firstFall, notable);
  axpy(1, isBetter ? steps : firstSteps, margins);
  return isBetter ? second : first;
}
