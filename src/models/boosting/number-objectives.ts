import { logGamma } from '../../numerics/statistics/special.js';
import { mean, sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import type { Objective, Targets } from './objective.js';

/** A leaf may about double or halve a rate or a spread. */
const MAX_LOG_STEP = 0.7;
/** The rate that stands for counts that are all 0. */
const MIN_RATE = 1e-12;
/** A spread stops shrinking at this share of that of the whole target. */
const MIN_RELATIVE_STD = 1e-4;
/** The spread that stands for a constant target, as a share of its size. */
const CONSTANT_STD = 1e-12;

/** Squared error. Its training loss is the mean squared error. */
export function squaredObjective({ y, weights }: Targets): Objective {
  return {
    baseline: Float64Array.of(mean(y, weights)),
    evaluate: ({ workspace, targets, margins, weightsAddress, pairs }) =>
      workspace.kernels.squaredPairs(
        targets.length,
        workspace.address(targets),
        workspace.address(margins[0]),
        weightsAddress,
        workspace.address(pairs[0]),
      ),
  };
}

/** The negative log-likelihood of counts. The margin is the logarithm of the rate. */
export function poissonObjective({ y, weights }: Targets): Objective {
  const negative = y.find((count) => count < 0);
  if (negative !== undefined) {
    const message =
      `GradientBoostingCountRegressor needs counts of 0 or more, but the target has ${negative}. ` +
      `Use GradientBoostingRegressor for such a target.`;
    throw new MltsError('INVALID_DATA', message);
  }
  const constant = sum(y.map((count, row) => logGamma(count + 1) * (weights ? weights[row] : 1)));
  return {
    baseline: Float64Array.of(Math.log(mean(y, weights) || MIN_RATE)),
    maxSteps: [MAX_LOG_STEP],
    evaluate({ margins: [margins], pairs: [pairs], scratch: [rates], workspace }) {
      workspace.exp(margins, rates);
      let loss = constant;
      for (let row = 0; row < y.length; row++) {
        pairs[2 * row] = rates[row] - y[row];
        pairs[2 * row + 1] = rates[row];
        loss += (rates[row] - y[row] * margins[row]) * (weights ? weights[row] : 1);
      }
      return loss;
    },
  };
}

/**
 * The negative log-likelihood of a normal distribution, with outputs for the mean and the logarithm
 * of the spread. Expected curvatures stand for hessians, scaled so that a row starts with 1.
 */
export function gaussianObjective({ y, weights }: Targets): Objective {
  const centre = mean(y, weights);
  const variance = sumOfSquares(y, weights) / (weights ? sum(weights) : y.length);
  const std = Math.sqrt(variance) || CONSTANT_STD * (Math.abs(centre) || 1);
  const logStd = Math.log(std);
  const floor = logStd + Math.log(MIN_RELATIVE_STD);
  const constant = Math.log(2 * Math.PI) / 2;
  return {
    baseline: Float64Array.of(centre, logStd),
    maxSteps: [Infinity, MAX_LOG_STEP],
    evaluate({ margins: [means, logStds], pairs: [ofMean, ofStd], scratch: [stds], workspace }) {
      workspace.exp(logStds, stds);
      let loss = 0;
      for (let row = 0; row < y.length; row++) {
        const error = means[row] - y[row];
        const squared = (error / stds[row]) ** 2;
        const precision = (std / stds[row]) ** 2;
        ofMean[2 * row] = error * precision;
        ofMean[2 * row + 1] = precision;
        ofStd[2 * row] = logStds[row] < floor && squared < 1 ? 0 : (1 - squared) / 2;
        ofStd[2 * row + 1] = 1;
        loss += (constant + logStds[row] + squared / 2) * (weights ? weights[row] : 1);
      }
      return loss;
    },
  };
}
