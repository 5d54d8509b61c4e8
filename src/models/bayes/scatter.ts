import type { FitContext } from '../../core/context.js';
import { levelCounts } from '../../data/columns/categorical.js';
import { classesOf } from '../../data/columns/levels.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { allRows } from '../../data/rows/rows.js';
import { type Matrix, matrix } from '../../numerics/arrays/matrix.js';
import { axpy, scale } from '../../numerics/arrays/vector.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { isRoundingNoise } from '../../numerics/statistics/spread.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { checkNewCells } from '../shared/columns.js';
import { classMoments, type LabelledData, overallMoments } from './moments.js';
import { byClass } from '../shared/posterior.js';

/** The variance given to a column that varies only between classes, as a share of its whole one. */
const LEAST_VARIANCE = 1e-6;

/** How the rows lie around the means of their classes. */
export interface Scatter {
  readonly columns: readonly Float64Array[];
  /** How many rows each row stands for. */
  readonly weights: Float64Array | undefined;
  readonly counts: Float64Array;
  /** Class after class, one a column. */
  readonly means: Float64Array;
  /** The number of rows less the number of classes, but at least 1. */
  readonly freedom: number;
  /** By column: 1 over its standard deviation within classes, or 0 if it is constant. */
  readonly factors: Float64Array;
  /** The columns that vary within some class. */
  readonly varying: Int32Array;
}

/** The scatter of labelled rows. Discriminant analysis works in its units, so any scale will do. */
export async function scatterOf(
  owner: string,
  data: LabelledData,
  context: FitContext,
): Promise<Scatter> {
  const { X, y } = data;
  const weights = asCounts(data.weights);
  const fix = 'Reduce the columns first, or use a naive Bayes model, which keeps a table sparse.';
  checkNewCells(owner, X.nRows, X.names.length, fix);
  const moments = await classMoments({ X, y, weights }, context);
  const overall = overallMoments(owner, moments, X.names);
  const counts = levelCounts(y, weights);
  const nClasses = counts.filter((count) => count > 0).length;
  const freedom = Math.max(1, totalWeight(X.nRows, weights) - nClasses);
  const within = new Float64Array(X.names.length);
  byClass(moments.squares, classesOf(y)).forEach((squares) => axpy(1, squares, within));
  // Standardising would blow rounding noise up into a feature.
  const unlessNoise = (squares: number, j: number): number =>
    isRoundingNoise(Math.sqrt(squares / overall.weights[j]), overall.means[j]) ? 0 : squares;
  within.set(within.map(unlessNoise));
  const factors = within.map((squares, j) => {
    const variance = (squares || LEAST_VARIANCE * unlessNoise(overall.squares[j], j)) / freedom;
    return variance > 0 ? 1 / Math.sqrt(variance) : 0;
  });
  const varying = allRows(within.length).filter((j) => within[j] > 0);
  const { means } = moments;
  return { columns: numericColumns(X), weights, counts, means, freedom, factors, varying };
}

/** The `kept` columns of these rows, less the means of their classes, in the scatter's units. */
export function residualsOf(
  { columns, means, factors }: Scatter,
  codes: Int32Array,
  rows: Int32Array,
  kept: Int32Array,
): Matrix {
  const residuals = matrix(rows.length, kept.length);
  for (let i = 0; i < rows.length; i++) {
    const offset = codes[rows[i]] * columns.length;
    for (let c = 0; c < kept.length; c++) {
      const j = kept[c];
      residuals.data[i * kept.length + c] = (columns[j][rows[i]] - means[offset + j]) * factors[j];
    }
  }
  return residuals;
}

/** The covariance (1 − shrinkage) · products / freedom + shrinkage · I. */
export function shrunkCovariance(products: Matrix, freedom: number, shrinkage: number): Matrix {
  const { rows } = products;
  const data = products.data.slice();
  scale((1 - shrinkage) / freedom, data);
  for (let at = 0; at < data.length; at += rows + 1) {
    data[at] += shrinkage;
  }
  return matrix(rows, rows, data);
}

/** The rows of `columns`, less `centre`. */
export function centredRows(columns: readonly Float64Array[], centre: Float64Array): Matrix {
  const centred = matrix(columns[0].length, columns.length);
  for (let row = 0; row < centred.rows; row++) {
    for (let j = 0; j < columns.length; j++) {
      centred.data[row * columns.length + j] = columns[j][row] - centre[j];
    }
  }
  return centred;
}

/** The pivot or eigenvalue, of a covariance in a scatter's units, that counts as no spread. */
export const NO_SPREAD = 1e-8;
