import type { FitContext } from '../core/context.js';
import type { Memo } from '../core/declaration.js';
import { learningRateOption } from '../core/implied-traits.js';
import type { Model } from '../core/model.js';
import { settledWith, valueAtPath, withPaths } from '../core/paths.js';
import { isSettled } from '../core/settled.js';
import { isModel, nameOf, traitsOf } from '../core/traits.js';
import { children, clone } from '../core/walk.js';
import { type Data, viewRows } from '../data/data.js';
import type { TrainingData } from '../data/training-data.js';
import type { Fit, Training } from '../machines/fit.js';
import { Machine } from '../machines/machine.js';
import { lossesOf, predictWith } from '../machines/operations.js';
import { train } from '../machines/train.js';
import { Evaluation, totalOf } from '../resampling/evaluation.js';
import { foldData } from '../resampling/fit-folds.js';
import type { Fold } from '../resampling/folds.js';
import type { FoldScore, Scorer } from '../resampling/scorer.js';
import { codecOf } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import type { Trainable } from './control.js';

/** Where losses come from: the test rows of folds, or with none the model's own training losses. */
export interface Validation {
  readonly folds: readonly Fold[];
  readonly scorer: Scorer;
}

/** The model after one step. */
export interface Checkpoint {
  readonly iterations: number;
  readonly loss: number;
  /** The hyperparameters that the step trained with, apart from the count. Steps may share them. */
  readonly model: Model;
}

/** One fold, or all the data, with the model as far as it has been trained on it. */
interface FoldState {
  readonly data: TrainingData;
  readonly test?: { readonly X: Data; readonly rows: Int32Array; readonly memo: Memo };
  training?: Training;
}

/** A user's own measure might keep the predictions that it is shown. */
function memoFor({ measure }: Scorer): Memo {
  return codecOf(measure)?.bundled ? { recycled: {} } : {};
}

function foldStates(
  data: TrainingData,
  validation: Validation | undefined,
  context: FitContext,
): FoldState[] {
  const stateOf = (fold: Fold, index: number): FoldState => ({
    data: foldData(data, fold, index, context),
    test: { X: viewRows(data.X, fold[1]), rows: fold[1], memo: memoFor(validation!.scorer) },
  });
  return validation ? validation.folds.map(stateOf) : [{ data }];
}

/** The path of the learning rate beside the iteration parameter at `path`, or in an optimiser there. */
function learningRatePath(model: Model, path: string): string | undefined {
  const prefix = path.slice(0, path.lastIndexOf('.') + 1);
  const holder = prefix === '' ? model : valueAtPath(model, prefix.slice(0, -1));
  const inside = children(holder).filter(([, part]) => !isModel(part));
  const places = [[prefix, holder], ...inside.map(([name, part]) => [`${prefix}${name}.`, part])];
  return places.flatMap(([start, part]) => {
    const option = learningRateOption(part);
    return option === undefined ? [] : `${start as string}${option}`;
  })[0];
}

/** A model that is trained step by step with warm restarts, on data that is split once. */
export class HoldoutTraining implements Trainable {
  iterations = 0;
  readonly history: Checkpoint[] = [];
  /** The step of the lowest loss, and its training on the first fold. */
  best: { readonly step: number; readonly training: Training } | undefined;
  trainingLosses?: () => ArrayLike<number>;
  setLearningRate?: (rate: number) => void;
  readonly #path: string;
  readonly #validation: Validation | undefined;
  readonly #folds: readonly FoldState[];
  /** The options of the next step. It is the last fit's own copy until a control may change it. */
  #model: Model;
  #context: FitContext;
  #scores: FoldScore[] = [];
  #stepStart = 0;

  constructor(
    model: Model,
    path: string,
    { data, validation }: { data: TrainingData; validation: Validation | undefined },
    context: FitContext,
  ) {
    this.#model = clone(model);
    this.#path = path;
    this.#validation = validation;
    this.#folds = foldStates(data, validation, context);
    this.#context = context;
    if (traitsOf(model).operations.includes('trainingLosses')) {
      this.trainingLosses = () => this.#latestTrainingLosses();
    }
    const ratePath = learningRatePath(model, path);
    if (ratePath) {
      this.setLearningRate = (rate) => {
        this.#model = withPaths(this.#model, { [ratePath]: rate });
      };
    }
  }

