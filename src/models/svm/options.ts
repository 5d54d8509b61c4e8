import type { FitContext } from '../../core/context.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { KERNEL_KINDS, type KernelFunction } from '../../numerics/neighbours/kernel-functions.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { areSparse, columnMoments, type SparsePoints } from '../../numerics/neighbours/points.js';
import { type Matrix, rowOf } from '../../numerics/arrays/matrix.js';
import { mean, sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { reportConvergence } from '../shared/problem.js';
import type { WeightedPoints } from '../shared/points.js';
import type { SmoOptions } from './smo.js';

/** The traits of supervised support vector machines. */
export const SVM = {
  package: MLTS,
  input: tableOf(Infinite),
  isScaleSensitive: true,
  supportsWeights: true,
  tags: ['svm', 'support vector machine', 'kernel'],
};

/** The `cost` option. */
export const COST_PARAM = param.number({
  doc: 'The price of errors, often called C. Lower values give smoother models.',
  default: 1,
  above: 0,
  tune: { lower: 0.03, upper: 100, scale: 'log' },
});

/** The options of the kernel and of the solver. */
export const KERNEL_PARAMS = {
  kernel: param.choice({
    doc:
      "The similarity of two rows: x·z ('linear'), (gamma x·z + coef0)^degree ('polynomial'), " +
      "exp(−gamma ‖x − z‖²) ('rbf') or tanh(gamma x·z + coef0) ('sigmoid').",
    values: KERNEL_KINDS,
    default: 'rbf',
  }),
  gamma: param.number({
    doc: 'The scale of the kernel. If null, 1 / (columns × the variance of all feature values).',
    default: null,
    above: 0,
    tune: { lower: 1e-3, upper: 3, scale: 'log' },
  }),
  degree: param.integer({
    doc: 'The power of the polynomial kernel.',
    default: 3,
    min: 1,
    max: 100,
  }),
  coef0: param.number({ doc: 'The constant in the polynomial and sigmoid kernels.', default: 0 }),
  tolerance: param.number({
    doc: 'The solver stops once no pair of rows breaks optimality by more than this.',
    default: 1e-3,
    above: 0,
  }),
  maxIterations: param.integer({
    doc: 'The most steps of one solve. If null, a million, or 100 for each variable if that is more.',
    default: null,
    min: 1,
  }),
  cacheSize: param.number({
    doc: 'The memory for kernel values, in MiB. It changes only the speed.',
    default: 200,
    above: 0,
  }),
};

/** What the `doc` of every model on the dual solver says. */
export const SOLVER_DOC =
  'It is trained by sequential minimal optimisation, in memory that is linear in the rows but in ' +
  'time that is at least quadratic, so it suits up to some tens of thousands. Standardise the ' +
  'features first. The fitted model holds the training rows that are support vectors.';

/** The values of {@link KERNEL_PARAMS}. */
export type KernelOptions = Values<typeof KERNEL_PARAMS>;

function denseGamma(points: Matrix, weights: Float64Array): number {
  const means = new Float64Array(points.rows);
  let squares = 0;
  for (let i = 0; i < points.rows; i++) {
    means[i] = mean(rowOf(points, i));
    squares += weights[i] * sumOfSquares(rowOf(points, i));
  }
  return sum(weights) / (squares + points.columns * sumOfSquares(means, weights));
}

function sparseGamma(points: SparsePoints, weights: Float64Array): number {
  const { means, variances } = columnMoments(points, weights);
  return 1 / (sum(variances) + sumOfSquares(means));
}

function defaultGamma({ points, weights }: WeightedPoints): number {
  const gamma = areSparse(points) ? sparseGamma(points, weights) : denseGamma(points, weights);
  return Number.isFinite(gamma) ? gamma : 1;
}

/** The kernel that the options describe, for these training rows. */
export function kernelOf(model: KernelOptions, training: WeightedPoints): KernelFunction {
  const { kernel: kind, degree, coef0 } = model;
  return { kind, gamma: model.gamma ?? defaultGamma(training), degree, coef0 };
}

/** The solver's part of the options. */
export function solverOptions(model: KernelOptions, context: FitContext): SmoOptions {
  const { tolerance, maxIterations, cacheSize } = model;
  return { tolerance, maxIterations, cacheSize, pause: () => context.pause() };
}

/** Sums up several solves for a report, and warns unless all have converged. */
export function convergenceOf(
  name: string,
  solves: readonly Convergence[],
  context: FitContext,
): Convergence {
  const converged = solves.every((solve) => solve.converged);
  const iterations = sum(solves.map((solve) => solve.iterations));
  const fix = 'Standardise the features, or raise maxIterations or tolerance.';
  return reportConvergence(name, { converged, iterations }, context, fix);
}
