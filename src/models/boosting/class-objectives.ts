import type { Buffers, Objective, Targets } from './objective.js';

/** A saturated probability keeps this much curvature, so that steps stay finite. */
const MIN_HESSIAN = 1e-16;
/** Without a penalty, Newton's step for a confident mistake is nearly infinite. */
const UNPENALISED_STEP = 10;
const LARGE_PRODUCT = 1e250;

/** Σ w·log(x) for values from 1 to the number of classes. A product saves most of the logarithms. */
function sumOfLogs(values: Float64Array, weights: Float64Array | undefined): number {
  let total = 0;
  let product = 1;
  for (let row = 0; row < values.length; row++) {
    if (weights) {
      total += weights[row] * Math.log(values[row]);
    } else if ((product *= values[row]) > LARGE_PRODUCT) {
      total += Math.log(product);
      product = 1;
    }
  }
  return total + Math.log(product);
}

function logistic(buffers: Buffers): number {
  const { workspace, targets, margins, scratch, pairs } = buffers;
  return workspace.kernels.logisticPairs(
    targets.length,
    workspace.address(targets),
    workspace.address(margins[0]),
    buffers.weightsAddress,
    workspace.address(scratch[0]),
    workspace.address(pairs[0]),
  );
}

function softmax({ y, weights }: Targets, { margins, pairs, scratch, workspace }: Buffers): number {
  const nClasses = margins.length;
  let loss = 0;
  for (let row = 0; row < y.length; row++) {
    let largest = -Infinity;
    for (let k = 0; k < nClasses; k++) {
      largest = Math.max(largest, margins[k][row]);
    }
    for (let k = 0; k < nClasses; k++) {
      scratch[k][row] = margins[k][row] - largest;
    }
    loss -= scratch[y[row]][row] * (weights ? weights[row] : 1);
  }
  scratch.forEach((shifted) => workspace.exp(shifted));
  for (let row = 0; row < y.length; row++) {
    let total = 0;
    for (let k = 0; k < nClasses; k++) {
      total += scratch[k][row];
    }
    for (let k = 0; k < nClasses; k++) {
      const p = scratch[k][row] / total;
      pairs[k][2 * row] = p - +(y[row] === k);
      // Twice the diagonal bounds the whole hessian, so all classes can step at once.
      pairs[k][2 * row + 1] = 2 * p * (1 - p) + MIN_HESSIAN;
    }
    scratch[0][row] = total;
  }
  return loss + sumOfLogs(scratch[0], weights);
}

/** Log loss for codes below `nClasses`, which all occur. Two classes share one output. */
export function classObjective(targets: Targets, nClasses: number, lambda: number): Objective {
  const { y, weights } = targets;
  const masses = new Float64Array(nClasses);
  for (let row = 0; row < y.length; row++) {
    masses[y[row]] += weights ? weights[row] : 1;
  }
  const logOdds = masses.map((mass) => Math.log(mass / masses[0]));
  const isBinary = nClasses === 2;
  return {
    baseline: isBinary ? logOdds.slice(1) : logOdds,
    maxSteps: Array.from(masses, () => (lambda > 0 ? Infinity : UNPENALISED_STEP)),
    evaluate: isBinary ? logistic : (buffers) => softmax(targets, buffers),
  };
}
