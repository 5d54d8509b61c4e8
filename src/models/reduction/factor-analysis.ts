import type { FitContext } from '../../core/context.js';
import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { type Eigenpairs, fixSigns } from '../../numerics/linear-algebra/decompositions.js';
import { type Matrix, rowsOf, transpose } from '../../numerics/arrays/matrix.js';
import {
  columnGram,
  columnOperator,
  scaleEach,
  type WeightedSchedule,
} from '../../numerics/linear-algebra/design-gram.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import {
  type DesignProducts,
  MAX_GRAM_COLUMNS,
  totalWeight,
} from '../../numerics/designs/design.js';
import { withDesignProducts } from '../../numerics/designs/with-design.js';
import { topEigenpairs, topEigenpairsOf } from '../../numerics/linear-algebra/top-eigen.js';
import { dot } from '../../numerics/arrays/vector.js';
import { sourceOf } from '../shared/linear-fit.js';
import { scheduleOf } from '../shared/schedule.js';
import {
  componentCount,
  COMPONENTS_HINT,
  explained,
  LINEAR_REDUCTION,
  type LinearMap,
  REDUCTION_TAG,
  rescaled,
} from './linear-map.js';

/** The least share of a column's variance that is noise. At 0 the likelihood can be unbounded. */
const MIN_NOISE = 1e-6;

/** Up to so many columns, or as many as twice the rows, the correlations are cheaper to multiply by than the data. */
const FEW_COLUMNS = 200;

/** The best loadings for some noise variances, on standardised columns. */
interface Solution {
  readonly noise: Float64Array;
  readonly loadings: Matrix;
  /** For each factor, one over its variance given a row. */
  readonly precisions: Float64Array;
  /** The mean over rows. */
  readonly logLikelihood: number;
}

/** The correlation matrix C of the columns. */
interface Correlations {
  /** 1, or 0 for a constant column. */
  readonly diagonal: Float64Array;
  /** The leading eigenpairs of F C F, for the diagonal matrix F of `factors`. */
  leadingPairs(factors: Float64Array, count: number): Promise<Eigenpairs>;
}

async function correlationsOf(
  design: DesignProducts,
  options: WeightedSchedule,
): Promise<Correlations> {
  const { rows, columns, isSparse } = design;
  const total = totalWeight(rows, options.weights);
  const most = isSparse ? FEW_COLUMNS : Math.min(MAX_GRAM_COLUMNS, Math.max(FEW_COLUMNS, 2 * rows));
  const gram = columns <= most ? await columnGram(design, options) : undefined;
  const multiply = columnOperator(design, options.weights);
  return {
    diagonal: design.squaredNorms(options.weights).map((norm) => norm / total),
    leadingPairs(given, count) {
      const factors = given.map((factor) => factor / Math.sqrt(total));
      if (gram) {
        return topEigenpairsOf(
          rescaled(gram, (i, j) => factors[i] * factors[j]),
          count,
          options,
        );
      }
      const operator = (vectors: Matrix, out: Matrix): void => {
        multiply({ ...vectors, data: scaleEach(vectors.data.slice(), factors) }, out);
        scaleEach(out.data, factors);
      };
      return topEigenpairs(operator, columns, count, options);
    },
  };
}

async function solveGiven(
  noise: Float64Array,
  correlations: Correlations,
  count: number,
): Promise<Solution> {
  const { diagonal } = correlations;
  const inverse = noise.map((value) => 1 / value);
  const { values, vectors } = await correlations.leadingPairs(inverse.map(Math.sqrt), count);
  const precisions = values.map((value) => Math.max(1, value));
  const ofFactors = sum(precisions.map((value) => Math.log(value) + 1 - value));
  const ofNoise = sum(noise.map((value) => Math.log(2 * Math.PI * value))) + dot(diagonal, inverse);
  return {
    noise,
    precisions,
    loadings: rescaled(vectors, (k, j) => diagonal[j] && Math.sqrt(noise[j] * (precisions[k] - 1))),
    logLikelihood: -(ofFactors + ofNoise) / 2,
  };
}

function unexplained({ diagonal }: Correlations, loadings: Matrix): Float64Array {
  const byColumn = rowsOf(transpose(loadings));
  return diagonal.map((total, j) => Math.max(MIN_NOISE, total - dot(byColumn[j], byColumn[j])));
}

async function maximise(
  correlations: Correlations,
  count: number,
  { maxIterations, tolerance }: { readonly maxIterations: number; readonly tolerance: number },
  context: FitContext,
): Promise<{ solution: Solution; convergence: Convergence }> {
  let solution = await solveGiven(
    correlations.diagonal.map(() => 0.5),
    correlations,
    count,
  );
  const convergence = { converged: false, iterations: 0 };
  while (!convergence.converged && convergence.iterations < maxIterations) {
    const noise = unexplained(correlations, solution.loadings);
    const next = await solveGiven(noise, correlations, count);
    convergence.converged = next.logLikelihood - solution.logLikelihood < tolerance;
    convergence.iterations++;
    solution = next;
    await context.pause();
  }
  return { solution, convergence };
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
  async fit(model, { X, weights: given }, context) {
    const weights = asCounts(given);
    const n = totalWeight(X.nRows, weights);
    const count = componentCount('FactorAnalysis', model.nComponents, X);
    const options = { center: true, standardize: true, weights, ...scheduleOf(context) };
    const { means, scales, diagonal, solution, convergence } = await withDesignProducts(
      sourceOf(X),
      options,
      async (design) => {
        const correlations = await correlationsOf(design, options);
        const found = await maximise(correlations, count, model, context);
        return { ...found, ...correlations, means: design.means, scales: design.scales };
      },
    );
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
      ...explained(variances, dot(scales, scales, diagonal)),
      noiseVariance: noise.map((share, j) => share * scales[j] ** 2),
      logLikelihood: n * (solution.logLikelihood - sum(scales.map(Math.log))),
    };
    return { fitted, report };
  },
});
/** An instance of {@link FactorAnalysis}. */
export type FactorAnalysis = InstanceType<typeof FactorAnalysis>;
