import type { FitContext } from '../../core/context.js';
import { levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import type { Table } from '../../data/tables/table.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { type CsrMatrix, csrMultiply } from '../../numerics/arrays/csr.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy } from '../../numerics/arrays/vector.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { entriesOf } from './entries.js';
import { type LabelledData, ROWS_PER_SLICE } from './moments.js';
import { BAYES_CLASSIFIER, byClass, posterior } from '../shared/posterior.js';
import { warnOfSmallWeights } from '../shared/small-weights.js';

/** All that naive Bayes on counts needs of its training rows. */
export interface Tallies {
  readonly classes: Classes;
  /** The weight of each class. */
  readonly classCounts: Float64Array;
  /** Class after class, the weighted sum of each column. */
  readonly featureCounts: Float64Array;
}

/** Log-probabilities of the classes that are linear in the counts. */
export interface LinearScores {
  /** Class after class, one a column. */
  readonly coefficients: Float64Array;
  /** −Infinity for a class that training did not have. */
  readonly intercepts: Float64Array;
}

/** The fitted state of naive Bayes on counts. */
export type FittedCounts = Tallies & LinearScores;

/** What sets one kind of naive Bayes on counts apart. */
export interface CountingRule<Options> {
  readonly name: string;
  /** The counts that a table stands for. */
  read(X: Table, model: Options): CsrMatrix;
  score(tallies: Tallies, model: Options): LinearScores;
}

/** The entries of a table of counts, none of which may be negative. */
export function countsOf(owner: string, X: Table): CsrMatrix {
  const entries = entriesOf(X);
  const at = entries.values.findIndex((value) => value < 0);
  if (at >= 0) {
    const row = entries.starts.findIndex((start) => start > at) - 1;
    const message =
      `${owner}: column ${formatValue(X.names[entries.indices[at]])} holds ${entries.values[at]} ` +
      `in row ${row}, but counts cannot be negative. Do not centre them; for measurements, use ` +
      `GaussianNBClassifier.`;
    throw new MltsError('INVALID_DATA', message);
  }
  return entries;
}

function addRow(into: Float64Array, a: CsrMatrix, row: number, weight: number): void {
  for (let at = a.starts[row]; at < a.starts[row + 1]; at++) {
    into[a.indices[at]] += weight * a.values[at];
  }
}

async function tally(
  counts: CsrMatrix,
  { y, weights }: LabelledData,
  context: FitContext,
): Promise<Tallies> {
  const classes = classesOf(y);
  const featureCounts = new Float64Array(y.levels.length * counts.columns);
  const ofClasses = byClass(featureCounts, classes);
  for (let row = 0; row < counts.rows; row++) {
    addRow(ofClasses[y.codes[row]], counts, row, weights ? weights[row] : 1);
    if (row % ROWS_PER_SLICE === 0) {
      await context.pause();
    }
  }
  return { classes, classCounts: levelCounts(y, weights), featureCounts };
}

function scoresOf(
  { coefficients, intercepts, classes }: FittedCounts,
  counts: CsrMatrix,
): Float64Array {
  const scores = new Float64Array(counts.rows * intercepts.length);
  byClass(coefficients, classes).forEach((ofClass, k) => {
    const products = csrMultiply(counts, ofClass);
    for (let row = 0; row < counts.rows; row++) {
      scores[row * intercepts.length + k] = intercepts[k] + products[row];
    }
  });
  return scores;
}

type CountingFit = Promise<{ fitted: FittedCounts }>;

/** What users see of naive Bayes on counts. Lists have an entry for each level. */
export interface CountingParams {
  readonly levels: Classes['levels'];
  readonly classCounts: Float64Array;
  readonly featureCounts: Float64Array[];
  readonly coefficients: Float64Array[];
  readonly intercepts: Float64Array;
}

/** The operations of naive Bayes on counts. */
export interface CountingOperations<Options> {
  fit(model: Options, data: LabelledData, context: FitContext): CountingFit;
  ingest(
    model: Options,
    data: LabelledData,
    previous: { fitted: FittedCounts },
    context: FitContext,
  ): CountingFit;
  predict(fitted: FittedCounts, X: Table, context: { model: Options }): UnivariateFiniteVector;
}

/** What the declarations of all kinds of naive Bayes on counts have in common. */
export const COUNTING_CLASSIFIER = {
  ...BAYES_CLASSIFIER,
  tags: ['bayes', 'text', 'sparse'],
  ingestOptions: ['alpha', 'normalize', 'priors'],
  supportsWeights: true,
  fittedParams: (fitted: FittedCounts): CountingParams => ({
    levels: fitted.classes.levels,
    classCounts: fitted.classCounts,
    featureCounts: byClass(fitted.featureCounts, fitted.classes),
    coefficients: byClass(fitted.coefficients, fitted.classes),
    intercepts: fitted.intercepts,
  }),
} as const;

/** The operations of the model that follows `rule`. */
export function countingOperations<Options extends { readonly alpha: number }>(
  rule: CountingRule<Options>,
): CountingOperations<Options> {
  async function learn(
    model: Options,
    data: LabelledData,
    context: FitContext,
    earlier?: Tallies,
  ): CountingFit {
    warnOfSmallWeights(
      rule.name,
      data.weights,
      { options: 'alpha', penalty: model.alpha },
      context,
    );
    const tallies = await tally(rule.read(data.X, model), data, context);
    if (earlier) {
      axpy(1, earlier.classCounts, tallies.classCounts);
      axpy(1, earlier.featureCounts, tallies.featureCounts);
    }
    if (sum(tallies.featureCounts) === Infinity) {
      const message = `${rule.name}: the sum of the counts overflows. Scale the columns down.`;
      throw new MltsError('NUMERICAL_FAILURE', message);
    }
    return { fitted: { ...tallies, ...rule.score(tallies, model) } };
  }

  return {
    fit: (model, data, context) => learn(model, data, context),
    ingest: (model, data, { fitted }, context) => learn(model, data, context, fitted),
    predict: (fitted, X, { model }) =>
      posterior(rule.name, scoresOf(fitted, rule.read(X, model)), fitted.classes),
  };
}
