import type { Rule } from '../core/param.js';
import { MltsError } from '../support/errors.js';

type Awaitable<T> = T | Promise<T>;

/** Anything that can be trained a step at a time. */
export interface Trainable {
  /** Trains `n` more iterations. */
  train(n: number): Awaitable<unknown>;
  /** The present loss, best measured out of sample. Lower is better. */
  loss?(): Awaitable<number>;
  /** The training losses of the latest `train`, oldest first. */
  trainingLosses?(): ArrayLike<number>;
  /** Takes one item of a `Data` control. */
  ingest?(item: unknown): Awaitable<unknown>;
  /** Takes the rate of a `CycleLearningRate` control. */
  setLearningRate?(rate: number): void;
  /** What callbacks receive, if not this object. */
  expose?(): unknown;
}

/** What a control can see and do in one cycle. */
export interface Cycle {
  /** Counted from 1. */
  readonly number: number;
  readonly trainable: Trainable;
  /** The iterations trained so far. */
  iterations(): number;
  /** Trains `n` more iterations. */
  train(n: number): Promise<void>;
  /** The loss after the latest step, worked out once; undefined if there is none to be had. */
  loss(): Promise<number | undefined>;
  /** Logs a message if the verbosity is at least `level`. */
  log(message: string, level: number): void;
  warn(message: string): void;
}

/** What a control or criterion asks of the thing that it controls. */
export interface Needs {
  readonly needsLoss?: boolean;
  readonly needsTrainingLosses?: boolean;
}

/** `true` or a reason stops training; anything else lets it go on. */
export type Verdict = string | boolean | undefined | void;

/** Acts once a cycle. Its state starts afresh for each run, so the control itself never changes. */
export interface CycleControl<State = unknown> extends Needs {
  /** Whether it trains. Every list of controls needs one that does. */
  readonly trains?: boolean;
  initialState?(): State;
  apply(cycle: Cycle, state: State): Awaitable<Verdict>;
}

/** Decides from losses alone when to stop. Lower losses are better. */
export interface StoppingCriterion<State = unknown> extends Needs {
  initialState?(): State;
  /** Takes the next loss. Unless `needsLoss` is set, it is undefined where there is none. */
  update(state: State, loss: number | undefined): Verdict;
  /** Takes the next training loss. */
  updateTraining?(state: State, loss: number): Verdict;
}

/** What `IteratedModel` and `trainWithControls` take a list of. */
export type Control = CycleControl | StoppingCriterion;

/** For an option that holds a criterion. */
export const aCriterion: Rule<StoppingCriterion> = {
  type: 'a stopping criterion such as new Patience()',
  accepts: (value): value is StoppingCriterion =>
    typeof (value as Partial<StoppingCriterion> | null)?.update === 'function',
};

/** For an option that holds a control. */
export const aControl: Rule<Control> = {
  type: 'a control such as new Step() or new Patience()',
  accepts: (value): value is Control =>
    typeof value === 'object' &&
    (aCriterion.accepts(value) || typeof (value as Partial<CycleControl>)?.apply === 'function'),
};

/** The reason in a verdict of `control`, or undefined if training goes on. */
export function reasonOf(control: object, verdict: Verdict): string | undefined {
  if (typeof verdict === 'string') {
    return verdict;
  }
  const name = control.toString === Object.prototype.toString ? 'A control' : String(control);
  return verdict === true ? `${name} asked to stop.` : undefined;
}

/** The error for a control that needs a `method` which the trained object lacks. */
export function lacking(control: object, method: string): MltsError {
  const name = control.constructor.name === 'Object' ? 'A control' : control.constructor.name;
  const message = `${name} needs ${method}, which is not to be had here. Use another control.`;
  return new MltsError('UNSUPPORTED_OPERATION', message);
}

interface CriterionState {
  readonly own: unknown;
  /** The iteration count whose training losses it has been given. */
  fedAt: number;
}

/** A criterion as a control: it gets the latest step's training losses, and then the loss. */
export function asCycleControl(control: Control): CycleControl {
  if ('apply' in control) {
    return control;
  }
  return {
    needsLoss: control.needsLoss,
    needsTrainingLosses: control.needsTrainingLosses,
    initialState: (): CriterionState => ({ own: control.initialState?.(), fedAt: 0 }),
    async apply(cycle, state: CriterionState) {
      const isNew = control.updateTraining && state.fedAt !== cycle.iterations();
      const losses = isNew ? Array.from(cycle.trainable.trainingLosses?.() ?? []) : [];
      state.fedAt = cycle.iterations();
      const verdicts = losses.map((loss) => control.updateTraining?.(state.own, loss));
      verdicts.push(control.update(state.own, await cycle.loss()));
      return verdicts.map((verdict) => reasonOf(control, verdict)).find(Boolean);
    },
  };
}

/** The state of a control as it keeps it, out of the state that {@link asCycleControl} keeps. */
export function ownState(control: Control, state: unknown): unknown {
  return 'apply' in control ? state : (state as CriterionState).own;
}
