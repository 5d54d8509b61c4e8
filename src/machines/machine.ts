import type { FitContext, RunOptions } from '../core/context.js';
import type {
  FeatureImportance,
  FittedParamsOf,
  Model,
  OutputOf,
  PredictionOf,
  ReportOf,
} from '../core/model.js';
import { declarationOf, nameOf, traitsOf } from '../core/traits.js';
import { sameValue } from '../core/walk.js';
import type { Column, VectorSource } from '../data/column.js';
import { type Data, type DataSource, nRowsOf, viewRows } from '../data/data.js';
import { checkedRows, type Rows } from '../data/rows.js';
import type { TableSource } from '../data/sources.js';
import type { Table } from '../data/table.js';
import type { WeightOptions } from '../data/weights.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { MltsError } from '../support/errors.js';
import { formatGrid, formatNumber, hang, plural, Printable, printAs } from '../support/format.js';
import { checkOptionNames } from '../support/options.js';
import type { Fit, Training } from './fit.js';
import {
  fittedParamsOf,
  importancesOf,
  inverseTransformWith,
  lossesOf,
  predictWith,
  transformStatic,
  transformWith,
} from './operations.js';
import { applyOperation, type CentreOf, type ModeOf } from './point-predictions.js';
import { ingestInto, snapshot, staticFit, train } from './train.js';
import {
  checkTrainingData,
  readTrainingData,
  type RowsOfData,
  type TrainingData,
  viewOfRows,
} from './training-data.js';

/** Options of {@link Machine.fit}. */
export interface FitOptions extends RunOptions {
  /** The rows to train on, in this order. By default all. */
  readonly rows?: Rows;
  /** Trains from scratch even if nothing has changed. */
  readonly force?: boolean;
}

/** A transformer of both tables and vectors gives back the one that it was given. */
export type Transformed<Output, Source> = [Table, Float64Array] extends [Output, Output]
  ? unknown extends Output
    ? Output
    : Source extends TableSource
      ? Table
      : Exclude<Output, Table>
  : Output;

/** A model bound to data, and what it has learned. Make one with {@link machine}. */
export class Machine<M extends Model = Model> extends Printable {
  /** The model itself, not a copy. Change its options and fit again to retrain. */
  model: M;
  /** @internal */
  readonly data: TrainingData | undefined;
  #fit: Fit | undefined;
  #training: Training | undefined;
  #view: RowsOfData | undefined;
  readonly #unfinished = new Set<object>();
  #state = 0;
  #frozen = false;
  #lastTurn: Promise<unknown> = Promise.resolve();

  /** @internal A machine with a fit and no data can predict, but not train. */
  constructor(model: M, data?: TrainingData, fit?: Fit) {
    super();
    this.model = model;
    this.data = data;
    this.#adopt(fit);
  }

  /** How many times it has been trained, cold or warm. */
  get state(): number {
    return this.#state;
  }

  /** Whether `fit` is switched off. */
  get frozen(): boolean {
    return this.#frozen;
  }

  /** Makes `fit` do nothing until `thaw`. */
  freeze(): this {
    this.#frozen = true;
    return this;
  }

  /** Undoes `freeze`. */
  thaw(): this {
    this.#frozen = false;
    return this;
  }

