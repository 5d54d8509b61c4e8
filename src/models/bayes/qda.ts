import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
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
import { independentColumns } from '../../numerics/linear-algebra/independent-columns.js';
import { mean } from '../../numerics/statistics/statistics.js';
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
import {
  centredRows,
  NO_SPREAD,
  residualsOf,
  type Scatter,
  scatterOf,
  shrunkCovariance,
} from './scatter.js';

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

/** The Cholesky factor of the covariance of class `k` in the `kept` columns, unless that is singular. */
function factorOf(
  { y, weights: given }: LabelledData,
  scatter: Scatter,
  k: number,
  kept: Int32Array,
  shrinkage: number,
): Matrix | undefined {
  const isOwn = (row: number): boolean => y.codes[row] === k;
  const residuals = residualsOf(scatter, y.codes, allRows(y.length).filter(isOwn), kept);
  // A light class has a covariance like any other; only its prior is small.
  const weights = countsWhere(given, isOwn);
  const freedom = Math.max(1, totalWeight(residuals.rows, weights) - 1);
  const covariance = shrunkCovariance(gram(residuals, weights), freedom, shrinkage);
  return cholesky(covariance, { minPivot: NO_SPREAD });
}

/** Of the `kept` columns, those that do not follow from earlier ones in all rows alike. */
function withoutCollinear({ columns, weights }: Scatter, kept: Int32Array): Int32Array {
  const some = Array.from(kept, (j) => columns[j]);
  const centre = Float64Array.from(some, (column) => mean(column, weights));
  const found = independentColumns(gram(centredRows(some, centre), weights), NO_SPREAD);
  return Int32Array.from(found.kept, (c) => kept[c]);
}

/** The factor of each class that occurs, up to the first whose covariance is singular. */
async function classFactors(
  data: LabelledData,
  scatter: Scatter,
  kept: Int32Array,
  shrinkage: number,
  context: FitContext,
): Promise<{ lowers: Map<number, Matrix>; singular?: number }> {
  const lowers = new Map<number, Matrix>();
  for (const k of new Set(data.y.codes)) {
    const lower = factorOf(data, scatter, k, kept, shrinkage);
    if (!lower) {
      return { lowers, singular: k };
    }
    lowers.set(k, lower);
    await context.pause();
  }
  return { lowers };
}

function singularClass({ X, y }: LabelledData, k: number): MltsError {
  const message =
    `QDA: the covariance of class ${formatValue(y.levels[k])}, from ${plural(levelCounts(y)[k], 'row')} ` +
    `of ${plural(X.names.length, 'column')}, is singular: the class has too few rows, or in ` +
    `it a column is constant or follows from others. Raise shrinkage, to 0.1 for example.`;
  return new MltsError('NUMERICAL_FAILURE', message);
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
  const { means, factors } = scatter;
  const classes = classesOf(data.y);
  const priors = priorsOf('QDA', model.priors, classes, scatter.counts);
  let kept: Int32Array = allRows(factors.length).filter((j) => factors[j] > 0);
  let found = await classFactors(data, scatter, kept, model.shrinkage, context);
  if (found.singular !== undefined) {
    kept = withoutCollinear(scatter, kept);
    found = await classFactors(data, scatter, kept, model.shrinkage, context);
  }
  if (found.singular !== undefined) {
    throw singularClass(data, found.singular);
  }
  const intercepts = priors.map(Math.log);
  const whiteners: (Matrix | null)[] = classes.levels.map(() => null);
  for (const [k, lower] of found.lowers) {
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
  byClass(means, classes).forEach((centre, k) => {
    const whitener = whiteners[k];
    if (whitener) {
      const white = multiply(centredRows(columns, centre), whitener, { transposeB: true });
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
    'the columns do not matter, and those that are constant or follow from others are ignored. A class ' +
    'with no more rows than columns, or in which alone a column is constant, needs shrinkage. It takes ' +
    'at most 4,096 columns.',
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
