import { defineModel } from '../../core/define-model.js';
import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { NormalVector } from '../../distributions/normal.js';
import { kernelMatrix } from '../../numerics/neighbours/kernel-functions.js';
import { lbfgs } from '../../numerics/solvers/lbfgs.js';
import { type Matrix, rowBlock, rowOf } from '../../numerics/arrays/matrix.js';
import { multiply } from '../../numerics/linear-algebra/products.js';
import type { Convergence, SolverOptions } from '../../numerics/solvers/solver.js';
import { isRoundingNoise } from '../../numerics/statistics/spread.js';
import { mean, sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { dot, scale } from '../../numerics/arrays/vector.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { reportConvergence } from '../shared/problem.js';
import { pointsOf } from '../shared/points.js';
import { type Covariance, Likelihood } from './likelihood.js';

const MAX_ROWS = 4000;
const BLOCK_ROWS = 256;
/** From too long a start, the optimiser can settle for calling a quickly varying signal noise. */
const START_FACTORS = [1, 1 / 4, 1 / 16];

interface Process extends Covariance {
  readonly points: Matrix;
  readonly whitener: Matrix;
  readonly coefficients: Float64Array;
  readonly targetMean: number;
  readonly targetScale: number;
}

function checkRows({ nRows }: Table): void {
  if (nRows > MAX_ROWS) {
    const message =
      `GaussianProcessRegressor takes at most ${MAX_ROWS} rows, as its memory is quadratic in ` +
      `them, but the data has ${nRows}. Train on a sample, or use EpsilonSVR or a booster.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}

/** The standard deviation, or 0 if that is only rounding. */
function spreadOf(values: Float64Array): number {
  const spread = Math.sqrt(sumOfSquares(values) / values.length);
  return isRoundingNoise(spread, mean(values)) ? 0 : spread;
}

/** The root mean square distance of the rows from their centre. */
function radiusOf(X: Table): number {
  return Math.sqrt(sum(numericColumns(X).map((column) => spreadOf(column) ** 2))) || 1;
}

async function likeliest(likelihood: Likelihood, candidates: Covariance[]): Promise<Covariance> {
  let best = { covariance: candidates[0], value: -Infinity };
  for (const covariance of candidates) {
    const value = (await likelihood.posterior(covariance))?.logLikelihood ?? -Infinity;
    best = value > best.value ? { covariance, value } : best;
  }
  return best.covariance;
}

async function maximise(
  likelihood: Likelihood,
  start: Covariance,
  nRows: number,
  options: SolverOptions,
): Promise<Convergence & { covariance: Covariance }> {
  const covarianceAt = (logs: Float64Array): Covariance => ({
    lengthScale: start.lengthScale * Math.exp(logs[0]),
    signalVariance: start.signalVariance * Math.exp(logs[1]),
    noiseVariance: start.noiseVariance * Math.exp(logs[2]),
  });
  const loss = async (logs: Float64Array, gradient: Float64Array): Promise<number> => {
    const covariance = covarianceAt(logs);
    const posterior = await likelihood.posterior(covariance);
    if (!posterior) {
      return Infinity;
    }
    gradient.set(await likelihood.slopes(covariance, posterior));
    scale(-1 / nRows, gradient);
    return -posterior.logLikelihood / nRows;
  };
  const { x, converged, iterations } = await lbfgs(loss, new Float64Array(3), options);
  return { covariance: covarianceAt(x), converged, iterations };
}

function predictNormals(process: Process, X: Table): NormalVector {
  const { signalVariance, noiseVariance, lengthScale, targetMean, targetScale } = process;
  const kernel = { kind: 'rbf', gamma: 0.5 / lengthScale ** 2, degree: 1, coef0: 0 } as const;
  const queries = pointsOf(X);
  const means = new Float64Array(X.nRows);
  const stds = new Float64Array(X.nRows);
  for (let start = 0; start < X.nRows; start += BLOCK_ROWS) {
    const cross = kernelMatrix(kernel, rowBlock(queries, start, BLOCK_ROWS), process.points);
    scale(signalVariance, cross.data);
    const white = multiply(cross, process.whitener, { transposeB: true });
    for (let i = 0; i < cross.rows; i++) {
      const unexplained = Math.max(0, signalVariance - dot(rowOf(white, i), rowOf(white, i)));
      means[start + i] = targetMean + targetScale * dot(rowOf(cross, i), process.coefficients);
      stds[start + i] = targetScale * Math.sqrt(unexplained + noiseVariance);
    }
  }
  return new NormalVector(means, stds);
}

/** Gaussian process regression, which predicts normal distributions. */
export const GaussianProcessRegressor = defineModel({
  name: 'GaussianProcessRegressor',
  package: MLTS,
  kind: 'probabilistic',
  doc:
    'Gaussian process regression, which predicts a normal distribution that widens away from the ' +
    'training rows. The covariance is signalVariance · exp(−distance² / (2 lengthScale²)) plus ' +
    'noise, and predictions include the noise. The target is standardised inside, so both ' +
    'variances are shares of its variance. All features share the length scale: standardise them ' +
    `first. Time is cubic in the rows and memory quadratic, so it refuses more than ${MAX_ROWS}; ` +
    'beyond a thousand, optimising is slow. The fitted model holds the training rows.',
  tags: ['gaussian process', 'kernel', 'bayesian'],
  input: tableOf(Infinite),
  isScaleSensitive: true,
  target: vectorOf(Infinite),
  params: {
    lengthScale: param.number({
      doc:
        'The distance over which the signal changes. If null, the root mean square distance of the ' +
        'rows from their centre; optimising may start from a quarter or a sixteenth of that.',
      default: null,
      min: 1e-150,
      max: 1e150,
    }),
    signalVariance: param.number({ doc: 'The variance of the signal.', default: 1, above: 0 }),
    noiseVariance: param.number({
      doc: 'The variance of the noise. Training adds 1e-8 of the signal variance, for stability.',
      default: 0.1,
      above: 0,
    }),
    optimize: param.boolean({
      doc: 'Whether those three only start a search for the greatest marginal likelihood, by L-BFGS.',
      default: true,
    }),
    tolerance: param.number({
      doc: 'The search stops once no slope of the log likelihood per row exceeds this.',
      default: 1e-4,
      above: 0,
    }),
    maxIterations: param.integer({ doc: 'The most steps of the search.', default: 100, min: 1 }),
  },
  async fit(model, { X, y }, context) {
    checkRows(X);
    const { signalVariance, noiseVariance, tolerance, maxIterations } = model;
    const points = pointsOf(X);
    const targetMean = mean(y);
    const spread = spreadOf(y);
    const targetScale = spread || 1;
    const standard = y.map((value) => (value - targetMean) / targetScale);
    const likelihood = new Likelihood(points, standard, () => context.pause());
    const lengthScale = model.lengthScale ?? radiusOf(X);
    const given = { lengthScale, signalVariance, noiseVariance };
    let search = { covariance: given as Covariance, converged: true, iterations: 0 };
    // The likelihood of a constant target has no maximum.
    if (model.optimize && spread > 0) {
      const starts = START_FACTORS.map((share) => ({ ...given, lengthScale: share * lengthScale }));
      const start = model.lengthScale === null ? await likeliest(likelihood, starts) : given;
      search = await maximise(likelihood, start, X.nRows, { tolerance, maxIterations });
    }
    const { covariance } = search;
    const posterior = await likelihood.posterior(covariance);
    if (!posterior || !Number.isFinite(spread)) {
      const message =
        'GaussianProcessRegressor overflows on this data. Standardise the features and the target.';
      throw new MltsError('NUMERICAL_FAILURE', message);
    }
    const fix = 'Raise maxIterations or tolerance.';
    const convergence = reportConvergence('GaussianProcessRegressor', search, context, fix);
    const { logLikelihood, ...solved } = posterior;
    const fitted: Process = { ...covariance, ...solved, points, targetMean, targetScale };
    const logMarginalLikelihood = logLikelihood - X.nRows * Math.log(targetScale);
    return { fitted, report: { logMarginalLikelihood, ...convergence } };
  },
  predict: predictNormals,
});
/** An instance of {@link GaussianProcessRegressor}. */
export type GaussianProcessRegressor = InstanceType<typeof GaussianProcessRegressor>;
