import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { fixSigns } from '../../numerics/linear-algebra/decompositions.js';
import { type Matrix, rowsOf, transpose } from '../../numerics/arrays/matrix.js';
import { gram, multiply } from '../../numerics/linear-algebra/products.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { topEigenpairsOf } from '../../numerics/linear-algebra/top-eigen.js';
import { dot } from '../../numerics/arrays/vector.js';
import {
  componentCount,
  COMPONENTS_HINT,
  explained,
  leadingAxes,
  LINEAR_REDUCTION,
  type LinearMap,
  REDUCTION_TAG,
  rescaled,
} from './linear-map.js';

/** The least share of a column's variance that is noise. At 0 the likelihood can be unbounded. */
const MIN_NOISE = 1e-6;

/** The best loadings for some noise variances, on standardised columns. */
interface Solution {
  readonly noise: Float64Array;
  readonly loadings: Matrix;
  /** For each factor, one over its variance given a row. */
  readonly precisions: Float64Array;
  /** The mean over rows. */
  readonly logLikelihood: number;
}

/** The correlations, as Rᵀ R with no more rows in R than the small side of the data has. */
interface Correlations {
  readonly transposedRoot: Matrix;
  /** 1, or 0 for a constant column. */
  readonly diagonal: Float64Array;
}

async function solveGiven(
  noise: Float64Array,
  { transposedRoot, diagonal }: Correlations,
  count: number,
): Promise<Solution> {
  const inverse = noise.map((value) => 1 / value);
  const { values, vectors } = await topEigenpairsOf(gram(transposedRoot, inverse), count);
  const precisions = values.map((value) => Math.max(1, value));
  const directions = multiply(vectors, transposedRoot, { transposeB: true });
  const ofFactors = sum(precisions.map((value) => Math.log(value) + 1 - value));
  const ofNoise = sum(noise.map((value) => Math.log(2 * Math.PI * value))) + dot(diagonal, inverse);
  return {
    noise,
    precisions,
    loadings: rescaled(directions, (k) => Math.sqrt(1 - 1 / precisions[k])),
    logLikelihood: -(ofFactors + ofNoise) / 2,
  };
}

function unexplained({ diagonal }: Correlations, loadings: Matrix): Float64Array {
  const byColumn = rowsOf(transpose(loadings));
  return diagonal.map((total, j) => Math.max(MIN_NOISE, total - dot(byColumn[j], byColumn[j])));
}

/** Maximum-likelihood factor analysis. */
export const FactorAnalysis = defineModel({
  ...LINEAR_REDUCTION,
  name: 'FactorAnalysis',
  doc:
    'Explains the columns by a few normal factors, plus noise of its own variance in each column. ' +
    'It maximises the likelihood, so the factors do not depend on the units of the columns. ' +
    'transform gives their expected values, unrotated.',
  tags: [REDUCTION_TAG, 'latent factors'],
  params: {
    nComponents: param.integer({
      default: 2,
      min: 1,
      tune: COMPONENTS_HINT,
      doc: 'The number of factors.',
    }),
    maxIterations: param.integer({ default: 1000, min: 1, doc: 'The most updates of the noise.' }),
    tolerance: param.number({
      default: 1e-6,
      above: 0,
      doc: 'Stops when the mean log-likelihood of a row gains less than this.',
    }),
  },
  async fit({ nComponents, maxIterations, tolerance }, { X, weights: given }, context) {
    const weights = asCounts(given);
    const n = totalWeight(X.nRows, weights);
    const count = componentCount('FactorAnalysis', nComponents, X);
    const axes = await leadingAxes(
      X,
      Infinity,
      { center: true, standardize: true, weights },
      context,
    );
    const { means, scales } = axes;
    const correlations = {
      transposedRoot: transpose(rescaled(axes.vectors, (k) => axes.values[k] / Math.sqrt(n))),
      diagonal: axes.squaredNorms.map((norm) => norm / n),
    };
    let solution = await solveGiven(
      scales.map(() => 0.5),
      correlations,
      count,
    );
    const convergence = { converged: false, iterations: 0 };
    while (!convergence.converged && convergence.iterations < maxIterations) {
      const next = await solveGiven(
        unexplained(correlations, solution.loadings),
        correlations,
        count,
      );
      convergence.converged = next.logLikelihood - solution.logLikelihood < tolerance;
      convergence.iterations++;
      solution = next;
      await context.pause();
    }
    warnUnlessConverged('FactorAnalysis', convergence, context);
    const { noise, precisions } = solution;
    fixSigns(solution.loadings);
    const loadings = rescaled(solution.loadings, (_, j) => scales[j]);
    const projection = rescaled(
      solution.loadings,
      (k, j) => 1 / (precisions[k] * noise[j] * scales[j]),
    );
    const fitted: LinearMap = { names: X.names, means, projection, loadings };
    const variances = Float64Array.from(rowsOf(loadings), (row) => dot(row, row));
    const report = {
      ...convergence,
      ...explained(variances, dot(scales, scales, correlations.diagonal)),
      noiseVariance: noise.map((share, j) => share * scales[j] ** 2),
      logLikelihood: n * (solution.logLikelihood - sum(scales.map(Math.log))),
    };
    return { fitted, report };
  },
});
/** An instance of {@link FactorAnalysis}. */
export type FactorAnalysis = InstanceType<typeof FactorAnalysis>;
