// Measures over rows that come in batches, in memory that does not grow with them.
import type { Prediction } from '../core/model.js';
import { Categorical } from '../data/columns/categorical.js';
import { type Data, nRowsOf } from '../data/data.js';
import { type Classes, classesOf } from '../data/columns/levels.js';
import { overClasses, type UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { mean, sumOfSquares } from '../numerics/statistics/statistics.js';
import { MltsError } from '../support/errors.js';
import { aggregate } from './definition/aggregate.js';
import { checkedPairs } from './definition/apply.js';
import { type ConfusionMatrix, countPairs, sumMatrices } from './classification/confusion-table.js';
import type { SummaryKind } from './definition/declaration.js';
import { definitionOf } from './definition/define-measure.js';
import { LEVEL_ORDER, matchLevels } from './definition/match-levels.js';
import type { AnyMeasure } from './definition/measure.js';
import { countedRows, type Pairs, takePairs } from './definition/pairs.js';
import {
  aucErrorBound,
  averagePrecisionErrorBound,
  type Bin,
  rowsOfBins,
  ScoreBins,
} from './ranking/score-bins.js';

/** The value of a measure on all rows so far, and the most by which it can be off, rounding aside. */
export interface Reading {
  readonly value: unknown;
  readonly errorBound: number;
}

/** It is given only complete pairs, and is read only once it has some. */
interface Summary {
  add(pairs: Pairs): void;
  read(): Reading;
}

/** Pairs are already in the order that a measure's options ask for, which must not apply twice. */
function inGivenOrder(measure: AnyMeasure): AnyMeasure {
  return definitionOf(measure).params?.levels === LEVEL_ORDER.levels
    ? measure.with({ levels: null, rev: false })
    : measure;
}

function byAggregation(measure: AnyMeasure): Summary {
  let value: unknown = 0;
  let nRows = 0;
  return {
    add({ yhat, y }) {
      value = aggregate(measure, [value, inGivenOrder(measure)(yhat, y)], [nRows, nRowsOf(y)]);
      nRows += nRowsOf(y);
    },
    read: () => ({ value, errorBound: 0 }),
  };
}

function byConfusion(measure: AnyMeasure): Summary {
  let matrix: ConfusionMatrix | undefined;
  let ordered = false;
  return {
    add({ yhat, y }) {
      const own = countPairs(yhat as Categorical, y as Categorical, undefined);
      matrix = matrix ? sumMatrices([matrix, own]) : own;
      ordered = (y as Categorical).ordered;
    },
    read() {
      const { levels, counts } = matrix!;
      const side = (codeOfCell: (cell: number) => number): Categorical =>
        new Categorical(Int32Array.from(counts.keys(), codeOfCell), { levels, ordered });
      const yhat = side((cell) => Math.floor(cell / levels.length));
      const y = side((cell) => cell % levels.length);
      return { value: inGivenOrder(measure)(yhat, y, { weights: counts }), errorBound: 0 };
    },
  };
}

function byBins(measure: AnyMeasure, boundOf: (bins: readonly Bin[]) => number): Summary {
  const counts = new ScoreBins();
  let classes: Classes;
  return {
    add(pairs) {
      // Batches of plain labels may each order the classes differently; the first decides.
      classes ??= classesOf(pairs.y as Categorical);
      const yhat = overClasses(pairs.yhat as UnivariateFiniteVector, classes);
      counts.add(yhat, matchLevels(yhat, pairs.y as Categorical, { levels: classes.levels }).y);
    },
    read() {
      const bins = counts.bins();
      const { yhat, y, weights } = rowsOfBins(bins, classes);
      return { value: inGivenOrder(measure)(yhat, y, { weights }), errorBound: boundOf(bins) };
    },
  };
}

/** R². Each batch adds its spread about its own mean, and that of its mean about the earlier one. */
function byVariance(): Summary {
  let nRows = 0;
  let centre = 0;
  let spread = 0;
  let errors = 0;
  return {
    add(pairs) {
      const y = pairs.y as Float64Array;
      const shift = mean(y) - centre;
      const share = y.length / (nRows + y.length);
      spread += sumOfSquares(y) + shift * shift * nRows * share;
      centre += shift * share;
      nRows += y.length;
      errors += (pairs.yhat as Float64Array).reduce((all, x, row) => all + (x - y[row]) ** 2, 0);
    },
    read: () => ({ value: 1 - errors / spread, errorBound: 0 }),
  };
}

const SUMMARIES: Record<SummaryKind, (measure: AnyMeasure) => Summary> = {
  confusion: byConfusion,
  auc: (measure) => byBins(measure, aucErrorBound),
  gini: (measure) => byBins(measure, (bins) => 2 * aucErrorBound(bins)),
  averagePrecision: (measure) => byBins(measure, averagePrecisionErrorBound),
  rsq: byVariance,
};

function summaryFor(measure: AnyMeasure): Summary {
  const { compute, summary } = definitionOf(measure);
  if (!compute) {
    return byAggregation(measure);
  }
  if (summary) {
    return SUMMARIES[summary](measure);
  }
  const message =
    `${measure} needs all rows at once, and its mean over batches would be another number. Use a ` +
    `measure with a value for each row, one of the confusion matrix, auc, gini, averagePrecision ` +
    `or rsq; or apply it to predictions in memory.`;
  throw new MltsError('UNSUPPORTED_OPERATION', message);
}

/** One measure over batch after batch. */
export class RunningMeasure {
  readonly measure: AnyMeasure;
  readonly #summary: Summary;
  #isEmpty = true;

  /** Throws if the measure needs all rows at once. */
  constructor(measure: AnyMeasure) {
    this.measure = measure;
    this.#summary = summaryFor(measure);
  }

  /** Takes in a batch. Pairs with a missing side are left out, as in memory. */
  add(yhat: Prediction, y: Data): void {
    const all = checkedPairs(definitionOf(this.measure), { ...this.measure.options }, yhat, y);
    const pairs = takePairs(all, countedRows(all));
    if (nRowsOf(pairs.y) > 0) {
      this.#summary.add(pairs);
      this.#isEmpty = false;
    }
  }

  /** The value so far: NaN until there is a row. */
  read(): Reading {
    return this.#isEmpty ? { value: NaN, errorBound: NaN } : this.#summary.read();
  }
}
