import { Categorical } from '../../data/columns/categorical.js';
import type { Classes } from '../../data/columns/levels.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { shiftedSparseOf } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import { type DecisionScores, scoresOfPresent } from '../../distributions/decision-scores.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { csrMultiply } from '../../numerics/arrays/csr.js';
import { matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { axpy, dot, maxAbs, shifted } from '../../numerics/arrays/vector.js';
import type { DesignSource } from '../../numerics/designs/with-design.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';

/** Linear functions of the features, in the data's own units. */
export interface Linear {
  /** Output after output, one number a feature. */
  readonly coefficients: Float64Array;
  /** One number an output. */
  readonly intercepts: Float64Array;
}

/** What every linear model keeps. */
export interface FittedLinear extends Linear {
  readonly features: readonly string[];
}

/** Three or more present classes have an output each. Two share that of the second, and one has none. */
export interface FittedClassifier extends FittedLinear, Classes {
  /** The codes of the classes that training saw, ascending. */
  readonly present: Int32Array;
}

/** A fit with an output for each column of the target. */
export interface FittedMultitarget extends FittedLinear {
  readonly targets: readonly string[];
}

/** The features as solvers take them: sparse if they came so. */
export function sourceOf(X: Table): DesignSource {
  return shiftedSparseOf(X) ?? numericColumns(X);
}

/** Joins functions of one output each. */
export function joinOutputs(
  outputs: readonly { coefficients: Float64Array; intercept: number }[],
): Linear {
  const width = outputs[0]?.coefficients.length ?? 0;
  const coefficients = new Float64Array(outputs.length * width);
  outputs.forEach((output, k) => coefficients.set(output.coefficients, k * width));
  return { coefficients, intercepts: Float64Array.from(outputs, (output) => output.intercept) };
}

/** The coefficients of each output, as views. */
export function coefficientRows({ coefficients, intercepts }: Linear): Float64Array[] {
  return rowsOf(matrix(intercepts.length, coefficients.length / intercepts.length, coefficients));
}

/** The common part of `fitted`. */
export function fittedOn(X: Table, { coefficients, intercepts }: Linear): FittedLinear {
  if (!Number.isFinite(maxAbs(coefficients) + maxAbs(intercepts))) {
    const message = 'The coefficients have overflowed. Standardise the features and the target.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  return { features: X.names, coefficients, intercepts };
}

/** The value of one linear function at each row. */
export function applyLinear(
  source: DesignSource,
  coefficients: Float64Array,
  intercept: number,
): Float64Array {
  if ('starts' in source) {
    const constant = intercept + (source.shifts ? dot(source.shifts, coefficients) : 0);
    return shifted(csrMultiply(source, coefficients), constant);
  }
  const values = new Float64Array(source[0].length).fill(intercept);
  source.forEach((column, j) => {
    if (coefficients[j] !== 0) {
      axpy(coefficients[j], column, values);
    }
  });
  return values;
}

/** For each output, its value at each row. */
export function outputsOf(linear: Linear, X: Table): Float64Array[] {
  const source = sourceOf(X);
  return coefficientRows(linear).map((row, k) => applyLinear(source, row, linear.intercepts[k]));
}

/** Visits each row with one score for each of `nClasses` classes. The array is reused. */
export function forEachScores(
  linear: Linear,
  X: Table,
  nClasses: number,
  visit: (scores: Float64Array, row: number) => void,
): void {
  const outputs = outputsOf(linear, X);
  const scores = new Float64Array(nClasses);
  const first = nClasses - outputs.length;
  for (let row = 0; row < X.nRows; row++) {
    scores[0] = 0;
    for (let k = 0; k < outputs.length; k++) {
      scores[first + k] = outputs[k][row];
    }
    visit(scores, row);
  }
}

/** Turns scores into probabilities, in place. */
export function softmax(scores: Float64Array): void {
  const largest = scores[argMax(scores)];
  let total = 0;
  for (let k = 0; k < scores.length; k++) {
    scores[k] = scores[k] === largest ? 1 : Math.exp(scores[k] - largest);
    total += scores[k];
  }
  for (let k = 0; k < scores.length; k++) {
    scores[k] /= total;
  }
}

/** The softmax of the scores. A class that training did not see has probability 0. */
export function predictProbabilities(fitted: FittedClassifier, X: Table): UnivariateFiniteVector {
  const { present, levels } = fitted;
  const probabilities = new Float64Array(X.nRows * levels.length);
  forEachScores(fitted, X, present.length, (scores, row) => {
    softmax(scores);
    for (let k = 0; k < present.length; k++) {
      probabilities[row * levels.length + present[k]] = scores[k];
    }
  });
  return new UnivariateFiniteVector(probabilities, fitted);
}

/** The class with the highest score. */
export function predictLabels(fitted: FittedClassifier, X: Table): Categorical {
  const codes = new Int32Array(X.nRows);
  forEachScores(fitted, X, fitted.present.length, (scores, row) => {
    codes[row] = fitted.present[argMax(scores)];
  });
  return new Categorical(codes, fitted);
}

/** The value of each class's linear function. */
export function linearScores(fitted: FittedClassifier, X: Table): DecisionScores {
  return scoresOfPresent(fitted, outputsOf(fitted, X), X.nRows);
}
