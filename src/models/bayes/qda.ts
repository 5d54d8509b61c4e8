import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { type Classes, classesOf, type Label } from '../../data/columns/levels.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import {
  cholesky,
  choleskyLogDeterminant,
  invertLower,
} from '../../numerics/linear-algebra/cholesky.js';
import { checkGramSize, totalWeight } from '../../numerics/designs/design.js';
import { type Matrix, matrix, rowOf } from '../../numerics/arrays/matrix.js';
import { gram, multiply } from '../../numerics/linear-algebra/products.js';
import { dot } from '../../numerics/arrays/vector.js';
import { countsWhere } from '../../numerics/statistics/weighted.js';
import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';
import type { LabelledData } from './moments.js';
import {
  BAYES_CLASSIFIER,
  byClass,
  posterior,
  PRIORS_PARAM,
  priorsOf,
} from '../shared/posterior.js';
import { centredRows, NO_SPREAD, residualsOf, scatterOf, shrunkCovariance } from './scatter.js';

const PARAMS = {
  shrinkage: param.number({
    doc: "How far each class's covariance moves towards the pooled variances, with no correlation.",
    default: 0,
    min: 0,
    max: 1,
    tune: { lower: 0.001, upper: 1, scale: 'log' },
  }),
  priors: PRIORS_PARAM,
};

/** The fitted state of {@link QDA}. */
export interface FittedQda {
  readonly classes: Classes;
  readonly priors: Float64Array;
  /** Class after class, one a column. */
  readonly means: Float64Array;
  /** By class: what turns a row, less the mean, into standard normals. Null if the class is absent. */
  readonly whiteners: readonly (Matrix | null)[];
  /** By class: the score at its mean. */
  readonly intercepts: Float64Array;
}

function factorOf(
  residuals: Matrix,
  weights: Float64Array | undefined,
  shrinkage: number,
  level: Label,
): Matrix {
  const freedom = Math.max(1, totalWeight(residuals.rows, weights) - 1);
  const covariance = shrunkCovariance(gram(residuals, weights), freedom, shrinkage);
  const lower = cholesky(covariance, { minPivot: NO_SPREAD });
  if (!lower) {
    const message =
      `QDA: the covariance of class ${formatValue(level)}, from ${plural(residuals.rows, 'row')} ` +
      `of ${plural(residuals.columns, 'column')}, is singular: the class has too few rows, or in ` +
      `it a column is constant or follows from others. Raise shrinkage, to 0.1 for example.`;
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  return lower;
}

/** The inverse of a factor of the `kept` columns, for all columns in their own units. */
function whitenerOf(lower: Matrix, kept: Int32Array, factors: Float64Array): Matrix {
  const whitener = matrix(kept.length, factors.length);
  invertLower(lower).data.forEach((value, at) => {
    const j = kept[at % kept.length];
    whitener.data[Math.floor(at / kept.length) * factors.length + j] = value * factors[j];
  });
  return whitener;
}

async function fitQda(
  model: Values<typeof PARAMS>,
  data: LabelledData,
  context: FitContext,
): Promise<{ fitted: FittedQda }> {
  checkGramSize(data.X.names.length);
  const scatter = await scatterOf('QDA', data, context);
  const { codes } = data.y;
  const { means, factors } = scatter;
  const classes = classesOf(data.y);
  const priors = priorsOf('QDA', model.priors, classes, scatter.counts);
  const kept = allRows(factors.length).filter((j) => factors[j] > 0);
  const intercepts = priors.map(Math.log);
  const whiteners: (Matrix | null)[] = classes.levels.map(() => null);
  for (const k of new Set(codes)) {
    const rows = allRows(codes.length).filter((row) => codes[row] === k);
    const residuals = residualsOf(scatter, codes, rows, kept);
    // A light class has a covariance like any other; only its prior is small.
    const weights = countsWhere(data.weights, (row) => codes[row] === k);
    const lower = factorOf(residuals, weights, model.shrinkage, classes.levels[k]);
    whiteners[k] = whitenerOf(lower, kept, factors);
    intercepts[k] -= choleskyLogDeterminant(lower) / 2;
    await context.pause();
  }
  return { fitted: { classes, priors, means, whiteners, intercepts } };
}

function logDensities(
  { classes, means, whiteners, intercepts }: FittedQda,
  X: Table,
): Float64Array {
  const columns = numericColumns(X);
  const scores = new Float64Array(X.nRows * intercepts.length).fill(-Infinity);
  byClass(means, classes).forEach((mean, k) => {
    const whitener = whiteners[k];
    if (whitener) {
      const white = multiply(centredRows(columns, mean), whitener, { transposeB: true });
      for (let row = 0; row < X.nRows; row++) {
        const z = rowOf(white, row);
        scores[row * intercepts.length + k] = intercepts[k] - dot(z, z) / 2;
      }
    }
  });
  return scores;
}

/** Quadratic discriminant analysis: normal classes, each with its own covariance. */
export const QDA = defineModel({
  ...BAYES_CLASSIFIER,
  name: 'QDA',
  doc:
    'Quadratic discriminant analysis: normal classes, each with its own covariance. The units of ' +
    'the columns do not matter, and constant ones are ignored. Collinear columns, or a class ' +
    'with no more rows than columns, need shrinkage. It takes at most 4,096 columns.',
  params: PARAMS,
  isScaleSensitive: true,
  supportsWeights: true,
  tags: ['bayes', 'discriminant'],
  fit: fitQda,
  predict: (fitted, X) => posterior('QDA', logDensities(fitted, X), fitted.classes),
  fittedParams: ({ classes, priors, means }) => ({
    levels: classes.levels,
    priors,
    means: byClass(means, classes),
  }),
});
/** An instance of {@link QDA}. */
export type QDA = InstanceType<typeof QDA>;
