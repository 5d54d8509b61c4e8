import type { FitContext } from '../core/context.js';
import type { Traits } from '../core/declaration.js';
import type { Prediction } from '../core/model.js';
import { isColumn } from '../data/columns/column.js';
import { type Data, nRowsOf } from '../data/data.js';
import { profileColumn } from '../data/columns/profile.js';
import type { Measure } from '../measures/definition/measure.js';
import { type Reading, RunningMeasure } from '../measures/running.js';
import { formatGrid, formatNumber, plural, Printable } from '../support/format.js';
import { divertWarnings } from '../support/logger.js';
import {
  chooseMeasures,
  formatScore,
  type MeasureOptions,
  MISSING_PREDICTIONS,
  operationFor,
  positionOfMeasure,
} from './choose-measures.js';
import { applyOperation } from './point-predictions.js';

interface Counts {
  readonly nBatches: number;
  readonly nRows: number;
}

/** Measures over all rows of some batches or chunks. Lists follow the order of `measures`. */
export class RunningScores<Value = number> extends Printable {
  /** The batches that had rows, and their rows. */
  readonly nBatches: number;
  readonly nRows: number;
  readonly measures: readonly Measure<Value>[];
  /** Each measure over all rows that were predicted; NaN while there are none. */
  readonly measurement: readonly Value[];
  /** The most by which each can differ from its value in memory. It is 0 but for ranking measures. */
  readonly errorBound: readonly number[];

  /** @internal */
  constructor(counts: Counts, measures: readonly Measure<unknown>[], readings: readonly Reading[]) {
    super();
    this.nBatches = counts.nBatches;
    this.nRows = counts.nRows;
    this.measures = measures as Measure<Value>[];
    this.measurement = readings.map(({ value }) => value as Value);
    this.errorBound = readings.map(({ errorBound }) => errorBound);
  }

  /** The measurement of one of the measures. */
  get<V>(measure: Measure<V>): V {
    return this.measurement[
      positionOfMeasure('This result', this.measures, measure)
    ] as unknown as V;
  }

  override toString(): string {
    const title = `RunningScores of ${plural(this.nRows, 'row')} in ${plural(this.nBatches, 'batch', 'batches')}`;
    const rows = this.measures.map((measure, m) => [
      String(measure),
      formatScore(this.measurement[m]),
      formatNumber(this.errorBound[m]),
    ]);
    const grid = formatGrid(['measure', 'measurement', 'error bound'], rows);
    return rows.length > 0 ? `${title}\n${grid}` : title;
  }
}

/** Keeps the scores of one model's predictions, batch after batch. */
export class Scoreboard {
  readonly #context: FitContext;
  readonly #counts = { nBatches: 0, nRows: 0 };
  #traits: Traits | undefined;
  #running: readonly RunningMeasure[] = [];

  constructor(context: FitContext) {
    this.#context = context;
  }

  /** Chooses the measures by the first target, and throws if one cannot serve. Later calls do nothing. */
  choose(owner: string, options: MeasureOptions, traits: Traits, y: Data): void {
    if (!this.#traits) {
      const measures = chooseMeasures(owner, options, traits, y);
      measures.forEach((measure) => operationFor(measure, traits, y));
      this.#running = measures.map((measure) => new RunningMeasure(measure));
      this.#traits = traits;
    }
  }

  /** Counts a batch, scored or not. */
  count(data: Data): void {
    this.#counts.nBatches++;
    this.#counts.nRows += nRowsOf(data);
  }

  /** Scores what `predict` gave for a batch. */
  score(predicted: Prediction, y: Data): void {
    for (const running of this.#running) {
      const yhat = applyOperation(operationFor(running.measure, this.#traits!, y), predicted);
      if (isColumn(yhat) && profileColumn(yhat).missingRow >= 0) {
        this.#context.warn(MISSING_PREDICTIONS);
      }
      this.#warningOnce(() => running.add(yhat, y));
    }
  }

  /** The scores so far. */
  read<Value>(): RunningScores<Value> {
    const readings = this.#warningOnce(() => this.#running.map((running) => running.read()));
    const measures = this.#running.map(({ measure }) => measure);
    return new RunningScores(this.#counts, measures, readings);
  }

  #warningOnce<T>(work: () => T): T {
    return divertWarnings((message) => this.#context.warn(message), work);
  }
}
