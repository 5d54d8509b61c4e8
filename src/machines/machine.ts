import type { RunOptions } from '../core/context.js';
import type {
  FeatureImportance,
  FittedParamsOf,
  Model,
  OutputOf,
  PredictionOf,
  ReportOf,
} from '../core/model.js';
import { declarationOf, nameOf } from '../core/traits.js';
import type { Column, VectorSource } from '../data/columns/column.js';
import { type Data, type DataSource, nRowsOf, viewRows } from '../data/data.js';
import { checkedRows, type Rows } from '../data/rows/rows.js';
import type { WeightOptions } from '../data/rows/weights.js';
import type { TableSource } from '../data/sources/sources.js';
import type { Table } from '../data/tables/table.js';
import type { TrainingData } from '../data/training-data.js';
import type { DecisionScores } from '../distributions/decision-scores.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { MltsError } from '../support/errors.js';
import { formatGrid, formatNumber, hang, plural, Printable, printAs } from '../support/format.js';
import { checkOptionNames } from '../support/options.js';
import { type Fit, staticFit } from './fit.js';
import { type Batch, ingestBatch, type IngestOptions, ingestStream } from './ingest.js';
import { asNode, isNode, type NetworkNode, OperationNode } from './network/node.js';
import { boundData, fitGraph, type FitOptions } from './network/scheduler.js';
import { type Binding, MachineState } from './network/vertices.js';
import {
  decisionScoresWith,
  fittedParamsOf,
  importancesOf,
  inverseTransformWith,
  lossesOf,
  predictWith,
  transformStatic,
  transformWith,
} from './operations.js';
import {
  applyOperation,
  type CentreOf,
  type ModeOf,
  type PredictOperation,
} from './point-predictions.js';
import { ownedData, readTrainingData } from './read-data.js';
import type { RunningScores } from './running-scores.js';
import { snapshot } from './train.js';

/** A transformer of both tables and vectors gives back the one that it was given. */
export type Transformed<Output, Source> = [Table, Float64Array] extends [Output, Output]
  ? unknown extends Output
    ? Output
    : Source extends TableSource
      ? Table
      : Exclude<Output, Table>
  : Output;

type MoreInputs<M extends Model> = 'static' extends M['~types']['kind'] ? unknown[] : [];

/**
 * A model bound to data, and what it has learned. Make one with `machine`. Given a node instead of
 * data, an operation returns a node.
 */
export class Machine<M extends Model = Model> extends Printable {
  /** The model itself, not a copy. Change its options and fit again to retrain. */
  model: M;
  readonly #state: MachineState;

  /** @internal A machine with a fit and no data can predict, but not train. */
  constructor(model: M, data?: TrainingData | Binding, fit?: Fit) {
    super();
    this.model = model;
    this.#state = new MachineState(this, data && 'X' in data ? { data } : (data ?? {}));
    if (fit) {
      this.#state.adopt(fit);
    }
  }

  /** How many times it has been trained, cold or warm. */
  get state(): number {
    return this.#state.fitCount;
  }

  /** Whether `fit` is switched off. */
  get frozen(): boolean {
    return this.#state.frozen;
  }

  /** The nodes that it trains on, if it is bound to nodes. */
  get inputs(): readonly NetworkNode[] {
    return this.#state.needs as readonly NetworkNode[];
  }

  /** Keeps it from being trained until `thaw`. */
  freeze(): this {
    this.#state.frozen = true;
    return this;
  }

  /** Undoes `freeze`. */
  thaw(): this {
    this.#state.frozen = false;
    return this;
  }

