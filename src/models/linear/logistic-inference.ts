import type { FitContext } from '../../core/context.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { type Matrix, matrix, rowOf, rowsOf } from '../../numerics/arrays/matrix.js';
import { axpy, scale, weighted } from '../../numerics/arrays/vector.js';
import type { DesignProducts } from '../../numerics/designs/design.js';
import { withDesignProducts } from '../../numerics/designs/with-design.js';
import { borderedGram } from '../../numerics/solvers/curvature.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { formatValue } from '../../support/format.js';
import { type FittedClassifier, predictProbabilities, sourceOf } from '../shared/linear-fit.js';
import type { Problem } from '../shared/problem.js';
import {
  convergenceNotes,
  findObstacle,
  type Inference,
  type Obstacle,
  weightNotes,
} from './inference.js';
import { covarianceOf, errorsOfMaximum } from './standard-errors.js';

interface LogisticFit {
  readonly fitted: FittedClassifier;
  readonly report: Convergence;
}

/** Of each class that occurs: its code, and each row's probability of it and of any other. */
interface ClassShare {
  readonly code: number;
  readonly own: Float64Array;
  readonly rest: Float64Array;
}

function sharesOf(fitted: FittedClassifier, { X }: Problem<Categorical>): ClassShare[] {
  const predicted = predictProbabilities(fitted, X);
  const all = Array.from(fitted.present, (code) => predicted.pdf(fitted.levels[code]));
  return all.map((own, k) => {
    // 1 − p would lose the digits of rows that are all but separated.
    const rest = new Float64Array(own.length);
    all.forEach((other, l) => axpy(+(l !== k), other, rest));
    return { code: fitted.present[k], own, rest };
  });
}

/** The gradient of the log loss in the variables of these classes. */
function gradientOf(
  design: DesignProducts,
  shares: readonly ClassShare[],
  { y, weights }: Problem<Categorical>,
  fitIntercept: boolean,
): Float64Array {
  const gradient = matrix(shares.length, design.columns + 1);
  shares.forEach(({ code, own, rest }, k) => {
    const errors = own.map((p, row) => (y.codes[row] === code ? -rest[row] : p));
    const slopes = weighted(errors, weights);
    design.multiplyTransposed(slopes, rowOf(gradient, k).subarray(0, -1));
    rowOf(gradient, k)[design.columns] = fitIntercept ? sum(slopes) : 0;
  });
  return gradient.data;
}

/** The lower triangle of its Hessian. */
async function informationOf(
  design: DesignProducts,
  shares: readonly ClassShare[],
  { weights }: Problem<Categorical>,
  fitIntercept: boolean,
  context: FitContext,
): Promise<Matrix> {
  const width = design.columns + 1;
  const information = matrix(shares.length * width, shares.length * width);
  for (const [k, { own, rest }] of shares.entries()) {
    for (let l = 0; l <= k; l++) {
      await context.pause();
      const curvatures = weighted(weighted(own, k === l ? rest : shares[l].own), weights);
      const block = borderedGram(design, curvatures, fitIntercept);
      scale(k === l ? 1 : -1, block.data);
      rowsOf(block).forEach((row, j) => rowOf(information, k * width + j).set(row, l * width));
    }
  }
  return information;
}

function classNote({ levels, present }: FittedClassifier): string {
  const [first, second] = Array.from(present, (code) => formatValue(levels[code]));
  return `The log odds of ${present.length > 2 ? 'each class' : second} against ${first}.`;
}

function inferenceOf(
  { fitted, report }: LogisticFit,
  given: Problem<Categorical>,
  fitIntercept: boolean,
  context: FitContext,
): Promise<Inference> {
  const weights = asCounts(given.weights);
  const problem = { X: given.X, y: given.y, weights };
  const centring = { weights, center: fitIntercept, pause: () => context.pause() };
  return withDesignProducts(sourceOf(problem.X), centring, async (design) => {
    const shares = sharesOf(fitted, problem).slice(1);
    const information = await informationOf(design, shares, problem, fitIntercept, context);
    const covariance = covarianceOf(information, design.means);
    await context.pause();
    const step = covariance.solve(gradientOf(design, shares, problem, fitIntercept));
    const curvatures = shares.map(({ own, rest }) => weighted(weighted(own, rest), weights));
    return {
      ...errorsOfMaximum(design, fitIntercept, covariance, { step, curvatures }),
      fitIntercept,
      degreesOfFreedom: null,
      isContrast: shares.length > 1,
      notes: [classNote(fitted), ...weightNotes(weights), ...convergenceNotes(report.converged)],
    };
  });
}

const ONE_CLASS: Obstacle = { obstacle: 'its rows have one class. Add rows of another.' };

/** A logistic fit with what its coefficient table needs. */
export async function withInference(
  fit: LogisticFit,
  problem: Problem<Categorical>,
  { lambda, fitIntercept }: { lambda: number; fitIntercept: boolean },
  context: FitContext,
): Promise<LogisticFit> {
  const { present, features } = fit.fitted;
  const obstacle =
    present.length > 1
      ? findObstacle((present.length - 1) * (features.length + 1), lambda)
      : ONE_CLASS;
  const inference = obstacle ?? (await inferenceOf(fit, problem, fitIntercept, context));
  const fitted = { ...fit.fitted, inference };
  return { ...fit, fitted };
}
