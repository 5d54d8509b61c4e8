import type { FitContext } from '../core/context.js';
import type { Operation, Traits } from '../core/declaration.js';
import type { Model } from '../core/model.js';
import { declarationOf, traitsOf } from '../core/traits.js';
import { type Data, nRowsOf } from '../data/data.js';
import { allRows } from '../data/rows/rows.js';
import type { TrainingData } from '../data/training-data.js';
import type { Fit, Training } from '../machines/fit.js';
import {
  importancesOf,
  lossesOf,
  type OperationOptions,
  predictWith,
  transformStatic,
  transformWith,
} from '../machines/operations.js';
import { train } from '../machines/train.js';
import { setLogger } from '../support/logger.js';
import { record } from './compare.js';
import { copyRows, type Sample, type Samples } from './samples.js';

/** What a fit makes of some rows, by operation. */
export interface Outputs {
  predict?: unknown;
  transform?: unknown;
}

/** Runs synchronous work with no warnings. Operations have no `verbosity` to turn them off. */
export function quietly<T>(work: () => T): T {
  const logger = setLogger({ warn: () => undefined, info: () => undefined });
  try {
    return work();
  } finally {
    setLogger(logger);
  }
}

/** A copy that a faulty model may write to without harm to the caller or to other checks. */
export function copyOf(data: Data): Data {
  return copyRows(data, allRows(nRowsOf(data)));
}

/** A sample's training data, copied. */
export function trainingCopy({ X, y, weights, groups }: TrainingData): TrainingData {
  return { X: copyOf(X), y: y && copyOf(y), weights: weights?.slice(), groups: groups?.slice() };
}

/** The model under test with its data, and the ways in which checks use it. */
export class Subject {
  readonly model: Model;
  readonly traits: Traits;
  readonly samples: Samples;
  readonly context: FitContext;
  /** How far two results may differ that are computed in different orders. */
  readonly tolerance: number;
  readonly isStatic: boolean;
  readonly isWrapper: boolean;
  #base: Promise<Fit> | undefined;

  constructor(model: Model, samples: Samples, context: FitContext, tolerance: number) {
    this.model = model;
    this.traits = traitsOf(model);
    this.samples = samples;
    this.context = context;
    this.tolerance = tolerance;
    this.isStatic = declarationOf(model).kind === 'static';
    this.isWrapper = declarationOf(model).isWrapper ?? false;
  }

  /** Whether the model has this operation. */
  has(operation: Operation): boolean {
    return this.traits.operations.includes(operation);
  }

  /** A cold training on a copy of `data`. */
  train(data: TrainingData, model = this.model): Promise<Training> {
    return train(model, trainingCopy(data), this.context);
  }

  /** A refit with other options, which is warm if the model can manage that. */
  retrain(previous: Training, model: Model): Promise<Training> {
    return train(model, previous.given, this.context, previous);
  }

  /** The fit on the main sample, which checks share. */
  base(): Promise<Fit> {
    this.#base ??= this.train(this.samples.main).then(({ fit }) => fit);
    return this.#base;
  }

  /** What a fit makes of `X`, which is passed as it is. Only a static model gets `y`. */
  apply(fit: Fit, X: unknown, y?: Data, options?: OperationOptions): Outputs {
    return quietly(() => {
      if (this.isStatic) {
        return { transform: transformStatic(fit.model, y ? [X, y] : [X]) };
      }
      return {
        ...(this.has('predict') && { predict: predictWith(fit, X, options) }),
        ...(this.has('transform') && { transform: transformWith(fit, X, options) }),
      };
    });
  }

  /** The rows of a sample that {@link outputs} are made of. */
  probeOf(sample: Sample): Data {
    return this.isStatic ? sample.X : sample.probe;
  }

  /** What a fit makes of a copy of a sample's probe. */
  outputs(fit: Fit, sample = this.samples.main): Outputs {
    return this.apply(fit, copyOf(this.probeOf(sample)), sample.y && copyOf(sample.y));
  }

  /** A record of all that users can tell two fits apart by. The report counts if it is all they get. */
  behaviour(fit: Fit): unknown {
    const outputs = this.outputs(fit);
    const importances = (): unknown =>
      Object.fromEntries(importancesOf(fit).map((entry) => [entry.feature, entry.importance]));
    return record({
      ...(Object.keys(outputs).length > 0 ? outputs : { report: fit.report }),
      ...(this.has('featureImportances') && { featureImportances: importances() }),
      ...(this.has('trainingLosses') && { trainingLosses: Array.from(lossesOf(fit)) }),
    });
  }
}