  /**
   * Trains from scratch if the rows are new, warm if only hyperparameters changed, and not at all if
   * nothing did. If it fails or is aborted, the machine keeps its last fit.
   */
  async fit(options: FitOptions = {}): Promise<this> {
    checkOptionNames('fit', options, ['rows', 'force', ...RUN_OPTIONS]);
    if (this.#frozen) {
      return this;
    }
    const model = snapshot(this.model);
    if (declarationOf(model).kind === 'static') {
      const isCurrent = !options.force && sameValue(this.#fit?.model, model);
      this.#adopt(isCurrent ? undefined : staticFit(model));
      return this;
    }
    const rows = options.rows === undefined ? undefined : this.#checkedRows(options.rows);
    const force = options.force ?? false;
    return this.#inTurn('fit', options, (context) => this.#train(model, rows, force, context));
  }

  /** Learns from further rows, for a model that learns incrementally. It must be fitted first. */
  async ingest(
    X: DataSource,
    y?: DataSource,
    options: WeightOptions & RunOptions = {},
  ): Promise<this> {
    checkOptionNames('ingest', options, ['weights', 'classWeights', ...RUN_OPTIONS]);
    const data = readTrainingData('ingest', X, y, options);
    return this.#inTurn('ingest', options, async (context) => {
      this.#adopt(await ingestInto(this.requireFit('ingest'), data, context));
      if (this.#training) {
        this.#training.canUpdate = false;
      }
    });
  }

  /** Predictions for new data, whose columns are matched by name. */
  predict(X: DataSource): PredictionOf<M> {
    return predictWith(this.requireFit('predict'), X);
  }

  /** Predictions for these rows of the machine's own data. */
  predictRows(rows: Rows): PredictionOf<M> {
    const fit = this.requireFit('predictRows');
    return predictWith(fit, viewRows(this.requireData().X, this.#checkedRows(rows)));
  }

  /** Each row's most likely value. */
  predictMode(X: DataSource): ModeOf<PredictionOf<M>> {
    return applyOperation('predictMode', this.predict(X)) as ModeOf<PredictionOf<M>>;
  }

  /** The mean of each row's predicted distribution. */
  predictMean(X: DataSource): CentreOf<PredictionOf<M>> {
    return applyOperation('predictMean', this.predict(X)) as CentreOf<PredictionOf<M>>;
  }

  /** The median of each row's predicted distribution. */
  predictMedian(X: DataSource): CentreOf<PredictionOf<M>> {
    return applyOperation('predictMedian', this.predict(X)) as CentreOf<PredictionOf<M>>;
  }

  /** Transforms new data. Only a static model takes more than one argument, and needs no fit. */
  transform<Source extends DataSource>(
    X: Source,
    ...more: 'static' extends M['~types']['kind'] ? unknown[] : []
  ): Transformed<OutputOf<M>, Source> {
    const fit = this.requireFit('transform');
    const isStatic = declarationOf(fit.model).kind === 'static';
    const output = isStatic ? transformStatic(fit.model, [X, ...more]) : transformWith(fit, X);
    return output as Transformed<OutputOf<M>, Source>;
  }

  /** Undoes `transform`. */
  inverseTransform(output: TableSource): Table;
  inverseTransform(output: VectorSource): Column;
  inverseTransform(output: DataSource): Data;
  inverseTransform(output: DataSource): Data {
    return inverseTransformWith(this.requireFit('inverseTransform'), output);
  }

  /** What the model learned. It is the machine's own state: do not change it. */
  fittedParams(): FittedParamsOf<M> {
    return fittedParamsOf(this.requireFit('fittedParams'));
  }

  /** The by-products of training. */
  report(): ReportOf<M> {
    return this.requireFit('report').report;
  }

  /** The importance of each feature, largest first. */
  featureImportances(): FeatureImportance[] {
    const entries = importancesOf(this.requireFit('featureImportances'));
    const cells = (): string[][] => entries.map((e) => [e.feature, formatNumber(e.importance)]);
    return printAs(entries, () => formatGrid(['feature', 'importance'], cells()));
  }

  /** One loss an iteration, oldest first. */
  trainingLosses(): number[] {
    return Array.from(lossesOf(this.requireFit('trainingLosses')));
  }

  override toString(): string {
    const status = this.#fit ? `trained ${plural(this.#state, 'time')}` : 'not trained';
    const rows = this.data ? `, bound to ${plural(nRowsOf(this.data.X), 'row')}` : '';
    return `Machine (${status}${this.#frozen ? ', frozen' : ''}${rows})${hang(`\n${this.model}`)}`;
  }

  /** @internal The last fit, for the call `action`. */
  requireFit(action: string): Fit {
    if (this.#fit) {
      return this.#fit;
    }
    if (declarationOf(this.model).kind === 'static') {
      return staticFit(snapshot(this.model));
    }
    const message =
      `${action} needs a trained machine, but this ${nameOf(this.model)} machine is not trained. ` +
      `Call await mach.fit() first; without await, training has not finished yet.`;
    throw new MltsError('NOT_FITTED', message);
  }

  /** @internal The data that the machine is bound to. */
  requireData(): TrainingData {
    if (!this.data) {
      const message = 'This machine holds no data. Bind its model anew: machine(mach.model, X, y).';
      throw new MltsError('UNSUPPORTED_OPERATION', message);
    }
    return this.data;
  }

  #checkedRows(rows: Rows): Int32Array {
    return checkedRows(rows, nRowsOf(this.requireData().X));
  }

  #adopt(fit: Fit | undefined): void {
    if (fit) {
      this.#fit = fit;
      this.#state++;
    }
  }

  /** Overlapping calls take turns, as each starts from the result of the last. */
  async #inTurn(
    owner: string,
    options: RunOptions,
    work: (context: FitContext) => Promise<void>,
  ): Promise<this> {
    const turn = this.#lastTurn.then(() => run(owner, options, work));
    this.#lastTurn = turn.catch(() => undefined);
    await turn;
    return this;
  }

  async #train(
    model: M,
    rows: Int32Array | undefined,
    force: boolean,
    context: FitContext,
  ): Promise<void> {
    const view = viewOfRows(this.requireData(), rows, this.#view);
    const previous = force ? undefined : this.#training;
    const unfinished = this.#unfinished;
    if (force) {
      unfinished.clear();
    }
    const training = await train(model, view.data, context.with({ unfinished }), previous);
    unfinished.clear();
    this.#adopt(training === previous ? undefined : training.fit);
    this.#training = training;
    this.#view = view;
  }
}

function checkUnbound(name: string, X: unknown): void {
  if (X !== undefined) {
    const message = `${name} is static, so it takes no data here. Use machine(model).transform(X).`;
    throw new MltsError('INVALID_OPTION', message);
  }
}

/** Binds a model to data, and throws if the model cannot take it. A static model takes no data. */
export function machine<M extends Model>(
  model: M,
  X?: DataSource,
  y?: DataSource,
  options: WeightOptions = {},
): Machine<M> {
  checkOptionNames('machine', options, ['weights', 'classWeights']);
  const traits = traitsOf(snapshot(model));
  const name = nameOf(model);
  if (declarationOf(model).kind === 'static') {
    checkUnbound(name, X);
    return new Machine(model);
  }
  const data = readTrainingData('machine', X, y, options);
  if (data.y && !traits.targetInFit) {
    const message =
      `${name} takes no target. Use machine(model, X), ` +
      `or with options machine(model, X, undefined, { weights }).`;
    throw new MltsError('INVALID_OPTION', message);
  }
  checkTrainingData(name, traits, data);
  return new Machine(model, data);
}