  /** The working copy. A control may change its options, which then apply to the next step. */
  get model(): Model {
    if (isSettled(this.#model)) {
      this.#model = clone(this.#model);
    }
    return this.#model;
  }

  set model(model: Model) {
    this.#model = model;
  }

  /** Goes on in another call. With a changed model, the losses so far no longer count. */
  resume(context: FitContext, changed?: Model): void {
    this.#context = context;
    if (changed) {
      this.#model = clone(changed);
      this.history.length = 0;
      this.best = undefined;
    }
  }

  async train(n: number): Promise<void> {
    this.#stepStart = this.iterations;
    this.iterations += n;
    const mayDiffer = !isSettled(this.#model);
    const model = mayDiffer
      ? withPaths(this.#model, { [this.#path]: this.iterations })
      : settledWith(this.#model, this.#path, this.iterations);
    for (const fold of this.#folds) {
      fold.training = await train(model, fold.data, this.#context, fold.training);
    }
    const fit = this.fit();
    this.#model = fit.model;
    const loss = this.#measure();
    if (loss < (this.best ? this.history[this.best.step].loss : Infinity)) {
      this.best = { step: this.history.length, training: this.#folds[0].training! };
    }
    const shared = mayDiffer ? undefined : this.history.at(-1)?.model;
    this.history.push({ iterations: this.iterations, loss, model: shared ?? fit.model });
  }

  loss(): number {
    return (this.history.at(-1) ?? this.#tooEarly()).loss;
  }

  /** The latest fit, on the first fold. */
  fit(): Fit {
    return this.#folds[0].training?.fit ?? this.#tooEarly();
  }

  /** A machine with the latest fit. */
  expose(): Machine {
    return new Machine(this.model, this.#folds[0].data, this.fit());
  }

  /** The latest step's result on the held-out rows. */
  evaluation(): Evaluation {
    if (!this.#validation) {
      const message = 'WithEvaluationDo needs held-out rows. Give the IteratedModel a resampling.';
      throw new MltsError('UNSUPPORTED_OPERATION', message);
    }
    const { folds, scorer } = this.#validation;
    const results = [
      { measure: scorer.measure, operation: scorer.operation, scores: this.#scores },
    ];
    const fits = this.#folds.flatMap(({ training }) => training?.fit ?? []);
    return new Evaluation({
      model: clone(this.fit().model),
      folds,
      results,
      fits,
      perObservation: false,
    });
  }

  #tooEarly(): never {
    const message =
      `A control looked at ${nameOf(this.model)} before it was trained. ` +
      `Put Step before it in the list of controls.`;
    throw new MltsError('NOT_FITTED', message);
  }

  #latestTrainingLosses(): number[] {
    const all = lossesOf(this.fit());
    const count = Math.min(all.length, this.iterations - this.#stepStart);
    return Array.from({ length: count }, (_, i) => all[all.length - count + i]);
  }

  #measure(): number {
    if (!this.#validation) {
      return this.#latestTrainingLosses().at(-1) ?? NaN;
    }
    const { scorer } = this.#validation;
    this.#scores = this.#folds.map(({ training, test }) => {
      const { X, rows, memo } = test!;
      return scorer.score(
        predictWith(training!.fit, X, { memo, withScores: scorer.needsScores }),
        rows,
      );
    });
    const value = totalOf(scorer.measure, this.#scores);
    if (typeof value !== 'number' || scorer.measure.orientation === 'unoriented') {
      const message = `IteratedModel needs a loss or a score to watch; ${scorer.measure} is neither.`;
      throw new MltsError('INVALID_OPTION', message);
    }
    return scorer.measure.orientation === 'score' ? -value : value;
  }
}
