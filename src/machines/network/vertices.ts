import type { Model } from '../../core/model.js';
import type { ClassWeights } from '../../data/rows/weights.js';
import type { Fit, Training } from '../fit.js';
import type { RowsOfData, TrainingData } from '../training-data.js';
import { Vertex } from './plan.js';

let clock = 0;

/** A time later than every change so far. Whatever was made from older inputs is stale. */
export function tick(): number {
  clock++;
  return clock;
}

/** A vertex that has a value. */
export abstract class ValueVertex extends Vertex {
  /** @internal Its value, from those of what it needs. */
  abstract compute(inputs: unknown[]): unknown;

  /** @internal When it last changed by itself, as only a source can. */
  get changedAt(): number {
    return 0;
  }

  /** @internal The name of the machine's operation that it applies. */
  get operationName(): string | undefined {
    return undefined;
  }
}

/** What a machine trains on: data, or the nodes `X`, `y` and `weights`, of which some may be absent. */
export type Binding =
  | { readonly data?: TrainingData; readonly nodes?: undefined }
  | {
      readonly data?: undefined;
      readonly nodes: { X: ValueVertex; y?: ValueVertex; weights?: ValueVertex };
      readonly classWeights?: ClassWeights;
    };

/** All that a machine knows. `Machine` is its public face, and the scheduler trains it. */
export class MachineState extends Vertex {
  readonly binding: Binding;
  /** The machine, whose `model` is read at each fit. */
  readonly machine: { readonly model: Model };
  fit: Fit | undefined;
  training: Training | undefined;
  view: RowsOfData | undefined;
  /** The time of the last change upstream when `view` was made. */
  viewedAt = -1;
  /** Whether `training` came from an earlier copy of the network, and holds if the data is equal. */
  isInherited = false;
  fitCount = 0;
  changedAt = 0;
  frozen = false;
  lastTurn: Promise<unknown> = Promise.resolve();

  constructor(machine: { readonly model: Model }, binding: Binding) {
    super(Object.values(binding.nodes ?? {}));
    this.machine = machine;
    this.binding = binding;
  }

  /** Makes `fit` the machine's fit. */
  adopt(fit: Fit): void {
    this.fit = fit;
    this.fitCount++;
    this.changedAt = tick();
  }

  /** Starts from the training of the same machine in an earlier copy of the network. */
  inherit(training: Training): void {
    this.training = training;
    this.isInherited = true;
    this.adopt(training.fit);
  }
}

/** Overlapping calls on the same machines take turns, as each starts from the result of the last. */
export function inTurn<T>(states: readonly MachineState[], work: () => Promise<T>): Promise<T> {
  const turn = Promise.all(states.map((state) => state.lastTurn)).then(work);
  const ended = turn.then(
    () => undefined,
    () => undefined,
  );
  for (const state of states) {
    state.lastTurn = ended;
  }
  return turn;
}
