import type { Model } from '../../core/model.js';
import type { ClassWeights } from '../../data/rows/weights.js';
import type { TrainingData } from '../../data/training-data.js';
import { throwIfAborted } from '../../support/errors.js';
import type { Fit, Training } from '../fit.js';
import { Vertex } from './plan.js';

let clock = 0;

/** A time later than every change so far. */
export function tick(): number {
  clock++;
  return clock;
}

/** A vertex that has a value. */
export abstract class ValueVertex extends Vertex {
  /** @internal Its value, from those of what it needs. */
  abstract compute(inputs: unknown[]): unknown;

  /** @internal Whether it holds data, as against computing it. */
  get isSource(): boolean {
    return false;
  }

  /** @internal When it last changed by itself, as only a source can. */
  get changedAt(): number {
    return 0;
  }

  /** @internal The name of the machine's operation that it applies. */
  get operationName(): string | undefined {
    return undefined;
  }
}

/** What a machine trains on: data, or the nodes `X`, `y`, `weights` and `groups`, of which some may be absent. */
export type Binding =
  | { readonly data?: TrainingData; readonly nodes?: undefined }
  | {
      readonly data?: undefined;
      readonly nodes: {
        X: ValueVertex;
        y?: ValueVertex;
        weights?: ValueVertex;
        groups?: ValueVertex;
      };
      readonly classWeights?: ClassWeights;
    };

/** All that a machine knows. `Machine` is its public face, and the scheduler trains it. */
export class MachineState extends Vertex {
  readonly binding: Binding;
  /** The machine, whose `model` is read at each fit. */
  readonly machine: { readonly model: Model };
  fit: Fit | undefined;
  training: Training | undefined;
  /** What the data of `training` was computed from. */
  inputsKey: unknown;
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
}

/** Resolves with `earlier`, or rejects as soon as the signal aborts. */
function untilDone(earlier: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise<void>((resolve) => {
    const wake = (): void => {
      signal?.removeEventListener?.('abort', wake);
      resolve();
    };
    signal?.addEventListener?.('abort', wake);
    void (signal?.aborted ? Promise.resolve() : earlier).then(wake);
  }).then(() => throwIfAborted(signal));
}

/** Overlapping calls on the same machines take turns, as each starts from the result of the last. */
export function inTurn<T>(
  states: readonly MachineState[],
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const earlier = Promise.all(states.map((state) => state.lastTurn));
  const turn = untilDone(earlier, signal).then(work);
  // A call that gives up its place must not let the next one overtake those before it.
  const ended = Promise.allSettled([earlier, turn]).then(() => undefined);
  for (const state of states) {
    state.lastTurn = ended;
  }
  return turn;
}
