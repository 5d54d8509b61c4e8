import { MltsError } from '../../support/errors.js';
import type { Matrix } from '../arrays/matrix.js';
import type { Pause } from '../solvers/solver.js';
import { sum } from '../statistics/statistics.js';
import { dot } from '../arrays/vector.js';

/** How a design is derived from the data. */
export interface DesignOptions {
  /** Weights of the rows, for the means and scales only. */
  readonly weights?: Float64Array;
  /** Subtract each column's mean. One that is constant but for rounding becomes exact zeros. */
  readonly center?: boolean;
  /** Divide each column by its root mean square, after any centring. A column of zeros stays. */
  readonly standardize?: boolean;
  readonly pause?: Pause;
}

/** A residual r that is updated one coefficient at a time, under row weights w. */
export interface Residual {
  /** Σ w·xⱼ·r. */
  correlation(j: number): number;
  /** r −= step·xⱼ. */
  subtract(j: number, step: number): void;
}

/**
 * The matrix X that a solver sees: entry (i, j) is (data[i, j] − means[j]) / scales[j]. All methods
 * take and give ordinary arrays. Several vectors, as for classes, may lie end to end in one array.
 */
export interface DesignProducts {
  readonly rows: number;
  readonly columns: number;
  readonly isSparse: boolean;
  /** How many numbers a product reads. */
  readonly nEntries: number;
  /** Zeros unless centred. */
  readonly means: Float64Array;
  /** Ones unless standardised. */
  readonly scales: Float64Array;
  /** out = X β: k vectors of `columns` numbers give k vectors of `rows` numbers. */
  multiply(coefficients: Float64Array, out: Float64Array): void;
  /** out = Xᵀ r: k vectors of `rows` numbers give k vectors of `columns` numbers. */
  multiplyTransposed(residuals: Float64Array, out: Float64Array): void;
  /** Xᵀ W X, for at most {@link MAX_GRAM_COLUMNS} columns. Rows of weight 0 cost next to nothing. */
  gram(weights?: Float64Array): Matrix;
  /** The diagonal of Xᵀ W X. */
  squaredNorms(weights?: Float64Array): Float64Array;
  /** If it is quicker than two products: out = Xᵀ r for r = W (X β + constant). It gives Σ r. */
  multiplyGram?(
    weights: Float64Array,
    beta: Float64Array,
    constant: number,
    out: Float64Array,
  ): number;
  /** If the design is read in blocks of rows: each in turn, or one in every `stride`, valid until the next. */
  blocks?(stride?: number): Iterable<DesignBlock>;
}

/** The rows of a design from `first` and before `end`. */
export interface DesignBlock {
  readonly block: DesignProducts;
  readonly first: number;
  readonly end: number;
}

/** The blocks of a design. One that is not read in blocks is its own only one. */
export function blocksOf(design: DesignProducts, stride = 1): Iterable<DesignBlock> {
  return design.blocks?.(stride) ?? [{ block: design, first: 0, end: design.rows }];
}

/** A design whose columns are also at hand one by one. */
export interface Design extends DesignProducts {
  /** A residual that starts as `target`. It replaces any earlier one of this design. */
  residual(target: Float64Array, weights?: Float64Array): Residual;
}

/** The most columns of which a design makes a Gram matrix, which then takes 128 MiB. */
export const MAX_GRAM_COLUMNS = 4096;

/** Refuses a Gram matrix that would be too large. */
export function checkGramSize(columns: number): void {
  if (columns > MAX_GRAM_COLUMNS) {
    const message =
      `This solver takes at most ${MAX_GRAM_COLUMNS} columns, but the data has ${columns}. ` +
      `Select or reduce the features first.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}

/** The sum of the weights of `rows` rows, each 1 if there are none. */
export function totalWeight(rows: number, weights?: Float64Array): number {
  return weights ? sum(weights) : rows;
}

/** The divisors that standardise columns with these squared norms. */
export function scalesOf(squaredNorms: Float64Array, total: number): Float64Array {
  return squaredNorms.map((norm) => Math.sqrt(norm / total) || 1);
}

/** A linear function of the design's columns, as one of the data's own columns. */
export function toDataScale(
  { means, scales }: Pick<Design, 'means' | 'scales'>,
  coefficients: Float64Array,
  intercept = 0,
): { coefficients: Float64Array; intercept: number } {
  const unscaled = coefficients.map((value, j) => value / scales[j]);
  return { coefficients: unscaled, intercept: intercept - dot(unscaled, means) };
}
