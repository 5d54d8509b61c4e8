import type { FitContext } from '../../core/context.js';
import { numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { ridgeByConjugateGradient } from '../../numerics/solvers/conjugate-gradient.js';
import { type Design, toDataScale } from '../../numerics/designs/design.js';
import { byNormalEquations, leastSquares } from '../../numerics/linear-algebra/least-squares.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import {
  type FittedLinear,
  type FittedMultitarget,
  fittedOn,
  joinOutputs,
  type Linear,
  sourceOf,
} from '../shared/linear-fit.js';
import { centred, type Problem, reportConvergence } from '../shared/problem.js';

/** Beyond this many columns, a factorisation costs more than conjugate gradients do. */
export const MAX_FACTORED_COLUMNS = 1000;
const TOLERANCE = 1e-12;

/** What least squares needs to know. `name` is for warnings. */
export interface RidgeSettings {
  readonly name: string;
  readonly lambda?: number;
  readonly fitIntercept: boolean;
}

async function solveOnDesign(
  design: Design,
  targets: Float64Array[],
  weights: Float64Array | undefined,
  { name, lambda: l2 }: RidgeSettings,
  context: FitContext,
): Promise<Float64Array[]> {
  const options = { weights, l2, tolerance: TOLERANCE, pause: () => context.pause() };
  const direct =
    design.columns <= MAX_FACTORED_COLUMNS && (await byNormalEquations(design, targets, options));
  if (direct) {
    return direct.solutions;
  }
  const fits: (Convergence & { coefficients: Float64Array })[] = [];
  for (const target of targets) {
    fits.push(await ridgeByConjugateGradient(design, target, options));
  }
  const fix = 'The features are nearly collinear: use a ridge penalty with a larger lambda.';
  fits.forEach((fit) => reportConvergence(name, fit, context, fix));
  return fits.map((fit) => fit.coefficients);
}

/** Minimises Σ w (y − X β − b)² + lambda ‖β‖² for each target. */
export async function fitRidge(
  { X, weights }: { readonly X: Table; readonly weights: Float64Array | undefined },
  targets: readonly Float64Array[],
  settings: RidgeSettings,
  context: FitContext,
): Promise<Linear> {
  const { lambda = 0, fitIntercept } = settings;
  const source = sourceOf(X);
  if (!('starts' in source) && (lambda === 0 || source.length <= MAX_FACTORED_COLUMNS)) {
    const options = { weights, fitIntercept, l2: lambda, pause: () => context.pause() };
    const fit = await leastSquares(source, targets, options);
    return joinOutputs(
      fit.coefficients.map((coefficients, k) => ({ coefficients, intercept: fit.intercepts[k] })),
    );
  }
  return withDesign(source, { weights, center: fitIntercept }, async (design) => {
    const shifted = targets.map((target) => centred(target, weights, fitIntercept));
    const values = shifted.map((target) => target.values);
    const solutions = await solveOnDesign(design, values, weights, settings, context);
    return joinOutputs(solutions.map((beta, k) => toDataScale(design, beta, shifted[k].centre)));
  });
}

/** The fit of one target. */
export async function fitOneTarget(
  data: Problem,
  settings: RidgeSettings,
  context: FitContext,
): Promise<{ fitted: FittedLinear }> {
  return { fitted: fittedOn(data.X, await fitRidge(data, [data.y], settings, context)) };
}

/** The fit of a table of targets. */
export async function fitTargets(
  data: Problem<Table>,
  settings: RidgeSettings,
  context: FitContext,
): Promise<{ fitted: FittedMultitarget }> {
  const linear = await fitRidge(data, numericColumns(data.y), settings, context);
  return { fitted: { ...fittedOn(data.X, linear), targets: data.y.names } };
}
