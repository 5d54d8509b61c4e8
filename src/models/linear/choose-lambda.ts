import type { FitContext } from '../../core/context.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Data } from '../../data/data.js';
import { matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { withDesignProducts } from '../../numerics/designs/with-design.js';
import { argMax, mean } from '../../numerics/statistics/statistics.js';
import { makeFolds } from '../../resampling/folds.js';
import type { Resampling } from '../../resampling/strategy.js';
import {
  type FittedClassifier,
  joinOutputs,
  type Linear,
  predictProbabilities,
  sourceOf,
} from '../shared/linear-fit.js';
import { type Problem, someRows } from '../shared/problem.js';

/** How a penalty was chosen. */
export interface LambdaChoice {
  /** The penalty of the final fit. */
  readonly lambda: number;
  /** The penalties that were tried, largest first. */
  readonly lambdas: readonly number[];
  /** The mean held-out loss of each. */
  readonly losses: readonly number[];
}

/** Fits each penalty on `train`, and gives its mean loss on `test`. */
type PathScorer<Y extends Data> = (train: Problem<Y>, test: Problem<Y>) => Promise<number[]>;

/** Fits whose predictions are made in one pass over the rows. */
const FITS_AT_ONCE = 24;

/** `count` numbers from `largest` down to `largest · ratio`, evenly spaced in their logarithms. */
export function logGrid(largest: number, ratio: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => largest * ratio ** (k / (count - 1)));
}

/** The penalty with the least loss; of equals, the largest. */
export function bestOf(lambdas: readonly number[], losses: readonly number[]): LambdaChoice {
  return { lambda: lambdas[argMax(losses.map((loss) => -loss))], lambdas, losses };
}

/** For each penalty, the mean over the folds of its held-out loss. */
export async function foldLosses<Y extends Data>(
  name: string,
  problem: Problem<Y>,
  resampling: Resampling,
  score: PathScorer<Y>,
  context: FitContext,
): Promise<number[]> {
  const perFold: number[][] = [];
  for (const fold of makeFolds(name, { resampling }, problem, context)) {
    const [train, test] = fold.map((rows) => someRows(problem, rows));
    perFold.push(await score(train, test));
  }
  return perFold[0].map((_, k) => mean(perFold.map((losses) => losses[k])));
}

/** The mean squared error of each fit on these rows. */
export function squaredErrors(
  fits: readonly Linear[],
  { X, y, weights }: Problem,
  context: FitContext,
): Promise<number[]> {
  const total = totalWeight(y.length, weights);
  return withDesignProducts(sourceOf(X), {}, async (design) => {
    const errors: number[] = [];
    const room = new Float64Array(Math.min(FITS_AT_ONCE, fits.length) * y.length);
    while (errors.length < fits.length) {
      const some = fits.slice(errors.length, errors.length + FITS_AT_ONCE);
      const joined = joinOutputs(some.map((fit) => ({ ...fit, intercept: fit.intercepts[0] })));
      const outputs = matrix(some.length, y.length, room.subarray(0, some.length * y.length));
      design.multiply(joined.coefficients, outputs.data);
      rowsOf(outputs).forEach((output, k) => {
        errors.push(sumOfSquaredErrors(output, joined.intercepts[k], y, weights) / total);
      });
      await context.pause();
    }
    return errors;
  });
}

function sumOfSquaredErrors(
  output: Float64Array,
  intercept: number,
  y: Float64Array,
  weights: Float64Array | undefined,
): number {
  let total = 0;
  for (let i = 0; i < y.length; i++) {
    const error = output[i] + intercept - y[i];
    total += (weights ? weights[i] : 1) * error * error;
  }
  return total;
}

/** The mean log loss of a fit on these rows. A class that it never saw costs all penalties alike. */
export function meanLogLoss(
  fitted: FittedClassifier,
  { X, y, weights }: Problem<Categorical>,
): number {
  const { probabilities, levels } = predictProbabilities(fitted, X);
  const losses = Float64Array.from(
    y.codes,
    (code, row) => -Math.log(Math.max(probabilities[row * levels.length + code], Number.EPSILON)),
  );
  return mean(losses, weights);
}