  /**
   * Trains from scratch if the rows are new, warm if only hyperparameters changed, and not at all if
   * nothing did. If it fails or is aborted, the machine keeps its last fit.
   */
  async fit(options: FitOptions = {}): Promise<this> {
    await fitGraph(this.#state, options);
    return this;
  }

  /**
   * Learns from a stream, batch by batch, and scores each batch before it learns from it. If it fails
   * or is aborted, the machine keeps what it learned from the batches before.
   */
  ingest<Value = number>(
    batches: AsyncIterable<Batch>,
    options?: IngestOptions<Value>,
  ): Promise<RunningScores<Value>>;
  /** Learns from further rows, for a model that learns incrementally. */
  ingest(X: DataSource, y?: DataSource, options?: WeightOptions & RunOptions): Promise<this>;
  async ingest(source: unknown, second?: unknown, third?: object): Promise<unknown> {
    if (Symbol.asyncIterator in Object(source)) {
      return ingestStream(this.#state, source as AsyncIterable<Batch>, second ?? third ?? {});
    }
    const options = third ?? {};
    checkOptionNames('ingest', options, ['weights', 'classWeights', ...RUN_OPTIONS]);
    const data = readTrainingData('ingest', source, second, options);
    await run('ingest', options, (context) => ingestBatch(this.#state, data, context));
    return this;
  }

  /** Predictions for new data, whose columns are matched by name. */
  predict(X: NetworkNode): NetworkNode<PredictionOf<M>>;
  predict(X: DataSource): PredictionOf<M>;
  predict(X: unknown): unknown {
    return this.#predict('predict', X);
  }

  /** Predictions for these rows of the machine's own data. */
  predictRows(rows: Rows): PredictionOf<M> {
    const fit = this.requireFit('predictRows');
    const { X } = ownedData(this.boundData());
    return predictWith(fit, viewRows(X, checkedRows(rows, nRowsOf(X))));
  }

  /** Each row's most likely value. */
  predictMode(X: NetworkNode): NetworkNode<ModeOf<PredictionOf<M>>>;
  predictMode(X: DataSource): ModeOf<PredictionOf<M>>;
  predictMode(X: unknown): unknown {
    return this.#predict('predictMode', X);
  }

  /** The margins of a classifier that has them, such as a support vector machine. */
  decisionScores(X: NetworkNode): NetworkNode<DecisionScores>;
  decisionScores(X: DataSource): DecisionScores;
  decisionScores(X: unknown): unknown {
    return this.#operate('decisionScores', [X], (fit, [value]) => decisionScoresWith(fit, value));
  }

  /** The mean of each row's predicted distribution. */
  predictMean(X: NetworkNode): NetworkNode<CentreOf<PredictionOf<M>>>;
  predictMean(X: DataSource): CentreOf<PredictionOf<M>>;
  predictMean(X: unknown): unknown {
    return this.#predict('predictMean', X);
  }

  /** The median of each row's predicted distribution. */
  predictMedian(X: NetworkNode): NetworkNode<CentreOf<PredictionOf<M>>>;
  predictMedian(X: DataSource): CentreOf<PredictionOf<M>>;
  predictMedian(X: unknown): unknown {
    return this.#predict('predictMedian', X);
  }

  /** Transforms new data. Only a static model takes more than one argument, and needs no fit. */
  transform<Source>(
    X: NetworkNode<Source>,
    ...more: MoreInputs<M>
  ): NetworkNode<Transformed<OutputOf<M>, Source>>;
  transform<Source extends DataSource>(
    X: Source,
    ...more: MoreInputs<M>
  ): Transformed<OutputOf<M>, Source>;
  transform(...inputs: unknown[]): unknown {
    return this.#operate('transform', inputs, (fit, values) =>
      declarationOf(fit.model).kind === 'static'
        ? transformStatic(fit.model, values)
        : transformWith(fit, values[0]),
    );
  }

  /** Undoes `transform`. */
  inverseTransform<Source>(output: NetworkNode<Source>): NetworkNode<Transformed<Data, Source>>;
  inverseTransform(output: TableSource): Table;
  inverseTransform(output: VectorSource): Column;
  inverseTransform(output: DataSource): Data;
  inverseTransform(output: unknown): unknown {
    return this.#operate('inverseTransform', [output], (fit, [value]) =>
      inverseTransformWith(fit, value),
    );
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
    const { fit, binding } = this.#state;
    const status = fit ? `trained ${plural(this.state, 'time')}` : 'not trained';
    const rows = binding.data ? `, bound to ${plural(nRowsOf(binding.data.X), 'row')}` : '';
    return `Machine (${status}${this.frozen ? ', frozen' : ''}${rows})${hang(`\n${this.model}`)}`;
  }

  /** @internal The last fit, for the call `action`. */
  requireFit(action: string): Fit {
    if (this.#state.fit) {
      return this.#state.fit;
    }
    if (declarationOf(this.model).kind === 'static') {
      return staticFit(snapshot(this.model));
    }
    const message =
      `${action} needs a trained machine, but this ${nameOf(this.model)} machine is not trained. ` +
      `Call await mach.fit() first; without await, training has not finished yet.`;
    throw new MltsError('NOT_FITTED', message);
  }

  /** @internal Its data, unless it was loaded or is bound to nodes. */
  get heldData(): TrainingData | undefined {
    return this.#state.binding.data && ownedData(this.boundData());
  }

  /** @internal The data that the machine is bound to. It may be borrowed: see `whileUnchanged`. */
  boundData(): TrainingData {
    return boundData(this.#state);
  }

  #predict(operation: PredictOperation, X: unknown): unknown {
    return this.#operate(operation, [X], (fit, [value]) =>
      applyOperation(operation, predictWith(fit, value)),
    );
  }

  /** Applies an operation now, or makes the node that will. */
  #operate(
    name: string,
    inputs: readonly unknown[],
    operation: (fit: Fit, values: readonly unknown[]) => unknown,
  ): unknown {
    const apply = (...values: unknown[]): unknown => operation(this.requireFit(name), values);
    return inputs.some(isNode)
      ? new OperationNode(this.#state, name, apply, inputs.map(asNode))
      : apply(...inputs);
  }
}
