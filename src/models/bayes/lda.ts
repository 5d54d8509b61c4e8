import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Rule, type Values } from '../../core/param.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import { fromRowMajor, numericColumns } from '../../data/tables/matrix.js';
import { allRows, gatherNumbers } from '../../data/rows/rows.js';
import { defaultNames } from '../../data/sources/sources.js';
import type { Table } from '../../data/tables/table.js';
import { fixSigns, symmetricEigen } from '../../numerics/linear-algebra/decompositions.js';
import { type Matrix, matrix, rowOf, rowsOf } from '../../numerics/arrays/matrix.js';
import { multiply } from '../../numerics/linear-algebra/products.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, dot, weighted } from '../../numerics/arrays/vector.js';
import { Continuous } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import type { LabelledData } from './moments.js';
import { type PooledCovariance, pooledCovariance } from './pooled-covariance.js';
import {
  BAYES_CLASSIFIER,
  byClass,
  posterior,
  PRIORS_PARAM,
  priorsOf,
} from '../shared/posterior.js';
import { scheduleOf } from '../shared/schedule.js';
import { centredRows, residualsOf, type Scatter, scatterOf } from './scatter.js';

/** An axis that separates less than this share of what the first does is rounding error. */
const NO_SEPARATION = 1e-12;

const aShrinkage: Rule<number | 'auto'> = {
  type: "a number from 0 to 1, or 'auto'",
  accepts: (value): value is number | 'auto' =>
    value === 'auto' || (typeof value === 'number' && value >= 0 && value <= 1),
};

const PARAMS = {
  shrinkage: param.of(aShrinkage, {
    doc: "The share taken off the correlations within classes. 'auto' is Ledoit and Wolf's choice.",
    default: 0,
    tune: { values: [0, 'auto', 0.1, 0.3, 0.6, 0.9] },
  }),
  nComponents: param.integer({
    doc: 'The most axes that transform gives. There are fewer axes than classes.',
    default: Infinity,
    min: 1,
  }),
  priors: PRIORS_PARAM,
};

/** The fitted state of {@link LDA}. Coefficients and axes apply to a row less `centre`. */
export interface FittedLda {
  readonly classes: Classes;
  readonly priors: Float64Array;
  /** Class after class, one a column. */
  readonly means: Float64Array;
  readonly centre: Float64Array;
  /** A row for each class. */
  readonly coefficients: Matrix;
  /** −Infinity for a class that training did not have. */
  readonly intercepts: Float64Array;
  /** A row for each axis. */
  readonly axes: Matrix;
}

/** The report of {@link LDA}. */
export interface LdaReport {
  /** The shrinkage that was used. */
  readonly shrinkage: number;
  /** Each axis's share of the variance between classes. */
  readonly explainedVarianceRatio: Float64Array;
}

/** The inverse covariance times each row of `gaps`, in the units of the data. */
function coefficientsOf(
  gaps: Matrix,
  { factors, varying }: Scatter,
  pooled: PooledCovariance,
): Matrix {
  const coefficients = matrix(gaps.rows, gaps.columns);
  rowsOf(gaps).forEach((gap, k) => {
    const standard = weighted(gap, factors);
    const solved = pooled.solve(gatherNumbers(standard, varying));
    varying.forEach((j, i) => (standard[j] = solved[i]));
    rowOf(coefficients, k).set(weighted(standard, factors));
  });
  return coefficients;
}

