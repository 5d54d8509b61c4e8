import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { featureMatrix, fromRowMajor, numericColumns } from '../../data/tables/matrix.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import {
  matrix,
  type Matrix,
  rowsOf,
  shiftedRows,
  transpose,
} from '../../numerics/arrays/matrix.js';
import { checkGramSize } from '../../numerics/designs/design.js';
import { runAtOnce, runWithPauses } from '../../numerics/neighbours/job.js';
import { isRoundingNoise } from '../../numerics/statistics/spread.js';
import { argMax, mean, sum } from '../../numerics/statistics/statistics.js';
import type { Schedule } from '../../numerics/wasm/steps.js';
import { deriveSeed } from '../../support/random.js';
import { scheduleOf } from '../shared/schedule.js';
import { assign, type Centres, checkNoOverflow, warnOfEmpty, WITH_CENTRES } from './centres.js';
import { weightedRows, type WeightedRows } from './cloud.js';
import {
  checkClusterCount,
  CLUSTER_COUNT,
  clusterClasses,
  CLUSTERING_TAG,
  clusterSizes,
  labelsOfAllRows,
} from './clusterer.js';
import { fitMixture, type FittedMixture } from './expectation-maximisation.js';
import { kMeans, KMEANS_DEFAULTS } from './lloyd.js';
import { columnSquares, COVARIANCE_TYPES, type Mixture, parameterCount } from './mixture.js';
import { emptyPosterior, posteriorJob } from './posterior.js';

const PARAMS = {
  k: CLUSTER_COUNT,
  covariance: param.choice({
    values: COVARIANCE_TYPES,
    default: 'full',
    tune: { values: COVARIANCE_TYPES },
    doc: 'Whether each cluster has any covariance, all share one, or each has a diagonal or a round one.',
  }),
  regularization: param.number({
    default: 1e-6,
    min: 0,
    doc: "The share of each column's variance that is added to its variance in every cluster.",
  }),
  nStarts: param.integer({
    default: 1,
    min: 1,
    doc: 'The number of starts from k-means, of which the likeliest is kept.',
  }),
  maxIterations: param.integer({ default: 200, min: 1, doc: 'The most steps of one start.' }),
  tolerance: param.number({
    default: 1e-4,
    above: 0,
    doc: 'Stops when a step without momentum changes the mean log-likelihood of a row by less than this.',
  }),
  rng: param.seed(),
};

type Settings = Values<typeof PARAMS>;

/** What is added to the variances. It follows each column's scale, so that units do not matter. */
function varianceFloor(
  { points, weights }: WeightedRows,
  origin: Float64Array,
  model: Settings,
): Float64Array {
  const total = sum(weights);
  const variances = columnSquares(points, weights).data.map((squares, j) =>
    isRoundingNoise(Math.sqrt(squares / total), origin[j]) ? 0 : squares / total,
  );
  if (model.covariance === 'spherical') {
    variances.fill(mean(variances));
  }
  return variances.map((variance) => model.regularization * (variance || 1));
}

async function fitOnce(
  rows: WeightedRows,
  floor: Float64Array,
  model: Settings,
  attempt: number,
  schedule: Required<Schedule>,
): Promise<FittedMixture> {
  const { pause } = schedule;
  const { k, covariance, maxIterations, tolerance } = model;
  const rng = deriveSeed(model.rng, 'mixture', attempt);
  const { centers } = await kMeans(rows, { ...KMEANS_DEFAULTS, k, rng, pause });
  const n = rows.points.rows;
  const start = matrix(k, n);
  assign(rows.points, centers).labels.forEach((label, i) => (start.data[label * n + i] = 1));
  return fitMixture(rows, start, { covariance, floor, maxIterations, tolerance }, schedule);
}

/** A mixture of normal distributions. */
export const GaussianMixtureClusterer = defineModel({
  ...WITH_CENTRES,
  name: 'GaussianMixtureClusterer',
  doc:
    'Fits a mixture of k normal distributions by expectation-maximisation. predict gives the ' +
    'probability of each cluster, and transform the distance to each mean. The report has AIC and ' +
    'BIC for choosing k. Full and tied covariances take at most 4,096 columns.',
  tags: [CLUSTERING_TAG, 'mixture', 'density estimation'],
  predictionType: 'probabilistic',
  supportsWeights: true,
  params: PARAMS,
  async fit(model, facts, context) {
    const { X, weights } = facts;
    const { k, covariance } = model;
    const name = 'GaussianMixtureClusterer';
    if (covariance === 'full' || covariance === 'tied') {
      checkGramSize(X.names.length);
    }
    const points = featureMatrix(X);
    const origin = Float64Array.from(numericColumns(X), (column) => mean(column, weights));
    const rows = weightedRows(shiftedRows(points, origin, -1), weights);
    checkClusterCount(name, k, rows.points.rows);
    const floor = varianceFloor(rows, origin, model);
    const results = [];
    for (let attempt = 0; attempt < model.nStarts; attempt++) {
      results.push(await fitOnce(rows, floor, model, attempt, scheduleOf(context)));
    }
    const { mixture, ...best } = results[argMax(results.map((result) => result.logLikelihood))];
    const centers = shiftedRows(mixture.centers, origin, 1);
    const fitted: Centres & Mixture = { ...mixture, names: X.names, centers };
    const label = async (some: Matrix): Promise<Int32Array> => {
      const found = emptyPosterior(k, some.rows);
      await runWithPauses(posteriorJob(fitted, some, found), () => context.pause());
      const { data } = transpose(found.probabilities);
      return new Int32Array(some.rows).map((_, i) => argMax(data, i * k, k));
    };
    const labels = await label(points);
    warnUnlessConverged(name, best, context);
    warnOfEmpty(name, mixture.shares, context);
    const count = parameterCount(covariance, k, points.columns);
    const aic = 2 * count - 2 * best.logLikelihood;
    const bic = count * Math.log(sum(rows.weights)) - 2 * best.logLikelihood;
    return {
      fitted,
      report: {
        labels: (await labelsOfAllRows(facts, labels, (all) => label(featureMatrix(all)))).slice(),
        sizes: clusterSizes(labels, k, weights),
        ...best,
        aic,
        bic,
      },
    };
  },
  predict(fitted: Centres & Mixture, X) {
    const k = fitted.shares.length;
    const found = emptyPosterior(k, X.nRows);
    runAtOnce(posteriorJob(fitted, featureMatrix(X), found));
    checkNoOverflow(sum(found.logDensities));
    return new UnivariateFiniteVector(transpose(found.probabilities).data, clusterClasses(k));
  },
  fittedParams: ({ names, centers, shares, shapes }: Centres & Mixture) => ({
    centers: fromRowMajor(centers.data, names),
    shares,
    covariances: shapes.map(({ covariance }) => rowsOf(covariance).map((row) => Array.from(row))),
  }),
});
/** An instance of {@link GaussianMixtureClusterer}. */
export type GaussianMixtureClusterer = InstanceType<typeof GaussianMixtureClusterer>;
