import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { PoissonVector } from '../../distributions/poisson.js';
import { type Design, toDataScale, totalWeight } from '../../numerics/designs/design.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { irls, type IrlsFit, type RowLoss } from '../../numerics/solvers/irls.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { fittedOn, joinOutputs, outputsOf, sourceOf } from '../shared/linear-fit.js';
import {
  type Problem,
  reportConvergence,
  type Solution,
  type SolverSettings,
} from '../shared/problem.js';
import { fitSmooth, type SmoothLoss } from '../shared/smooth-solver.js';
import { INTERCEPT, ONE_OUTPUT, penalty, stopping } from './declaration.js';
import {
  convergenceNotes,
  findObstacle,
  type Inference,
  type Obstacle,
  weightNotes,
} from './inference.js';
import { covarianceOf, errorsOfMaximum, MAX_TABLE_TERMS } from './standard-errors.js';

/** Below this, a Hessian pays for itself, and gives the standard errors too. */
const MAX_NEWTON_COLUMNS = MAX_TABLE_TERMS;
/** The logarithm of the largest rate that is predicted, which keeps it finite. */
const MAX_LOG_RATE = 700;
/** The rate that stands in for 0, when no count is above it. */
const MIN_RATE = 1e-12;

/** Half the deviance plus the sum of the counts, over `unit`. Unlike the deviance, it is never near 0. */
function poissonLoss({ y, weights }: Problem, unit: number): RowLoss {
  const logs = y.map((count) => Math.log(count || 1));
  return (eta, slopes, curvatures) => {
    let loss = 0;
    for (let row = 0; row < y.length; row++) {
      const weight = (weights ? weights[row] : 1) / unit;
      const rate = Math.exp(eta[row]);
      loss += weight * (rate - y[row] * (eta[row] - logs[row]));
      slopes[row] = weight * (rate - y[row]);
      curvatures[row] = weight * rate;
    }
    return loss;
  };
}

function asSmoothLoss(loss: RowLoss, rows: number, baseline: number): SmoothLoss {
  const curvatures = new Float64Array(rows);
  return {
    baseline: Float64Array.of(baseline),
    curvatures: () => curvatures,
    evaluate(values, intercepts) {
      const total = loss(
        values.map((value) => value + intercepts[0]),
        values,
        curvatures,
      );
      intercepts[0] = sum(values);
      return total;
    },
  };
}

/** The standard errors of a fit whose loss was divided by `unit`. */
function inferenceOf(
  design: Design,
  { last, curvatures, converged }: IrlsFit,
  unit: number,
  weights: Float64Array | undefined,
  fitIntercept: boolean,
): Inference | Obstacle {
  if (!last) {
    return { obstacle: 'its solver overflowed. Standardise the features.' };
  }
  const information = { ...last.hessian, data: last.hessian.data.map((value) => value * unit) };
  const newton = { step: last.step, curvatures: [curvatures] };
  return {
    ...errorsOfMaximum(design, fitIntercept, covarianceOf(information, design.means), newton),
    fitIntercept,
    degreesOfFreedom: null,
    // Small weights are not scaled up here, as an exposure below 1 does carry less information.
    notes: [...weightNotes(weights, 'rows or units of exposure'), ...convergenceNotes(converged)],
  };
}

async function solve(
  design: Design,
  problem: Problem,
  model: SolverSettings & { lambda: number },
  context: FitContext,
): Promise<Solution & { inference?: Inference | Obstacle }> {
  const { y, weights } = problem;
  const unit = mean(y, weights) || MIN_RATE;
  const loss = poissonLoss(problem, unit);
  const l2 = (model.lambda * totalWeight(y.length, weights)) / unit;
  const obstacle = findObstacle(design.columns + 1, model.lambda);
  if (design.columns >= MAX_NEWTON_COLUMNS) {
    const smooth = asSmoothLoss(loss, y.length, Math.log(unit));
    const found = await fitSmooth(design, weights, smooth, { ...model, l1: 0, l2 }, context);
    return { ...found, inference: obstacle };
  }
  const found = await irls(design, loss, {
    ...model,
    l2: new Float64Array(design.columns).fill(l2),
    start: { intercept: model.fitIntercept ? Math.log(unit) : 0 },
    pause: () => context.pause(),
  });
  return {
    ...found,
    ...joinOutputs([toDataScale(design, found.coefficients, found.intercept)]),
    inference: obstacle ?? inferenceOf(design, found, unit, weights, model.fitIntercept),
  };
}

/** Poisson regression. */
export const LinearCountRegressor = defineModel({
  ...ONE_OUTPUT,
  name: 'LinearCountRegressor',
  kind: 'probabilistic',
  needsNonNegativeTarget: true,
  tags: ['linear', 'count'],
  doc:
    'Poisson regression: the logarithm of the expected count is linear in the features. It minimises ' +
    "the mean deviance / 2 + lambda ‖β‖² / 2 by Newton's method, or by L-BFGS from " +
    `${MAX_NEWTON_COLUMNS} columns. It predicts Poisson distributions. The target may also be a rate, ` +
    'with the exposure as its weight. With no penalty, `fittedParams().coefficientTable()` gives ' +
    'standard errors and p-values.',
  params: {
    lambda: penalty(
      0,
      "The weight of the penalty, equal to the `alpha` of scikit-learn's PoissonRegressor.",
      10,
    ),
    ...INTERCEPT,
    ...stopping(
      1000,
      1e-10,
      'the share of the loss that a step promises to gain, or under L-BFGS the gradient,',
    ),
  },
  fit(model, problem, context) {
    const { X, y, weights } = problem;
    const negative = y.find((count) => count < 0);
    if (negative !== undefined) {
      const message = `LinearCountRegressor needs counts ≥ 0, but the target has ${negative}. Use LinearRegressor for signed numbers.`;
      throw new MltsError('INVALID_DATA', message);
    }
    return withDesign(sourceOf(X), { weights, center: model.fitIntercept }, async (design) => {
      const found = await solve(design, problem, model, context);
      return {
        fitted: { ...fittedOn(X, found), inference: found.inference },
        report: reportConvergence('LinearCountRegressor', found, context),
      };
    });
  },
  predict: (fitted, X) =>
    new PoissonVector(
      outputsOf(fitted, X)[0].map((logRate) => Math.exp(Math.min(logRate, MAX_LOG_RATE))),
    ),
});
/** An instance of {@link LinearCountRegressor}. */
export type LinearCountRegressor = InstanceType<typeof LinearCountRegressor>;