/** Fisher's axes are mixtures of the classes' coefficients, so only a small matrix is decomposed. */
async function axesOf(
  gaps: Matrix,
  coefficients: Matrix,
  priors: Float64Array,
  limit: number,
): Promise<{ axes: Matrix; shares: Float64Array }> {
  const size = priors.length;
  const roots = priors.map(Math.sqrt);
  const between = multiply(gaps, coefficients, { transposeB: true }).data.map(
    (product, at) => product * roots[at % size] * roots[Math.floor(at / size)],
  );
  const { values, vectors } = await symmetricEigen(matrix(size, size, between));
  const useful = values.filter((value) => value > NO_SEPARATION * values[0]);
  const kept = useful.slice(0, Math.min(limit, size - 1));
  // Where nothing separates the classes, one axis of zeros keeps the output a usable table.
  const mixtures = matrix(Math.max(1, kept.length), size);
  const shares = new Float64Array(mixtures.rows);
  kept.forEach((value, i) => {
    axpy(1 / Math.sqrt(value), weighted(rowOf(vectors, i), roots), rowOf(mixtures, i));
    shares[i] = value / sum(useful);
  });
  const axes = multiply(mixtures, coefficients);
  fixSigns(axes);
  return { axes, shares };
}

async function fitLda(
  model: Values<typeof PARAMS>,
  data: LabelledData,
  context: FitContext,
): Promise<{ fitted: FittedLda; report: LdaReport }> {
  const scatter = await scatterOf('LDA', data, context);
  const { means, factors, varying } = scatter;
  const classes = classesOf(data.y);
  const priors = priorsOf('LDA', model.priors, classes, scatter.counts);
  const centre = new Float64Array(factors.length);
  byClass(means, classes).forEach((mean, k) => axpy(priors[k], mean, centre));
  const gaps = matrix(priors.length, centre.length);
  byClass(means, classes).forEach((mean, k) => {
    rowOf(gaps, k).set(mean.map((value, j) => (priors[k] > 0 ? value - centre[j] : 0)));
  });
  const residuals = residualsOf(scatter, data.y.codes, allRows(data.X.nRows), varying);
  await context.pause();
  const pooled = await pooledCovariance(residuals, scatter, model.shrinkage, scheduleOf(context));
  const coefficients = coefficientsOf(gaps, scatter, pooled);
  const intercepts = priors.map(
    (prior, k) => Math.log(prior) - dot(rowOf(gaps, k), rowOf(coefficients, k)) / 2,
  );
  const { axes, shares } = await axesOf(gaps, coefficients, priors, model.nComponents);
  return {
    fitted: { classes, priors, means, centre, coefficients, intercepts, axes },
    report: { shrinkage: pooled.shrinkage, explainedVarianceRatio: shares },
  };
}

function project(X: Table, centre: Float64Array, directions: Matrix): Float64Array {
  return multiply(centredRows(numericColumns(X), centre), directions, { transposeB: true }).data;
}

/** Linear discriminant analysis: normal classes that share one covariance. */
export const LDA = defineModel({
  ...BAYES_CLASSIFIER,
  name: 'LDA',
  doc:
    'Linear discriminant analysis: normal classes that share one covariance. It predicts, and ' +
    'transform projects onto the axes that best separate the classes. The units of the columns ' +
    'do not matter. With few rows for the columns, set shrinkage. Rows and columns may not both ' +
    'exceed 4,096.',
  params: PARAMS,
  isScaleSensitive: true,
  supportsWeights: true,
  tags: ['bayes', 'discriminant', 'linear', 'reduction'],
  output: tableOf(Continuous),
  fit: fitLda,
  predict({ centre, coefficients, intercepts, classes }, X) {
    const scores = project(X, centre, coefficients);
    for (let at = 0; at < scores.length; at++) {
      scores[at] += intercepts[at % intercepts.length];
    }
    return posterior('LDA', scores, classes);
  },
  transform: ({ centre, axes }, X) =>
    fromRowMajor(project(X, centre, axes), defaultNames(axes.rows)),
  fittedParams: ({ classes, priors, means, centre, coefficients, intercepts, axes }) => ({
    levels: classes.levels,
    priors,
    means: byClass(means, classes),
    coefficients: rowsOf(coefficients),
    intercepts: intercepts.map((intercept, k) => intercept - dot(centre, rowOf(coefficients, k))),
    axes: rowsOf(axes),
  }),
});
/** An instance of {@link LDA}. */
export type LDA = InstanceType<typeof LDA>;
