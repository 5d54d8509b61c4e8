import type { FittedParamsOf, Model, Prediction, ReportOf } from '../core/model.js';
import { nameOf } from '../core/traits.js';
import { clone } from '../core/walk.js';
import type { TrainingData } from '../data/training-data.js';
import { formatScore, positionOfMeasure } from '../machines/choose-measures.js';
import type { Fit } from '../machines/fit.js';
import { fittedParamsOf } from '../machines/operations.js';
import { aggregate } from '../measures/definition/aggregate.js';
import type { Measure } from '../measures/definition/measure.js';
import { standardDeviation } from '../numerics/statistics/statistics.js';
import { portableClass } from '../support/codec.js';
import { formatGrid, formatList, formatNumber, plural, Printable } from '../support/format.js';
import type { Fold } from './folds.js';
import type { FoldScore, ScoredOperation } from './scorer.js';

/** One measure's results on all folds. */
export interface MeasureResult {
  readonly measure: Measure<unknown>;
  readonly operation: ScoredOperation;
  readonly scores: readonly FoldScore[];
}

/** The data of an evaluation, uncopied, and what each fold predicted for its test rows. */
export interface OutOfFold {
  readonly data: TrainingData;
  readonly predictions: readonly Prediction[];
}

/** All that an evaluation knows. */
export interface EvaluationState<M extends Model = Model> {
  readonly model: M;
  readonly folds: readonly Fold[];
  readonly results: readonly MeasureResult[];
  readonly fits: readonly Fit[];
  readonly perObservation: boolean;
  /** For reports. It is the user's data, so it is never packed or saved. */
  readonly outOfFold?: OutOfFold;
}

/** The value of a measure over all folds. */
export function totalOf(measure: Measure<unknown>, scores: readonly FoldScore[]): unknown {
  const values = scores.map(({ value }) => value);
  const weights = scores.map(({ weight }) => weight);
  return aggregate(measure, values, weights);
}

/** 1.96 standard errors. Folds share training rows, so the root is of K − 1 rather than K. */
export function uncertaintyOf(perFold: readonly unknown[]): number {
  if (!perFold.every((value) => typeof value === 'number')) {
    return NaN;
  }
  const k = perFold.length;
  return k === 1 ? Infinity : (1.96 * standardDeviation(perFold)) / Math.sqrt(k - 1);
}

/** What {@link evaluate} found. Lists by measure follow the order of `measures`. */
export class Evaluation<M extends Model = Model, Value = number> extends Printable {
  /** A copy of the model as it was evaluated. */
  readonly model: M;
  readonly measures: readonly Measure<Value>[];
  /** How each measure got its predictions. */
  readonly operations: readonly ScoredOperation[];
  /** Each measure over all folds, each fold weighted by its rows. */
  readonly measurement: readonly Value[];
  /** 1.96 standard errors of each measurement; infinite for one fold. */
  readonly uncertainty: readonly number[];
  /** By measure, then by fold. */
  readonly perFold: readonly (readonly Value[])[];
  readonly #state: EvaluationState<M>;

  /** @internal */
  constructor(state: EvaluationState<M>) {
    super();
    const { model, results } = state;
    this.#state = state;
    this.model = clone(model);
    this.measures = results.map(({ measure }) => measure as Measure<Value>);
    this.operations = results.map(({ operation }) => operation);
    this.measurement = results.map(({ measure, scores }) => totalOf(measure, scores) as Value);
    this.perFold = results.map(({ scores }) => scores.map(({ value }) => value as Value));
    this.uncertainty = this.perFold.map(uncertaintyOf);
  }

  /** @internal */
  get state(): EvaluationState<M> {
    return this.#state;
  }

  /** The `[train, test]` rows of each fold. */
  get trainTestRows(): [train: number[], test: number[]][] {
    return this.#state.folds.map(([train, test]) => [Array.from(train), Array.from(test)]);
  }

  /**
   * Unweighted values by measure, fold and test row. A measure that has none of its own repeats its
   * fold's value. Empty if `perObservation` was off.
   */
  get perObservation(): Value[][][] {
    const { results, folds, perObservation } = this.#state;
    const ofRows = (score: FoldScore, k: number): Value[] =>
      Array.from(folds[k][1], (_, i) => (score.perObservation?.[i] ?? score.value) as Value);
    return perObservation ? results.map(({ scores }) => scores.map(ofRows)) : [];
  }

  /** What the model learned in each fold. */
  get fittedParamsPerFold(): FittedParamsOf<M>[] {
    return this.#state.fits.map(fittedParamsOf);
  }

  /** The model's report in each fold. */
  get reportPerFold(): ReportOf<M>[] {
    return this.#state.fits.map(({ report }) => report);
  }

  /** The measurement of one of the measures. */
  get<V>(measure: Measure<V>): V {
    return this.measurement[
      positionOfMeasure('This evaluation', this.measures, measure)
    ] as unknown as V;
  }

  /** The results by measure, for `JSON.stringify`. */
  toJSON(): object[] {
    return this.measures.map((measure, i) => ({
      measure: String(measure),
      operation: this.operations[i],
      measurement: this.measurement[i],
      uncertainty: this.uncertainty[i],
      perFold: this.perFold[i],
    }));
  }

  override toString(): string {
    const nFolds = this.#state.folds.length;
    const width = nFolds > 1 ? 5 : 3;
    const header = ['measure', 'operation', 'value', '1.96·SE', 'folds'].slice(0, width);
    const rows = this.measures.map((measure, i) => {
      const cells = [String(measure), this.operations[i], formatScore(this.measurement[i])];
      const isNumeric = typeof this.measurement[i] === 'number';
      const radius = formatNumber(this.uncertainty[i], 2);
      return isNumeric
        ? [...cells, radius, formatList(this.perFold[i], formatScore, 6)]
        : [...cells.slice(0, 2), 'below'];
    });
    const title = `Evaluation of ${nameOf(this.model)} on ${plural(nFolds, 'fold')}`;
    const tables = this.measures.flatMap((measure, i) =>
      typeof this.measurement[i] === 'number' ? [] : `\n${measure}: ${String(this.measurement[i])}`,
    );
    return [title, formatGrid(header, rows), ...tables].join('\n');
  }

  static {
    portableClass(this, 'Evaluation', {
      pack(evaluation: Evaluation): EvaluationState {
        const { model, folds, results, fits, perObservation } = evaluation.#state;
        return { model, folds, results, fits, perObservation };
      },
      unpack: (state) => new Evaluation(state),
    });
  }
}
