import type { FitContext } from '../core/context.js';
import type { Traits } from '../core/declaration.js';
import type { Prediction } from '../core/model.js';
import { Categorical } from '../data/columns/categorical.js';
import { type Column, isColumn } from '../data/columns/column.js';
import { profileColumn } from '../data/columns/profile.js';
import { type Data, nRowsOf, scitypeOfData, viewRows } from '../data/data.js';
import { gatherNumbers } from '../data/rows/rows.js';
import { combinedWeights, rowWeights, type WeightOptions } from '../data/rows/weights.js';
import { withoutScores } from '../distributions/decision-scores.js';
import { MISSING_PREDICTIONS, operationFor } from '../machines/choose-measures.js';
import { findMismatches } from '../machines/mismatch.js';
import { ranksByScores } from '../machines/operations.js';
import { applyOperation, type PredictOperation } from '../machines/point-predictions.js';
import { takesScores } from '../measures/definition/define-measure.js';
import type { Measure } from '../measures/definition/measure.js';
import { sum } from '../numerics/statistics/statistics.js';
import { Unknown } from '../scitypes/hierarchy.js';
import { MltsError } from '../support/errors.js';
import { divertWarnings } from '../support/logger.js';
import { cached, isMissing } from '../support/values.js';
import { outlierTruth, relabelled } from './outlier-truth.js';

/** What a measure is given of a machine. */
export type ScoredOperation = PredictOperation | 'decisionScores';

/** One measure's result on one fold. */
export interface FoldScore {
  readonly value: unknown;
  /** The fold's share in the total: its number of scored rows, or their weight. */
  readonly weight: number;
  readonly perObservation?: Float64Array;
}

/** How to score, besides the measure. */
export interface ScoringOptions extends WeightOptions {
  /** How a measure of points gets them from distributions. By default the mode or the mean. */
  readonly operation?: PredictOperation;
  readonly perObservation?: boolean;
}

/** What a {@link Scorer} can leave to its caller. */
interface CallerDuties {
  /** Whether the caller itself says when a score is NaN, as a search does of a failed candidate. */
  readonly reportsNaN?: boolean;
}

function undefinedScore(measure: Measure<unknown>, y: Data): string {
  const fix =
    y instanceof Categorical
      ? 'a class may be absent from its test rows or predictions. Use new StratifiedCV({ rng: 1 })'
      : 'its test rows may be too few, alike or outside the domain of the measure. Shuffle with an rng';
  return `${measure} is NaN on a fold, so its total means nothing: ${fix}, fewer folds or another measure.`;
}

/** The test rows of one fold, gathered once. */
interface TestSet {
  readonly y: Data;
  readonly weights: WeightOptions;
  readonly combined: Float64Array | undefined;
}

