// Standard errors from the information matrix of a fit. Its variables are, output after output, the
// coefficients of the design's columns and then the intercept, as in `borderedGram`.
import { diagonalOf, type Matrix, matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { dot, maxAbs } from '../../numerics/arrays/vector.js';
import type { DesignProducts } from '../../numerics/designs/design.js';
import { independentColumns } from '../../numerics/linear-algebra/independent-columns.js';
import { borderedGram } from '../../numerics/solvers/curvature.js';

/** The time of standard errors is cubic in the coefficients, and every fit pays it. */
export const MAX_TABLE_TERMS = 500;
/** A column with less of its sum of squares outside the span of the others follows from them. */
const MIN_SHARE = 1e-11;
/** A smaller part in a relation among columns is rounding error. */
const MIN_PART = 1e-6;
/** The same for what is left when the parts of the intercept cancel. */
const MIN_REST = 1e-9;
/** At a maximum, Newton's step is 0. Where there is none, it moves some rows' predictors by about 1. */
const DIVERGING_STEP = 0.1;
/** A term that moves its predictors by less in such a step has settled. */
const SETTLED_STEP = 1e-4;
/** An error so many times that of least squares with unit noise rests on separated rows alone. */
const MAX_INFLATION = 1e3;

/** What the data says of one coefficient. Only one that is `'estimated'` has a standard error. */
export type TermStatus = 'estimated' | 'aliased' | 'separated';

/** Lists with an entry for each variable. */
export interface TermErrors {
  /** NaN unless the status is `'estimated'`. */
  readonly standardErrors: Float64Array;
  readonly statuses: readonly TermStatus[];
}

/** The inverse of an information matrix, in the data's own units. */
export interface Covariance extends TermErrors {
  readonly rank: number;
  /** The inverse times a gradient, in the design's units. */
  solve(gradient: Float64Array): Float64Array;
}

/** What a change of the variables does to term `at`. The data's intercept also holds the means. */
function changeOfTerm(change: Float64Array, at: number, means: Float64Array): number {
  const isIntercept = at % (means.length + 1) === means.length;
  return change[at] - (isIntercept ? dot(means, change.subarray(at - means.length, at)) : 0);
}

/** The terms that can change along `relation` while the fit stays the same. */
function termsIn(relation: Float64Array, norms: Float64Array, means: Float64Array): number[] {
  const largest = maxAbs(relation.map((value, at) => value * norms[at]));
  const clean = relation.map((value, at) =>
    Math.abs(value) * norms[at] > MIN_PART * largest ? value : 0,
  );
  const sizes = clean.map(Math.abs);
  const negatedSizes = means.map((mean) => -Math.abs(mean));
  return [...clean.keys()].filter(
    (at) =>
      Math.abs(changeOfTerm(clean, at, means)) > MIN_REST * changeOfTerm(sizes, at, negatedSizes),
  );
}

/** Inverts the lower triangle of `information`, for a design centred on `means` and not scaled. */
export function covarianceOf(information: Matrix, means: Float64Array): Covariance {
  const { whitener, relations } = independentColumns(information, MIN_SHARE);
  const norms = diagonalOf(information).map(Math.sqrt);
  const related = new Set(relations.flatMap((relation) => termsIn(relation, norms, means)));
  const statuses = Array.from(norms, (norm, at): TermStatus =>
    norm > 0 && !related.has(at) ? 'estimated' : 'aliased',
  );
  const standardErrors = Float64Array.from(statuses, (status, at) =>
    status === 'estimated'
      ? Math.sqrt(whitener.reduce((total, row) => total + changeOfTerm(row, at, means) ** 2, 0))
      : NaN,
  );
  const solve = (gradient: Float64Array): Float64Array => {
    const white = whitener.map((row) => dot(row, gradient));
    return gradient.map((_, at) => whitener.reduce((sum, row, i) => sum + white[i] * row[at], 0));
  };
  return { standardErrors, statuses, rank: whitener.length, solve };
}

/** Newton's step from a fit, and for each output the second derivative of each row's loss. */
export interface NewtonStep {
  readonly step: Float64Array;
  readonly curvatures: readonly Float64Array[];
}

/**
 * How far a step moves the linear predictors of the rows that decide it. The largest move would not
 * do: a far outlier moves far with any step, though it has no say.
 */
function typicalMove(design: DesignProducts, { step, curvatures }: NewtonStep): number {
  const parts = rowsOf(matrix(curvatures.length, design.columns + 1, step));
  const moves = new Float64Array(design.rows);
  let total = 0;
  let squares = 0;
  parts.forEach((part, k) => {
    design.multiply(part.subarray(0, -1), moves);
    for (let row = 0; row < moves.length; row++) {
      const square = (moves[row] + part[design.columns]) ** 2;
      total += curvatures[k][row] * square;
      squares += curvatures[k][row] * square * square;
    }
  });
  return Math.sqrt(squares / total);
}

/**
 * The errors of a likelihood's maximum. If features separate some rows, as when a level has one class
 * only or no events, some coefficients grow without end. Newton's step then points their way,
 * or the information about them has vanished though their columns are independent.
 */
export function errorsOfMaximum(
  design: DesignProducts,
  fitIntercept: boolean,
  { standardErrors, statuses }: TermErrors,
  newton: NewtonStep,
): TermErrors {
  const { rows, columns, means } = design;
  const isDiverging = typicalMove(design, newton) > DIVERGING_STEP;
  const isAbsent = (at: number): boolean => !fitIntercept && at % (columns + 1) === columns;
  if (!isDiverging && statuses.every((status, at) => status === 'estimated' || isAbsent(at))) {
    return { standardErrors, statuses };
  }
  const gram = borderedGram(design, new Float64Array(rows).fill(1), fitIntercept);
  const ofColumns = covarianceOf(gram, means);
  const sizes = diagonalOf(gram).map((squares) => Math.sqrt(squares / rows));
  const refined = statuses.map((status, at): TermStatus => {
    const j = at % (columns + 1);
    if (ofColumns.statuses[j] === 'aliased') {
      return 'aliased';
    }
    const isMoving = Math.abs(changeOfTerm(newton.step, at, means)) * sizes[j] > SETTLED_STEP;
    const isAdrift = standardErrors[at] > MAX_INFLATION * ofColumns.standardErrors[j];
    const isSeparated = status === 'aliased' || (isDiverging && (isMoving || isAdrift));
    return isSeparated ? 'separated' : 'estimated';
  });
  return {
    standardErrors: standardErrors.map((error, at) => (refined[at] === 'estimated' ? error : NaN)),
    statuses: refined,
  };
}
