import type { FitContext } from '../../core/context.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Data } from '../../data/data.js';
import { rowsOf } from '../../numerics/arrays/matrix.js';
import { axpy, weighted } from '../../numerics/arrays/vector.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { cholesky, choleskySolve, invertLower } from '../../numerics/linear-algebra/cholesky.js';
import { argMax, mean } from '../../numerics/statistics/statistics.js';
import { makeFolds } from '../../resampling/folds.js';
import type { Resampling } from '../../resampling/strategy.js';
import {
  type FittedClassifier,
  type Linear,
  outputsOf,
  predictProbabilities,
  sourceOf,
} from '../shared/linear-fit.js';
import { centred, type Problem, someRows } from '../shared/problem.js';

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

/** A leverage nearer to 1 than this leaves no digits in the held-out error. */
const MIN_FREEDOM = 1e-10;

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

/** The mean squared error of a fit on these rows. */
export function squaredError(linear: Linear, { X, y, weights }: Problem): number {
  const [predicted] = outputsOf(linear, X);
  return mean(
    predicted.map((value, row) => (value - y[row]) ** 2),
    weights,
  );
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

/**
 * The exact leave-one-out error of ridge regression for each penalty, from the rows' leverages. It is
 * infinite where rounding would decide it.
 */
export function leaveOneOutLosses(
  { X, y, weights }: Problem,
  lambdas: readonly number[],
  fitIntercept: boolean,
  context: FitContext,
): Promise<number[]> {
  const { values } = centred(y, weights, fitIntercept);
  return withDesign(sourceOf(X), { weights, center: fitIntercept }, async (design) => {
    const gram = design.gram(weights);
    const moments = new Float64Array(design.columns);
    design.multiplyTransposed(weighted(values, weights), moments);
    const image = new Float64Array(design.rows);
    const lossOf = async (shift: number): Promise<number> => {
      const lower = cholesky(gram, { shift, minPivot: MIN_FREEDOM });
      if (!lower) {
        return Infinity;
      }
      const spread = new Float64Array(design.rows).fill(
        fitIntercept ? 1 / totalWeight(design.rows, weights) : 0,
      );
      for (const direction of rowsOf(invertLower(lower))) {
        await context.pause();
        design.multiply(direction, image);
        axpy(1, weighted(image, image), spread);
      }
      design.multiply(choleskySolve(lower, moments), image);
      const errors = weighted(spread, weights).map((leverage, row) =>
        1 - leverage > MIN_FREEDOM ? ((values[row] - image[row]) / (1 - leverage)) ** 2 : Infinity,
      );
      return mean(errors, weights);
    };
    const losses: number[] = [];
    for (const lambda of lambdas) {
      losses.push(await lossOf(lambda));
    }
    return losses;
  });
}