function checkTarget(measure: Measure<unknown>, y: Data): void {
  if (!acceptsTarget(measure, y)) {
    const message =
      `${measure} applies to ${measure.target}, but the target is ${scitypeOfData(y)}. ` +
      `Find another with measures(), or coerce the target.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
}

/** Missing values are the measure's own business: it leaves them out. */
function acceptsTarget({ target }: Measure<unknown>, y: Data): boolean {
  const mismatches = findMismatches(
    { input: Unknown, target, supportsInfinity: true },
    undefined,
    y,
  );
  return mismatches.every(({ code }) => code !== 'SCITYPE_MISMATCH');
}

function usableWeights(
  measure: Measure<unknown>,
  { weights, classWeights }: WeightOptions,
  context: FitContext,
): WeightOptions {
  const usable = <T>(given: T | undefined, isSupported: boolean, noun: string): T | undefined => {
    if (given !== undefined && !isSupported) {
      context.warn(`${measure} does not support ${noun}, and ignores them.`);
    }
    return isSupported ? given : undefined;
  };
  return {
    weights: usable(weights, measure.supportsWeights, 'weights'),
    classWeights: usable(classWeights, measure.supportsClassWeights, 'class weights'),
  };
}

function hasMissing(data: unknown): boolean {
  return isColumn(data) && profileColumn(data).missingRow >= 0;
}

/** Applies one measure to the predictions of one kind of model, fold after fold. */
export class Scorer {
  readonly measure: Measure<unknown>;
  readonly operation: ScoredOperation;
  readonly #y: Data;
  readonly #outlierTruth: Categorical | undefined;
  readonly #weights: Float64Array | undefined;
  readonly #classWeights: WeightOptions['classWeights'];
  readonly #combined: Float64Array | undefined;
  readonly #perObservation: boolean;
  readonly #reportsNaN: boolean;
  readonly #context: FitContext;
  readonly #testSets = new WeakMap<Int32Array, TestSet>();

  /** Throws, before anything is trained, if the measure does not suit the model or the target. */
  constructor(
    measure: Measure<unknown>,
    { traits, y: target, context }: { traits: Traits; y: Data; context: FitContext },
    options: ScoringOptions & CallerDuties = {},
  ) {
    this.#outlierTruth = traits.isOutlierDetector ? outlierTruth(target) : undefined;
    const y = this.#outlierTruth ?? target;
    checkTarget(measure, y);
    const usable = usableWeights(measure, options, context);
    this.measure = measure;
    this.operation =
      takesScores(measure) && ranksByScores(traits)
        ? 'decisionScores'
        : operationFor(measure, traits, y, options.operation);
    this.#y = y;
    this.#weights = usable.weights && rowWeights(String(measure), usable.weights, nRowsOf(y));
    this.#classWeights = usable.classWeights;
    this.#combined = combinedWeights(String(measure), usable, y, nRowsOf(y));
    this.#perObservation = options.perObservation ?? false;
    this.#reportsNaN = options.reportsNaN ?? false;
    this.#context = context;
  }

  /** Whether the predictions must be made `withScores`. */
  get needsScores(): boolean {
    return this.operation === 'decisionScores';
  }

  /** Scores what `predict` gave for these rows. */
  score(predicted: Prediction, rows: Int32Array): FoldScore {
    const test = cached(this.#testSets, rows, () => this.#gather(rows));
    const named = this.#outlierTruth ? relabelled(predicted, this.#outlierTruth) : predicted;
    const yhat =
      this.operation === 'decisionScores'
        ? named
        : applyOperation(this.operation, withoutScores(named));
    let isExplained = this.#reportsNaN;
    const warn = (message: string): void => {
      isExplained = true;
      this.#context.warn(message);
    };
    const score = divertWarnings(warn, () => ({
      value: this.measure(yhat, test.y, test.weights),
      weight: this.#foldWeight(yhat, test),
      perObservation: this.#perObservation
        ? this.measure.perObservation?.(yhat, test.y)
        : undefined,
    }));
    if (Number.isNaN(score.value) && score.weight > 0 && !isExplained) {
      warn(undefinedScore(this.measure, this.#y));
    }
    return score;
  }

  #gather(rows: Int32Array): TestSet {
    const weights = this.#weights && gatherNumbers(this.#weights, rows);
    return {
      y: viewRows(this.#y, rows),
      weights: { weights, classWeights: this.#classWeights },
      combined: this.#combined && gatherNumbers(this.#combined, rows),
    };
  }

  #foldWeight(yhat: Prediction, { y, combined }: TestSet): number {
    if (hasMissing(yhat)) {
      this.#context.warn(MISSING_PREDICTIONS);
    }
    const gapped = [yhat, y].filter(hasMissing) as Column[];
    if (gapped.length === 0) {
      return combined ? sum(combined) : nRowsOf(y);
    }
    const weights = combined ?? new Float64Array(nRowsOf(y)).fill(1);
    return sum(weights.filter((_, row) => !gapped.some((column) => isMissing(column.at(row)))));
  }
}
