import type { FitContext } from '../../core/context.js';
import type { Traits } from '../../core/declaration.js';
import type { Model, Prediction } from '../../core/model.js';
import { sharedQuantile, traitsOf } from '../../core/traits.js';
import type { Data } from '../../data/data.js';
import { ranksByScores } from '../../machines/operations.js';
import type { AnyMeasure } from '../../measures/definition/measure.js';
import { totalOf } from '../../resampling/evaluation.js';
import { type FoldScore, Scorer, type ScoringOptions } from '../../resampling/scorer.js';
import { hasCode, messageOf, MltsError, throwIfAborted } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { cached } from '../../support/values.js';
import type { Outcome } from './history.js';

/** The score of each measure on one fold, or why there is none. */
export type FoldScores = readonly FoldScore[] | string;

/** The message of a model's failure. An abort is no failure, and is thrown on. */
export function failureMessage(error: unknown, context: FitContext): string {
  if (hasCode(error, 'ABORTED') || hasCode(error, 'CLUSTER_FAILED')) {
    throw error;
  }
  throwIfAborted(context.signal);
  return messageOf(error);
}

/** The traits that choose a default measure for all of the models: points suit every one. */
export function commonTraits(models: readonly Model[]): Traits {
  const all = models.map(traitsOf);
  const plainest = all.find(({ predictionType }) => predictionType === 'deterministic') ?? all[0];
  return { ...plainest, predictedQuantile: sharedQuantile(all) };
}

/** 1 for a loss and −1 for a score. Throws for a measure that cannot rank. */
export function lossSign(owner: string, measure: AnyMeasure): number {
  if (measure.orientation === 'unoriented') {
    const message = `${owner} cannot rank by ${measure}, which is neither a loss nor a score. Rank by another measure.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return measure.orientation === 'score' ? -1 : 1;
}

/** A measure's value, which the call `owner` needs to be one number. */
export function requireNumber(owner: string, measure: AnyMeasure, value: unknown): number {
  if (typeof value !== 'number') {
    const message = `${owner} needs measures that give one number, but ${measure} gives ${formatValue(value)}. Use it with evaluate.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return value;
}

/** How candidates are scored. */
export interface Criteria extends ScoringOptions {
  readonly y: Data;
  readonly measures: readonly AnyMeasure[];
  readonly measureWeights: readonly number[] | null;
}

/** Scores predictions, and turns the scores of all folds into one loss. */
export class CandidateScorer {
  readonly #criteria: Criteria;
  readonly #context: FitContext;
  /** What each measure is multiplied by in the loss. */
  readonly #factors: readonly number[];
  readonly #scorers = new Map<string, Scorer[]>();

  /** Throws, before anything is trained, if a measure does not suit one of the models. */
  constructor(criteria: Criteria, models: readonly Model[], context: FitContext) {
    this.#criteria = criteria;
    this.#context = context;
    this.#factors = criteria.measures.map((measure, m) => {
      const weight = criteria.measureWeights?.[m] ?? Number(m === 0);
      return weight === 0 ? 0 : weight * lossSign('TunedModel', measure);
    });
    models.forEach((model) => this.#scorersFor(model));
  }

  /** Scores what `model` predicted for these rows. */
  score(model: Model, yhat: Prediction, rows: Int32Array): FoldScores {
    try {
      return this.#scorersFor(model).map((scorer) => scorer.score(yhat, rows));
    } catch (error) {
      return failureMessage(error, this.#context);
    }
  }

  /** The outcome of a candidate that got these scores on the folds. */
  outcome(foldScores: readonly FoldScores[]): Outcome {
    const { measures } = this.#criteria;
    const perFold = measures.map((measure, m) =>
      foldScores.map((scores) =>
        typeof scores === 'string' ? NaN : requireNumber('TunedModel', measure, scores[m].value),
      ),
    );
    const error = foldScores.find((scores) => typeof scores === 'string');
    if (error !== undefined) {
      return { measurement: measures.map(() => NaN), perFold, loss: NaN, error };
    }
    const scoresOf = (m: number): FoldScore[] => foldScores.map((scores) => scores[m] as FoldScore);
    const measurement = measures.map((measure, m) => totalOf(measure, scoresOf(m)) as number);
    const terms = this.#factors.map((factor, m) => (factor === 0 ? 0 : factor * measurement[m]));
    const loss = terms.reduce((total, term) => total + term);
    const culprit = measures[terms.findIndex(Number.isNaN)] ?? 'The weighted sum of the measures';
    return { measurement, perFold, loss, error: Number.isNaN(loss) ? `${culprit} is NaN.` : null };
  }

  #scorersFor(model: Model): Scorer[] {
    const traits = traitsOf(model);
    const criteria = this.#criteria;
    const setting = { traits, y: criteria.y, context: this.#context };
    return cached(this.#scorers, `${traits.predictionType} ${ranksByScores(traits)}`, () =>
      criteria.measures.map(
        (measure) => new Scorer(measure, setting, { ...criteria, reportsNaN: true }),
      ),
    );
  }
}
