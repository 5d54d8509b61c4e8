import type { FitContext } from '../core/context.js';
import type { Model, Prediction } from '../core/model.js';
import { sameValue } from '../core/walk.js';
import { type Data, nRowsOf } from '../data/data.js';
import type { RowFacts } from '../data/rows/row-facts.js';
import { checkedRows, type Rows } from '../data/rows/rows.js';
import { areWeights, rowWeights } from '../data/rows/weights.js';
import { type TrainingData, viewData } from '../data/training-data.js';
import type { Fit, Training } from '../machines/fit.js';
import { predictWith } from '../machines/operations.js';
import { type TrainingJob, trainMany } from '../machines/train-many.js';
import { train, trainShared } from '../machines/train.js';
import { makeFolds } from '../resampling/folds.js';
import type { Resampling, TrainTestPair } from '../resampling/strategy.js';
import { MltsError } from '../support/errors.js';

/** Options of {@link WrapperContext.train}. */
export interface TrainOptions {
  /** What a refit finds this fit by, to restart it or keep it. By default the order of the calls. */
  readonly name?: string;
  /** @internal Whether it is one fit of many, whose progress the user is not shown. */
  readonly isNested?: boolean;
  /** @internal Whether the candidates of a search are likely to train the same. */
  readonly isShared?: boolean;
  /** @internal Whether changed options mean a cold fit, even if the model could restart. */
  readonly startsCold?: boolean;
}

/** One of the fits of {@link WrapperContext.trainAll}. Only one with a name is kept for a refit. */
export type InnerJob = Omit<TrainingJob, 'previous'> & { readonly name?: string };

/** What a wrapper keeps from one fit for the next. It is the cache of its training. */
export interface WrapperCache {
  readonly trainings: Map<string, Training>;
  readonly values: Map<string, { readonly inputs: readonly unknown[]; readonly value: unknown }>;
}

/** What a wrapper's `fit` can do. Going through it keeps weights, groups and warm restarts intact. */
export class WrapperContext {
  /** @internal The context of the call. */
  readonly run: FitContext;
  /** @internal The wrapper's options at its last fit, if this is a refit. */
  readonly lastOptions: object | undefined;
  /** @internal */
  readonly cache: WrapperCache = { trainings: new Map(), values: new Map() };
  readonly #owner: string;
  readonly #last: WrapperCache | undefined;
  readonly #trainings = new Map<Fit, Training>();
  #nCalls = 0;

  /** @internal */
  constructor(owner: string, run: FitContext, last?: { model: object; cache: WrapperCache }) {
    this.#owner = owner;
    this.run = run;
    this.lastOptions = last?.model;
    this.#last = last?.cache;
  }

  /** Logs a warning, once for the whole call. */
  warn(message: string): void {
    this.run.warn(message);
  }

  /** Await this in long loops of your own. It throws once the work is aborted. */
  pause(): Promise<void> | undefined {
    return this.run.pause();
  }

  /** Trains a model. A refit keeps the fit if the model and data are equal, and else restarts it. */
  async train(model: Model, given: TrainingData, options: TrainOptions = {}): Promise<Fit> {
    const {
      name = `#${this.#nCalls}`,
      isNested = this.#nCalls > 0,
      isShared,
      startsCold,
    } = options;
    this.#nCalls++;
    const data = this.checked(given);
    const last = this.#last?.trainings.get(name);
    const previous = startsCold && !sameValue(last?.fit.model, model) ? undefined : last;
    const context = isNested ? this.run.nested() : this.run;
    return this.adopt(await (isShared ? trainShared : train)(model, data, context, previous), name);
  }

  /** @internal Trains independent models in parallel. Progress counts them as `label`. */
  async trainAll(jobs: readonly InnerJob[], label: string, isNested = false): Promise<Fit[]> {
    const resumed = jobs.map((job) => ({
      ...job,
      previous: this.#last?.trainings.get(job.name ?? ''),
    }));
    const trainings = await trainMany(resumed, isNested ? this.run.nested() : this.run, label);
    return trainings.map((training, i) => this.adopt(training, jobs[i].name));
  }

  /** These rows of the data, each with its weight and group. */
  take<D extends TrainingData>(data: D, rows: Rows): Pick<D, 'X' | 'y'> & RowFacts {
    return viewData(data, checkedRows(rows, nRowsOf(data.X)));
  }

  /** The `[train, test]` rows that a resampling makes of the data. They respect its groups. */
  folds(resampling: Resampling, data: TrainingData): TrainTestPair<Int32Array>[] {
    return makeFolds(this.#owner, { resampling }, this.checked(data), this.run);
  }

  /** What a fit predicts for `X`. Its type depends on the inner model, so it is for you to state. */
  predict<P extends Prediction = Prediction>(fit: Fit, X: Data): P {
    return predictWith(fit, X, { passUnseen: true }) as P;
  }

  /** @internal Makes a training known as one of this fit, and with a `name` keeps it for the next. */
  adopt(training: Training, name?: string): Fit {
    this.#trainings.set(training.fit, training);
    if (name !== undefined) {
      this.cache.trainings.set(name, training);
    }
    return training.fit;
  }

  /** @internal The training of a fit that this context made or adopted. */
  trainingOf(fit: Fit): Training | undefined {
    return this.#trainings.get(fit);
  }

  /** @internal What the last fit kept under `name`, if it had equal `inputs`. */
  recall<T>(name: string, inputs: readonly unknown[] = []): T | undefined {
    const last = this.#last?.values.get(name);
    return last && sameValue(last.inputs, inputs) ? (last.value as T) : undefined;
  }

  /** @internal Keeps `value`, which follows from the data and `inputs`, for the next fit. */
  keep<T>(name: string, inputs: readonly unknown[], value: T): T {
    this.cache.values.set(name, { inputs, value });
    return value;
  }

  /** @internal `make()`, unless the last fit made it from equal `inputs`. */
  remember<T>(name: string, inputs: readonly unknown[], make: () => T): T {
    return this.keep(name, inputs, this.recall<T>(name, inputs) ?? make());
  }

  /** @internal The data that a wrapper made, held to what the data of a user is. */
  checked(data: TrainingData): TrainingData {
    const { X, weights, groups, origin } = data;
    const fix = 'Change a part as in { ...data, y }, and rows with context.take(data, rows).';
    if (!origin) {
      this.warn(`${this.#owner} passes on data that has lost its rows' weights and groups. ${fix}`);
    }
    if ([origin?.rows, groups].some((facts) => facts && facts.length !== nRowsOf(X))) {
      const message = `${this.#owner} changed the number of rows, but not their origin and groups. ${fix}`;
      throw new MltsError('INVALID_DECLARATION', message);
    }
    return !weights || areWeights(weights, nRowsOf(X))
      ? data
      : { ...data, weights: rowWeights(this.#owner, weights, nRowsOf(X)) };
  }
}
